"""Simulated binary crossover (Deb and Agrawal, 1995), in its bounded form, then mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc, override

from .._core.compile import kernel
from .._core.contracts import check_members, check_values
from .._core.errors import ComponentError
from .._core.settings import Configurable, NonNegative, Probability, documented
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    count_to,
    floats,
    frozen,
    no_pools,
    offspring_of,
)
from ._mutation import powers
from ._repair import matrices
from ._steps import CrossoverStep, MatingStep, MutateClones, Mutating, step
from ._tournament import Decider, Tournament, keep_local, play, winners

# Values nearer than this part of their range are not crossed, as is usual. Crossing them drives
# extreme points ever closer to a bound, where nothing can dominate them however poor they are.
_CLOSE = 1e-14


@documented
@dataclass(kw_only=True)
class SimulatedBinary(Configurable):
    """The crossover of `sbx`, for one child a pair (Deb and Agrawal, 1995, Complex Systems 9)."""

    eta: Annotated[NonNegative, Doc("larger keeps children nearer their parents (eta_c)")] = 15.0
    probability: Annotated[Probability, Doc("a pair's chance of being crossed (p_c)")] = 0.9

    parents: ClassVar[int] = 2

    def cross(self, x: Floats, context: Context) -> Floats:
        if np.ndim(x) != 3 or np.shape(x)[1] != 2:
            raise ComponentError(f"expected parents (k, 2, n), not {np.shape(x)}")
        (stacked,) = matrices(context, np.reshape(x, (-1, np.shape(x)[2])))
        pairs = np.arange(len(stacked))
        return _children(frozen(stacked), pairs, self.eta, self.probability, context)[::2]


@documented
@dataclass(kw_only=True)
class SBX(Mutating, SimulatedBinary):
    """Crosses pairs of tournament winners into two children each, then mutates them.

    With another mating or crossover, each child has parents of its own. Deb and Agrawal (1995),
    Complex Systems 9.
    """

    tournament: Decider = "crowding"
    beta: Annotated[Probability, Doc("the chance that a pair comes from one group")] = 0.6
    mutate_clones: MutateClones = True
    mating: MatingStep = None
    crossover: CrossoverStep = None

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.mating, self.crossover = step("mating", self.mating), step("crossover", self.crossover)

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if self.mating is not None or self.crossover is not None:
            mating = self.mating or Tournament(self.tournament, beta=self.beta)
            return self._bred(
                mating, self.crossover or self, population, structure, targets, context
            )
        check_members(population, structure, context)
        count, local = len(targets), self.beta > 0 and len(structure) > 1
        if count == 1 and not local and self.tournament == "feasibility":
            return self._one_child(population, context)
        parent = winners(population, count + count % 2, context, self.tournament, None)
        pool = no_pools(count)
        if local:
            pool = keep_local(parent.reshape(-1, 2), structure, self.beta, context)
            pool = pool.repeat(2)[:count]
        x = _children(population.x, parent, self.eta, self.probability, context)
        x, parent = (x[:count], parent[:count]) if count % 2 else (x, parent)
        return offspring_of(self._finished(x, population.x, parent, context), parent, pool)

    def _one_child(self, population: Population, context: Context) -> Offspring:
        """The same steps in one kernel, since a steady-state run pays for every call."""
        x, n = population.x, len(context.lower)
        child = np.empty((1, n))
        row = _cross_two_winners(
            x, population.violation, context.lower, context.upper, context.binary, self.eta,
            self.probability, context.rng.random(n + 5), child,
        )  # fmt: skip
        if row < 0:
            check_values(population)
        parent = count_to(len(x))[row : row + 1]
        return offspring_of(self._finished(child, x, parent, context), parent, no_pools(1))


def sbx_crossover(
    first: ArrayLike,
    second: ArrayLike,
    context: Context,
    *,
    eta: float = 15.0,
    probability: float = 0.9,
) -> tuple[Floats, Floats]:
    """Two children for each pair of rows. A crossed pair recombines half of its variables."""
    x = floats(np.concatenate(matrices(context, first, second)))
    parent = np.arange(len(x)).reshape(2, -1).T.flatten()
    children = _children(x, parent, float(eta), float(probability), context)
    return children[0::2], children[1::2]


def _children(x: Floats, parent: Ints, eta: float, probability: float, context: Context) -> Floats:
    draws = context.rng.random((len(parent) // 2, x.shape[1] + 1))
    a, b = context.lower, context.upper
    y, places, spread = _spreads(x, parent, a, b, context.binary, eta, probability, draws)
    if not len(spread):
        return y
    spread = np.exp(np.log(spread) / (eta + 1))  # these are vectorised, and a power is not
    _cross(y, places, spread, a, b)
    return y


@kernel
def _cross_two_winners(
    x: Floats, violation: Floats, a: Floats, b: Floats, binary: Bools, eta: float,
    probability: float, draws: Floats, child: Floats,
) -> int:  # fmt: skip
    """Set `child`, and return its first parent, or -1 if `violation` is not the members'."""
    if len(violation) != len(x):
        return -1
    parent = play(draws[:4], x, violation, violation, False)
    own = draws[4:].reshape(1, -1)
    y, places, spread = _spreads(x, parent, a, b, binary, eta, probability, own)
    for i in range(len(spread)):
        spread[i] = np.exp(np.log(spread[i]) / (eta + 1))
    _cross(y, places, spread, a, b)
    for j in range(x.shape[1]):
        child[0, j] = y[0, j]
    return int(parent[0])


@kernel
def _spreads(
    x: Floats, parent: Ints, a: Floats, b: Floats, binary: Bools, eta: float, probability: float,
    draws: Floats,
) -> tuple[Floats, Ints, Floats]:  # fmt: skip
    """Copies of the parents, the places to cross, and their spread factors to the power eta + 1.

    A variable's draw picks a quarter (swap, keep, or twice no crossing) and a place within it. A
    flag has no spread, so one that is crossed changes sides, as in uniform crossover.
    """
    n = x.shape[1]
    y, places, count = np.empty((len(parent), n)), np.empty((draws.size, 3), np.int64), 0
    for pair in range(len(draws)):
        for child in (2 * pair, 2 * pair + 1):
            for j in range(n):
                y[child, j] = x[parent[child], j]
        for j in range(n if draws[pair, n] < probability else 0):
            places[count, 0], places[count, 1] = pair, j
            apart = abs(y[2 * pair, j] - y[2 * pair + 1, j]) > _CLOSE * (b[j] - a[j])
            count += (draws[pair, j] < 0.5) & apart & ~binary[j]
            if binary[j] and draws[pair, j] < 0.5:
                y[2 * pair, j], y[2 * pair + 1, j] = y[2 * pair + 1, j], y[2 * pair, j]
    u, reach = np.empty(2 * count), np.empty(2 * count)  # downwards and upwards, in turn
    for i in range(count):
        pair, j = places[i, 0], places[i, 1]
        low, high = min(y[2 * pair, j], y[2 * pair + 1, j]), max(y[2 * pair, j], y[2 * pair + 1, j])
        places[i, 2] = int(4 * draws[pair, j])
        u[2 * i] = u[2 * i + 1] = 4 * draws[pair, j] - places[i, 2]
        reach[2 * i] = (high - low) / (high - low + 2 * (low - a[j]))
        reach[2 * i + 1] = (high - low) / (high - low + 2 * (b[j] - high))
    tail = powers(reach, eta + 1)  # twice the probability beyond the bound, which is cut off
    for i in range(len(u)):
        scaled = u[i] * (2 - tail[i])
        u[i] = max(scaled, 1e-300) if scaled <= 1 else 1 / (2 - scaled)
    return y, places[:count], u


@kernel
def _cross(y: Floats, places: Ints, spread: Floats, a: Floats, b: Floats) -> None:
    for i in range(len(places)):
        one, j, swap = 2 * places[i, 0], places[i, 1], places[i, 2]
        low, high = min(y[one, j], y[one + 1, j]), max(y[one, j], y[one + 1, j])
        half = (high - low) / 2
        y[one + swap, j] = max(low + half - spread[2 * i] * half, a[j])
        y[one + 1 - swap, j] = min(low + half + spread[2 * i + 1] * half, b[j])
