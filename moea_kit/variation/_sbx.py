"""Simulated binary crossover (Deb and Agrawal, 1995), in its bounded form, then mutation."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from .._compile import kernel, scan
from .._settings import NonNegative, Probability
from .._values import Context, Floats, Ints, Offspring, Population, Structure, floats
from ._mating import Criterion, tournament
from ._mutation import MutateClones, Mutating, matrices, power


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
        count = len(targets)
        parent = tournament(population, count + count % 2, context, criterion=self.tournament)
        pool = np.full(len(parent), -1)
        if self.beta > 0 and len(structure) > 1:
            draws = context.rng.random(len(parent))
            members, starts = structure._members, structure._starts
            _pair_locally(parent, pool, members, starts, structure.home, self.beta, draws)
        x = _children(population.x, parent, self.eta, self.probability, context)[:count]
        self._mutate(x, population, parent, context)
        return Offspring(x, parent[:count], pool[:count])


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
    return _cross(x, parent, context.lower, context.upper, eta, probability, draws)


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
def _cross(
    x: Floats, parent: Ints, a: Floats, b: Floats, eta: float, probability: float, draws: Floats
) -> Floats:
    """A variable's draw picks a quarter (swap, keep, or twice no crossing) and a place in it."""
    n = x.shape[1]
    y, crossed = np.empty((len(parent), n)), np.empty(n + 1, np.int64)
    for pair in range(len(draws)):
        one, two, count = 2 * pair, 2 * pair + 1, 0
        for j in range(n):
            y[one, j], y[two, j] = x[parent[one], j], x[parent[two], j]
            crossed[count] = j
            count += (draws[pair, j] < 0.5) & (y[one, j] != y[two, j])
        for j in crossed[: count if draws[pair, n] < probability else 0]:
            low, high = min(y[one, j], y[two, j]), max(y[one, j], y[two, j])
            swap = int(4 * draws[pair, j])
            u, half = 4 * draws[pair, j] - swap, (high - low) / 2
            down, up = _quantile(u, half, low - a[j], eta), _quantile(u, half, b[j] - high, eta)
            below = down ** (1 / (eta + 1))
            above = below if up == down else up ** (1 / (eta + 1))
            y[one + swap, j] = max(low + half - below * half, a[j])
            y[two - swap, j] = min(low + half + above * half, b[j])
    return y


@scan
def _quantile(u: float, half: float, room: float, eta: float) -> float:
    """The spread factor to the power eta + 1, with the tail beyond the bound cut off."""
    scaled = u * (2 - power(half / (half + room), eta + 1)) if room > 0 else u
    return scaled if scaled <= 1 else 1 / (2 - scaled)
