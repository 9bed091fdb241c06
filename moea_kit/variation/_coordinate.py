"""A search along one variable at a time."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.arguments import checked_targets
from .._core.compile import nonallocating_kernel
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

_TURN_BACK = 0.8  # the chance that a step past a bound goes the other way, and is not clipped
_STEP_DRAWS = 4  # a child's first draws are for its step, and the others for its parent's rivals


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
        self._tries = np.zeros(0, np.int64)  # of each row, since its last success
        self._children = np.empty((0, 0))  # of the last batch

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        parent, x = checked_targets(population, structure, targets, context).copy(), population.x
        if (len(self._tries), self._children.shape[1]) != x.shape:
            self._tries, self._children = np.zeros(len(x), np.int64), np.empty((0, x.shape[1]))
        rand = context.rng.random((len(parent), _STEP_DRAWS + self.entrants - 1))
        _choose_least_tried(parent, self._tries, x, self._children, rand)
        self._children = x.take(parent, 0)
        _step(self._children, context.lower, context.upper, context.binary, self.decades, rand)
        return offspring_of(self._children.copy(), parent, no_pools(len(parent)))


@nonallocating_kernel
def _choose_least_tried(parent: Ints, tries: Ints, x: Floats, last: Floats, rand: Floats) -> None:
    """Rows that hold one of the `last` children start afresh; then each target meets its rivals."""
    n = x.shape[1]
    for row in range(len(x)):
        for child in range(len(last)):
            j = 0
            while j < n and x[row, j] == last[child, j]:
                j += 1
            if j == n:
                tries[row] = 0
    for i in range(len(parent)):
        for k in range(_STEP_DRAWS, rand.shape[1]):
            rival = int(rand[i, k] * len(x))
            if tries[rival] < tries[parent[i]]:
                parent[i] = rival
    for i in range(len(parent)):
        tries[parent[i]] += 1


@nonallocating_kernel
def _step(x: Floats, a: Floats, b: Floats, binary: Bools, decades: float, rand: Floats) -> None:
    """x_j += 10^(-decades u) v (b_j - a_j), with u uniform on [0, 1] and v on [-1, 1]."""
    for i in range(len(x)):
        j, u, v = int(rand[i, 0] * x.shape[1]), rand[i, 1], 2 * rand[i, 2] - 1
        step = 10.0 ** (-decades * u) * v * (b[j] - a[j])
        if not a[j] <= x[i, j] + step <= b[j] and rand[i, 3] < _TURN_BACK:
            step = -step
        moved = a[j] + (b[j] - x[i, j]) if binary[j] else x[i, j] + step
        x[i, j] = min(max(moved, a[j]), b[j])
