"""OCEA's Algorithm 3: differential evolution (Price, Storn and Lampinen, 2005), then mutation."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from .._core.compile import kernel
from .._core.errors import SettingError
from .._core.settings import NonNegative, Probability
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    floats,
    ints,
    offspring_of,
)
from ._mating import GlobalPool, restricted_mating
from ._mutation import Mutating, Repair, matrices, repair_halfway

Step = NonNegative | tuple[NonNegative, NonNegative]


@dataclass(kw_only=True)
class DE(Mutating):
    """Moves each target by a multiple of the difference between two mates, then mutates it.

    With `pull = 1` this is DE/current-to-rand/1 (Price, 1999), which also draws a group together.
    """

    f: Annotated[Step, "the multiple (F), or [low, high] to draw one for each child"] = 0.6
    cr: Annotated[Probability, "each variable's chance of moving (CR)"] = 1.0
    beta: Annotated[Probability, "the chance of mating within the target's own group"] = 0.6
    global_pool: Annotated[GlobalPool, "where mates come from otherwise"] = "one-per-group"
    pull: Annotated[Probability, "move up to this part of the way to a third mate as well"] = 0.0
    repair: Repair = "clip"

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.f, tuple) and self.f[0] > self.f[1]:
            raise SettingError("f", f"{list(self.f)} is not in the order [low, high]")

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        self._check(population, structure, context)
        mates, pool = restricted_mating(
            structure, targets, context, beta=self.beta, global_pool=self.global_pool,
            mates=3 if self.pull else 2,
        )  # fmt: skip
        x = _trials(population.x, targets, mates, self.f, self.cr, self.pull, context)  # lines 1-2
        if self.repair == "midpoint":
            repair_halfway(x, population.x, targets, context.lower, context.upper)
        self._mutate(x, population, targets, context)  # lines 3-5
        return offspring_of(x, targets, pool)


def de_crossover(
    x: ArrayLike, first: ArrayLike, second: ArrayLike, context: Context, *, f: Step, cr: float
) -> Floats:
    """`x + f * (first - second)` in each variable with probability `cr`; not yet repaired."""
    parts = matrices(context, x, first, second)
    rows = np.arange(len(parts[0]))
    mates = np.column_stack([rows + len(rows), rows + 2 * len(rows)])
    return _trials(floats(np.concatenate(parts)), ints(rows), mates, f, float(cr), 0.0, context)


_NO_DRAWS = np.empty((0, 0))


def _trials(
    x: Floats, targets: Ints, mates: Ints, f: Step, cr: float, pull: float, context: Context
) -> Floats:
    low, high = f if isinstance(f, tuple | list) else (f, f)
    columns = (low != high) + (pull > 0) + (x.shape[1] if cr < 1 else 0)
    draws = context.rng.random((len(targets), columns)) if columns else _NO_DRAWS
    return _move(x, targets, mates, float(low), float(high), cr, pull, draws)


@kernel
def _move(
    x: Floats,
    targets: Ints,
    mates: Ints,
    low: float,
    high: float,
    cr: float,
    pull: float,
    draws: Floats,
) -> Floats:
    y = np.empty((len(targets), x.shape[1]))
    for i in range(len(targets)):
        f = low if low == high else low + (high - low) * draws[i, -1]
        target, first, second = targets[i], mates[i, 0], mates[i, 1]
        for j in range(x.shape[1]):
            y[i, j] = x[target, j] + f * (x[first, j] - x[second, j])
        if pull > 0:
            share, third = pull * draws[i, -1 - (low != high)], mates[i, 2]
            for j in range(x.shape[1]):
                y[i, j] += share * (x[third, j] - x[target, j])
        for j in range(x.shape[1] if cr < 1 else 0):
            y[i, j] = y[i, j] if draws[i, j] < cr else x[target, j]
    return y
