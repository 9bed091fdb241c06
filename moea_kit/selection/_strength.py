"""SPEA2's selection."""

from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.compile import inner, kernel
from .._core.settings import Configurable, documented
from .._core.values import Bools, Context, Floats, Ints, Offspring, Population, Replacements


@documented
@dataclass
class Strength(Configurable):
    """Ranks points by the strength of those that dominate them, and drops the nearest pairs.

    It leaves `fitness` for mating. Distances are measured with each objective scaled to its range.
    SPEA2: Zitzler, Laumanns and Thiele (2001), TIK-Report 103, ETH Zurich.
    """

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        dominates = pareto.dominance(pool.f, pool.violation)
        raw = dominates.sum(axis=1, dtype=float) @ dominates  # R, from the strengths S
        squares = _squared_distances(pareto.scaled(pool.f))
        k = min(int(np.sqrt(len(pool))), len(pool) - 1)
        fitness = raw + 1 / (np.sqrt(np.partition(squares, k, axis=1)[:, k]) + 2)  # F = R + D
        best = np.flatnonzero(raw == 0)
        if len(best) > size:
            rows = best[_truncate(_squared_distances(pareto.scaled(pool.f[best])), size)]
        else:
            rows = fitness.argsort(kind="stable")[:size]
        return Replacements.from_survivors(rows, data={"fitness": fitness})


def _squared_distances(f: Floats) -> Floats:
    squares = np.zeros((len(f), len(f)))
    for column in f.T:
        squares += (column[:, None] - column) ** 2
    return squares


def _truncate(squares: Floats, size: int) -> Bools:
    np.fill_diagonal(squares, np.inf)
    return _drop_nearest(squares, squares.argsort(axis=1), size)


@kernel
def _drop_nearest(squares: Floats, order: Ints, size: int) -> Bools:
    """Drop the point whose nearest neighbour is nearest; a tie goes to the next neighbour."""
    count = len(squares)
    stays = np.ones(count, np.bool_)
    for _ in range(count - size):
        worst = -1
        for row in range(count):
            if stays[row] and (worst < 0 or _no_farther(squares, order, stays, row, worst)):
                worst = row
        stays[worst] = False
    return stays


@inner
def _no_farther(squares: Floats, order: Ints, stays: Bools, a: int, b: int) -> bool:
    i = k = 0
    while i < len(order) and k < len(order):
        if not stays[order[a, i]]:
            i += 1
        elif not stays[order[b, k]]:
            k += 1
        elif squares[a, order[a, i]] != squares[b, order[b, k]]:
            return bool(squares[a, order[a, i]] < squares[b, order[b, k]])
        else:
            i, k = i + 1, k + 1
    return True
