"""What a component knows of its run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError, unknown
from .arrays import Bools, Floats, floats, frozen
from .choices import ChoiceColumns
from .permutations import inverted, places_of


class Context:
    """What a component knows of its run.

    Only a component with `needs_progress = True` is told of the budget. Without one, a run begins
    the same way however long it is, and so can be extended.

    Attributes:
        lower, upper: the bounds of each column of `x`.
        rng: the component's own random stream.
        generation: the whole generations of children evaluated so far.
        size: the recipe's N, which a population may be below. None means the present size.
        integer: which columns the loop will round to whole numbers.
        binary: which of those are flags: a yes or no, or one option of a choice.
        choices: for each choice, the slice of columns that are its flags. One of them is set.
        permutations: for each permutation, the slice of columns that hold its items' places, from
            0. They are `integer`, and a child's may be any keys, which the loop sorts into places.
        weights: the selection's `row_weights`, if it has its own.
        maximize: which objectives the user maximises, and the component sees negated. A single
            False while the objectives are not known, as for a sampling.
        progress: the part of the budget that is spent, from 0 at the first children to 1; or None.
        horizon: the budget in generations; or None.
        allowed: if the problem has `allowed`, a function that says which of some points (k, n) the
            loop would evaluate as they are; or None. The loop moves any other into the region.
    """

    __slots__ = (
        "allowed",
        "binary",
        "choices",
        "generation",
        "horizon",
        "integer",
        "lower",
        "maximize",
        "permutations",
        "progress",
        "rng",
        "size",
        "upper",
        "weights",
    )

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        rng: np.random.Generator,
        generation: int = 0,
        *,
        size: int | None = None,
        integer: ArrayLike = False,
        weights: ArrayLike | None = None,
        choices: Sequence[slice] = (),
        permutations: Sequence[slice] = (),
        maximize: ArrayLike = False,
        progress: float | None = None,
        horizon: int | None = None,
        allowed: Callable[[Floats], Bools] | None = None,
    ) -> None:
        self.lower, self.upper = floats(lower), floats(upper)
        if self.lower.ndim != 1 or self.lower.shape != self.upper.shape or not len(self.lower):
            raise ComponentError(
                f"a context needs bounds of one shape (n,), not {self.lower.shape} and "
                f"{self.upper.shape}"
            )
        self.rng, self.generation, self.size = rng, generation, size
        self.choices, self.permutations = tuple(choices), tuple(permutations)
        is_place = np.zeros(self.lower.shape, np.bool_)
        for places in self.permutations:
            is_place[places] = True
        self.integer: Bools = frozen(np.full(self.lower.shape, integer, np.bool_) | is_place)
        steps = np.floor(self.upper) - np.ceil(self.lower)  # a sampling's bounds are wider
        self.binary: Bools = frozen(self.integer & (steps == 1) & ~is_place)
        self.maximize: Bools = frozen(np.array(maximize, np.bool_))
        self.progress, self.horizon, self.allowed = progress, horizon, allowed
        self.weights = None if weights is None else floats(weights)

    def changed(self, **changes: Any) -> Context:
        """A copy with other attributes, such as `size` for a nested selection. It shares `rng`."""
        if changes.keys() <= {"generation", "size"}:
            new = Context.__new__(Context)
            for name in self.__slots__:
                setattr(new, name, changes[name] if name in changes else getattr(self, name))
            return new
        values = {name: getattr(self, name) for name in self.__slots__ if name != "binary"}
        for name in changes.keys() - values.keys():
            raise ComponentError(unknown("attribute", name, values))
        return Context(**values | changes)

    def rounded(self, x: Floats) -> Floats:
        """Points (k, n) as the loop would have them: whole where need be, with one flag a choice.

        It rounds at random, or steps below a half could never move an integer. Each option's
        chance is in proportion to its flag. A permutation's keys are sorted into places, and equal
        ones at random.
        """
        draws = self.rng.random(x.shape)
        inside = np.maximum(np.minimum(x + draws, self.upper), np.ceil(self.lower))
        whole = np.where(self.integer, np.floor(inside), x)
        if self.choices:  # the largest flag / E wins, where E = -log(1 - draw) is Exp(1)
            flags = ChoiceColumns(self.choices)
            flags.set(whole, flags.largest((x + 1e-12) / (1e-300 - np.log1p(-draws))))
        for places in self.permutations:
            whole[:, places] = x[:, places]
            rows = ~inverted(x[:, places])[1]
            whole[rows, places] = places_of(np.lexsort((draws[rows, places], x[rows, places])))
        return whole
