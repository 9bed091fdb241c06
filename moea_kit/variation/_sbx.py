"""Simulated binary crossover (Deb and Agrawal, 1995), in its bounded form, then mutation."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from .._core.compile import kernel, scan
from .._core.settings import NonNegative, Probability
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    floats,
    offspring_of,
)
from ._mating import Criterion, tournament
from ._mutation import MutateClones, Mutating, matrices, powers

# Values nearer than this part of their range are not crossed, as is usual. Crossing them drives
# extreme points ever closer to a bound, where nothing can dominate them however poor they are.
_CLOSE = 1e-14


@dataclass(kw_only=True)
class SBX(Mutating):
    """Crosses pairs of tournament winners into two children each, then mutates them."""

    eta: Annotated[NonNegative, "larger keeps children nearer their parents (eta_c)"] = 15.0
    probability: Annotated[Probability, "a pair's chance of being crossed (p_c)"] = 0.9
    tournament: Annotated[Criterion, "the last thing that a tournament looks at"] = "crowding"
    beta: Annotated[Probability, "the chance that a pair comes from one group"] = 0.6
    mutate_clones: MutateClones = True

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        self._check(population, structure, context)
        count = len(targets)
        parent = tournament(population, count + count % 2, context, criterion=self.tournament)
        pool = np.empty_like(parent)
        pool.fill(-1)
        if self.beta > 0 and len(structure) > 1:
            draws = context.rng.random(len(parent))
            members, starts = structure._members, structure._starts
            _pair_locally(parent, pool, members, starts, structure.home, self.beta, draws)
        x = _children(population.x, parent, self.eta, self.probability, context)[:count]
        self._mutate(x, population, parent, context)
        return offspring_of(x, parent[:count], pool[:count])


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
    y, places, spread = _spreads(x, parent, context.lower, context.upper, eta, probability, draws)
    spread = np.exp(np.log(spread) / (eta + 1))  # these are vectorised, and a power is not
    _cross(y, places, spread, context.lower, context.upper)
    return y


@kernel
def _pair_locally(
    parent: Ints, pool: Ints, members: Ints, starts: Ints, home: Ints, beta: float, draws: Floats
) -> None:
    """With probability beta, swap a pair's second parent for another of the first one's group."""
    for i in range(0, len(parent), 2):
        group = home[parent[i]]
        size = starts[group + 1] - starts[group]
        if draws[i] < beta and size > 1:
            mate = members[starts[group] + int(draws[i + 1] * (size - 1))]
            parent[i + 1] = members[starts[group + 1] - 1] if mate == parent[i] else mate
            pool[i] = pool[i + 1] = group


@kernel
def _spreads(
    x: Floats, parent: Ints, a: Floats, b: Floats, eta: float, probability: float, draws: Floats
) -> tuple[Floats, Ints, Floats]:
    """Copies of the parents, the places to cross, and their spread factors to the power eta + 1.

    A variable's draw picks a quarter (swap, keep, or twice no crossing) and a place within it.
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
            count += (draws[pair, j] < 0.5) & apart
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


@scan
def _cross(y: Floats, places: Ints, spread: Floats, a: Floats, b: Floats) -> None:
    for i in range(len(places)):
        one, j, swap = 2 * places[i, 0], places[i, 1], places[i, 2]
        low, high = min(y[one, j], y[one + 1, j]), max(y[one, j], y[one + 1, j])
        half = (high - low) / 2
        y[one + swap, j] = max(low + half - spread[2 * i] * half, a[j])
        y[one + 1 - swap, j] = min(low + half + spread[2 * i + 1] * half, b[j])
