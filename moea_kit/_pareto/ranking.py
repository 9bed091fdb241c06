"""Non-dominated ranks and crowding distances (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import moocore
import numpy as np

from .._compile import kernel
from .._values import Floats, Ints


def ranks(f: Floats, violation: Floats) -> Ints:
    """Each row's front, from 0. Less violation wins; at equal violation, Pareto dominance."""
    if not violation.any():
        return _pareto_ranks(f)
    _, level, sizes = np.unique(violation, return_inverse=True, return_counts=True)
    inner = np.zeros(len(f), np.int64)
    for shared in np.flatnonzero(sizes > 1):
        inner[level == shared] = _pareto_ranks(f[level == shared])
    return np.unique(level * len(f) + inner, return_inverse=True)[1]


def best_rows(f: Floats, violation: Floats) -> Ints:
    """The distinct non-dominated rows among the least violating, by the first objective."""
    rows = np.flatnonzero(violation == violation.min())
    rows = rows[moocore.is_nondominated(f[rows])]
    return rows[np.lexsort(f[rows].T[::-1])]


def crowding(f: Floats, rank: Ints) -> Floats:
    """Each row's crowding distance within its own front."""
    return _crowding(f, rank, f.argsort(axis=0, kind="stable"))


def by_rank_and_crowding(f: Floats, violation: Floats) -> Ints:
    """All rows, best first, in NSGA-II's crowded-comparison order."""
    rank = ranks(f, violation)
    return np.lexsort((-crowding(f, rank), rank))


def unit_box(f: Floats) -> tuple[Floats, Floats]:
    """The origin and widths that scale `f` to [0, 1]. A constant column has width 1."""
    low = f.min(axis=0)
    width = f.max(axis=0) - low
    return low, np.where(width > 0, width, 1.0)


def beyond(f: Floats) -> Floats:
    """A hypervolume reference for a front: its worst values, plus a tenth of its extent."""
    return np.asarray(f.max(axis=0) + 0.1 * unit_box(f)[1])


def _pareto_ranks(f: Floats) -> Ints:
    return np.asarray(moocore.pareto_rank(f), np.int64)


@kernel
def _crowding(f: Floats, rank: Ints, order: Ints) -> Floats:
    size = len(f)
    distance = np.zeros(size)
    first, last = np.empty(size, np.int64), np.empty(size, np.int64)  # of each front
    before = np.empty(size, np.int64)  # of each row, in its front
    for j in range(f.shape[1]):
        for front in range(size):
            last[front] = -1
        for row in order[:, j]:
            before[row] = last[rank[row]]
            last[rank[row]] = row
            if before[row] < 0:
                first[rank[row]] = row
        for row in range(size):
            low, high = first[rank[row]], last[rank[row]]
            width = f[high, j] - f[low, j]
            middle = before[row]
            if low == high or (width > 0 and (row == low or row == high)):  # noqa: SIM109
                distance[row] = np.inf
            if width > 0 and middle >= 0 and before[middle] >= 0:
                distance[middle] += (f[row, j] - f[before[middle], j]) / width
    return distance
