"""The four roles of an algorithm. A component inherits nothing: it only has these methods."""

from typing import Protocol

from numpy.typing import ArrayLike

from .values import Context, Floats, Ints, Offspring, Population, Replacements, Structure


class Problem(Protocol):
    """Bounds, and objectives to minimise.

    A problem may also have any of the attributes of `Space`, `vectorized = False` to be given one
    row a call, and `pareto_front()` and `reference_point` to be scored against.
    """

    @property
    def lower(self) -> ArrayLike: ...

    @property
    def upper(self) -> ArrayLike: ...

    def evaluate(self, x: Floats, /) -> ArrayLike | tuple[ArrayLike, ArrayLike]:
        """The objectives (k, m) of the rows of `x`, or (objectives, constraints <= 0)."""


class Variation(Protocol):
    """Makes children.

    A variation that adapts may also have `observe`, which the loop calls after each selection
    with the arguments of `StructureLearner.update`.
    """

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context, /
    ) -> Offspring:
        """One child within the bounds for each of `targets`, the rows whose turn it is."""


class Selection(Protocol):
    """Decides which children enter the population, and whose places they take."""

    def select(
        self, population: Population, offspring: Offspring, context: Context, /
    ) -> Replacements:
        """The replacements to apply, in order."""


class StructureLearner(Protocol):
    """Groups the population, for the variation to mate or sample within."""

    def start(self, population: Population, context: Context, /) -> Structure:
        """The structure of the first population."""

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
        /,
    ) -> Structure:
        """The structure of `population`, to which `replacements` have just been applied."""


ROLES: dict[str, type] = {
    "learner": StructureLearner,
    "variation": Variation,
    "selection": Selection,
}
METHODS = {
    "learner": ("start", "update"),
    "variation": ("vary",),
    "selection": ("select",),
    "problem": ("evaluate",),
}
