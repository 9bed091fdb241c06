"""NSGA-III's normalisation (Algorithm 2 of Deb and Jain, 2014), with guards for a flat front.

In NumPy it takes as long as all the rest of a generation.
"""

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats, Ints


@kernel
def normalised(pool: Floats, known: Floats, recent: int) -> tuple[Floats, Ints]:
    """`pool` from the ideal point to the intercepts of the plane through the extreme points.

    Those are sought in `known`, whose last `recent` rows are the present first front. It also
    returns the rows of `known` that are extreme, or best in an objective.
    """
    m = pool.shape[1]
    ideal, spread, whole = np.empty(m), np.empty(m), np.empty(m)
    extremes = np.zeros(2 * m, np.int64)
    for j in range(m):
        for row in range(len(known)):
            if known[row, j] < known[extremes[m + j], j]:
                extremes[m + j] = row
        ideal[j] = known[extremes[m + j], j]
        spread[j] = _most(known, len(known) - recent, j) - ideal[j]
        whole[j] = _most(pool, 0, j) - ideal[j]
        if not spread[j] > 1e-6 * whole[j]:
            spread[j] = whole[j] if whole[j] > 0 else 1.0
    system = np.empty((m, m + 1))
    for axis in range(m):
        extremes[axis] = _nearest_to_axis(known, ideal, spread, axis)
        for j in range(m):
            system[axis, j] = (known[extremes[axis], j] - ideal[j]) / spread[j]
        system[axis, m] = 1.0
    sound = _solve(system)
    for j in range(m):
        sound &= 1e-6 < system[j, m] < 1e6
    scaled = np.empty(pool.shape)
    for j in range(m):
        width = min(spread[j] / system[j, m], max(whole[j], spread[j])) if sound else spread[j]
        for row in range(len(pool)):
            scaled[row, j] = (pool[row, j] - ideal[j]) / width
    return scaled, extremes


@kernel_helper
def _most(f: Floats, first: int, j: int) -> float:
    most = -np.inf
    for row in range(first, len(f)):
        most = max(most, f[row, j])
    return most


@kernel_helper
def _nearest_to_axis(f: Floats, ideal: Floats, spread: Floats, axis: int) -> int:
    """The row with the least ASF = max(f / w), where w is 1 on the axis and 1e-6 off it.

    Points within 0.1% of an axis count as on it, so that the best converged one is chosen.
    """
    nearest, least = 0, np.inf
    for row in range(len(f)):
        worst = 0.0
        for j in range(f.shape[1]):
            value = (f[row, j] - ideal[j]) / spread[j]
            if value >= 1e-3:
                worst = max(worst, value if j == axis else 1e6 * value)
        if worst < least:
            nearest, least = row, worst
    return nearest


@kernel_helper
def _solve(system: Floats) -> bool:
    """Gauss-Jordan elimination, which leaves the solution in the last column. False if singular."""
    m = len(system)
    for j in range(m):
        pivot = j
        for row in range(j, m):
            pivot = row if abs(system[row, j]) > abs(system[pivot, j]) else pivot
        lead = system[pivot, j]
        if lead == 0:
            return False
        for k in range(m + 1):
            system[pivot, k], system[j, k] = system[j, k], system[pivot, k] / lead
        for row in range(m):
            if row != j:
                factor = system[row, j]
                for k in range(m + 1):
                    system[row, k] -= factor * system[j, k]
    return True
