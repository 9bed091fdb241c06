"""The roles in an algorithm. A component inherits nothing: it only has these methods."""

from __future__ import annotations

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
    """Makes children. `moea_kit.hooks` lists what else it may do, such as adapt."""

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


class Sampling(Protocol):
    """Draws the first population."""

    def sample(self, count: int, context: Context, /) -> ArrayLike:
        """`count` points within the bounds, which are widened by a half for integers."""


class Mating(Protocol):
    """Chooses parents, for the variations `de` and `sbx`."""

    def mate(
        self,
        population: Population,
        structure: Structure,
        targets: Ints,
        count: int,
        context: Context,
        /,
    ) -> ArrayLike | tuple[ArrayLike, ArrayLike]:
        """The rows (k, count) of each target's parents, or those and each child's pool (k,).

        A child is made around its first parent.
        """


class Crossover(Protocol):
    """Makes one child from each set of parents, for the variations `de` and `sbx`."""

    @property
    def parents(self) -> int:
        """How many parents a child has."""

    def cross(self, x: Floats, context: Context, /) -> ArrayLike:
        """The children (k, n) of the parents `x` (k, parents, n). They may be out of bounds."""


class Repair(Protocol):
    """Brings children back within the bounds, after crossover and before mutation."""

    def repair(self, x: Floats, parents: Floats, context: Context, /) -> ArrayLike:
        """`x` (k, n) within the bounds. `parents` (k, n) are those they were made around."""


class Mutation(Protocol):
    """The last step of a built-in variation."""

    def mutate(self, x: Floats, rate: float, context: Context, /) -> ArrayLike:
        """`x` (k, n), mutated. `rate` is the variation's `mutation_rate`. The result is clipped."""


ROLES = ("learner", "variation", "selection")
PROTOCOLS: dict[str, type] = {
    "learner": StructureLearner,
    "variation": Variation,
    "selection": Selection,
    "sampling": Sampling,
    "mating": Mating,
    "crossover": Crossover,
    "repair": Repair,
    "mutation": Mutation,
}
METHODS = {
    "learner": ("start", "update"),
    "variation": ("vary",),
    "selection": ("select",),
    "sampling": ("sample",),
    "mating": ("mate",),
    "crossover": ("cross",),
    "repair": ("repair",),
    "mutation": ("mutate",),
    "problem": ("evaluate",),
}
