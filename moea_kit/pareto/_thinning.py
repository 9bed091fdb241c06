"""Dropping the most crowded point, and measuring again (Kukkonen and Deb, 2006)."""

import numpy as np

from .._core.compile import kernel
from .._core.values import Bools, Floats, Ints


def least_crowded(f: Floats, count: int) -> Ints:
    """The `count` rows that stay, of at least that many."""
    return np.flatnonzero(_thin(np.array(f, order="C"), f.argsort(axis=0, kind="stable"), count))


@kernel
def _thin(f: Floats, order: Ints, keep: int) -> Bools:
    size, m = f.shape
    before, after = np.full((size, m), -1), np.full((size, m), -1)
    width = np.empty(m)
    for j in range(m):
        width[j] = f[order[-1, j], j] - f[order[0, j], j]
        for i in range(size - 1):
            after[order[i, j], j], before[order[i + 1, j], j] = order[i + 1, j], order[i, j]
    stays, distance = np.ones(size, np.bool_), np.full(size, -1.0)
    for _ in range(size - keep):
        worst = -1
        for row in range(size):
            if not stays[row]:
                continue
            if distance[row] < 0:
                distance[row] = 0.0
                for j in range(m):
                    low, high = before[row, j], after[row, j]
                    if width[j] > 0:
                        gap = np.inf if low < 0 or high < 0 else f[high, j] - f[low, j]
                        distance[row] += gap / width[j]
            if worst < 0 or distance[row] <= distance[worst]:
                worst = row
        stays[worst] = False
        for j in range(m):
            low, high = before[worst, j], after[worst, j]
            if low >= 0:
                after[low, j], distance[low] = high, -1.0
            if high >= 0:
                before[high, j], distance[high] = low, -1.0
    return stays
