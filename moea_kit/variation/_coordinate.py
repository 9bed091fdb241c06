"""A search along one variable at a time."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.contracts import checked_targets
from .._core.settings import Configurable, Count, Positive, documented
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    no_pools,
    offspring_of,
)


@documented
@dataclass
class Coordinate(Configurable):
    """Moves one variable of a member, by a step of any size from its whole range down.

    Large steps leave a local front, and small ones settle into the next. Of a few members, the one
    moved is that which has been tried least since such a step put it in its row. The ideas are
    from multiple trajectory search (Tseng and Chen, 2009), which adapts its step sizes instead.
    """

    decades: Annotated[Positive, Doc("how many powers of ten the step sizes span")] = 2.0
    entrants: Annotated[Count, Doc("the target, and random members to make up this number")] = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._tries, self._last = np.zeros(0, np.int64), np.empty((0, 0))

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        parent, x = checked_targets(population, structure, targets, context).copy(), population.x
        if (len(self._tries), self._last.shape[1]) != x.shape:
            self._tries, self._last = np.zeros(len(x), np.int64), np.empty((0, x.shape[1]))
        draws = context.rng.random((len(parent), 3 + self.entrants))
        _choose(x, self._last, self._tries, draws, parent)
        self._last = x.take(parent, 0)
        _step(self._last, context.lower, context.upper, context.binary, self.decades, draws)
        return offspring_of(self._last.copy(), parent, no_pools(len(parent)))


@kernel
def _choose(x: Floats, last: Floats, tries: Ints, draws: Floats, parent: Ints) -> None:
    """Rows that hold one of the `last` children start afresh; then each target meets its rivals."""
    for row in range(len(x)):
        for child in range(len(last)):
            j = 0
            while j < x.shape[1] and x[row, j] == last[child, j]:
                j += 1
            tries[row] *= j < x.shape[1]
    for i in range(len(parent)):
        for k in range(4, draws.shape[1]):
            rival = int(draws[i, k] * len(x))
            parent[i] = rival if tries[rival] < tries[parent[i]] else parent[i]
    for row in parent:
        tries[row] += 1


@kernel
def _step(
    x: Floats, lower: Floats, upper: Floats, binary: Bools, decades: float, draws: Floats
) -> None:
    """A step that would leave the bounds mostly goes the other way, and sometimes stops on one."""
    for i in range(len(x)):
        j = int(draws[i, 0] * x.shape[1])
        step = 10.0 ** (-decades * draws[i, 1]) * (2 * draws[i, 2] - 1) * (upper[j] - lower[j])
        if not lower[j] <= x[i, j] + step <= upper[j] and draws[i, 3] < 0.8:
            step = -step
        moved = lower[j] + (upper[j] - x[i, j]) if binary[j] else x[i, j] + step
        x[i, j] = min(max(moved, lower[j]), upper[j])
