"""SPEA2's selection."""

from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.compile import kernel, kernel_helper
from .._core.settings import Configurable, documented
from .._core.values import Bools, Context, Floats, Ints, Offspring, Population, Replacements


@documented
@dataclass
class Strength(Configurable):
    """Ranks points by the strength of those that dominate them, and drops the nearest pairs.

    It leaves `fitness` for mating. Distances are measured with each objective scaled to its range.
    SPEA2: Zitzler, Laumanns and Thiele (2001), TIK-Report 103, ETH Zurich.
    """

    def memory_needed(self, batch: int, context: Context) -> int:
        """Two floats and a flag for each pair of points."""
        return 17 * ((context.size or batch) + batch) ** 2

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        dominates = pareto.dominance(pool.f, pool.violation)
        strength = dominates.sum(axis=1, dtype=float)  # S(i): how many points i dominates
        raw = strength @ dominates  # R(i): the sum of S over the points that dominate i
        fitness = raw + _density(pool.f)  # F(i) = R(i) + D(i)
        nondominated = np.flatnonzero(raw == 0)
        if len(nondominated) > size:
            rows = nondominated[_truncate(pool.f[nondominated], size)]
        else:
            rows = fitness.argsort(kind="stable")[:size]
        return Replacements.from_survivors(rows, data={"fitness": fitness})


def _density(f: Floats) -> Floats:
    """D(i) = 1 / (sigma_i^k + 2), where sigma_i^k is the distance to the k-th nearest point."""
    k = min(int(np.sqrt(len(f))), len(f) - 1)
    sigma: Floats = np.sqrt(np.partition(_squared_distances(f), k, axis=1)[:, k])
    return 1 / (sigma + 2)


def _truncate(f: Floats, size: int) -> Bools:
    """Which rows stay, when the point nearest to another is dropped until `size` are left."""
    squares = _squared_distances(f)
    np.fill_diagonal(squares, np.inf)
    return _drop_nearest(squares, squares.argsort(axis=1), size)


def _squared_distances(f: Floats) -> Floats:
    """Between all pairs of rows, with each objective scaled to its range."""
    squares = np.zeros((len(f), len(f)))
    for column in pareto.scaled(f).T:
        squares += (column[:, None] - column) ** 2
    return squares


# In NumPy, these loops make a run up to 1.2 times as long, or 3 times if many points are equal.


@kernel
def _drop_nearest(squares: Floats, order: Ints, size: int) -> Bools:
    """`order` lists each row's neighbours, nearest first. Of rows that tie, the last leaves."""
    count = len(squares)
    stays = np.ones(count, np.bool_)
    for _ in range(count - size):
        worst = -1
        for row in range(count):
            if stays[row] and (worst < 0 or _no_farther(squares, order, stays, row, worst)):
                worst = row
        stays[worst] = False
    return stays


@kernel_helper
def _no_farther(squares: Floats, order: Ints, stays: Bools, a: int, b: int) -> bool:
    """The paper's a <=_d b: sigma_a^k < sigma_b^k at the first k where they differ, if any."""
    i = j = 0
    while i < len(order) and j < len(order):
        near_a, near_b = order[a, i], order[b, j]
        if not stays[near_a]:
            i += 1
        elif not stays[near_b]:
            j += 1
        elif squares[a, near_a] == squares[b, near_b]:
            i, j = i + 1, j + 1
        else:
            return bool(squares[a, near_a] < squares[b, near_b])
    return True
