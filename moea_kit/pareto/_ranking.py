"""Non-dominated ranks and crowding distances (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import moocore
import numpy as np

from .._core.compile import kernel
from .._core.values import Floats, Ints
from ._sorting import orders

_FEW = 400


def ranks(f: Floats, violation: Floats) -> Ints:
    """Each row's front, from 0. Less violation wins; at equal violation, Pareto dominance."""
    if not np.count_nonzero(violation):
        return _pareto_ranks(f)
    _, level, sizes = np.unique(violation, return_inverse=True, return_counts=True)
    inner = np.zeros(len(f), np.int64)
    for shared in np.flatnonzero(sizes > 1):
        inner[level == shared] = _pareto_ranks(f[level == shared])
    return np.unique(level * len(f) + inner, return_inverse=True)[1]


def best_rows(f: Floats, violation: Floats) -> Ints:
    """The distinct non-dominated rows among the least violating, by the first objective."""
    rows = np.flatnonzero(violation == violation.min())
    f = f.take(rows, axis=0)
    if f.shape[1] == 2:  # on an archive's rows, NumPy's sort makes this five times moocore's speed
        return rows[_planar_front(f, f[:, 0].argsort())]
    best = moocore.is_nondominated(f) if f.shape[1] > 1 else np.arange(len(f)) == f.argmin()
    return np.asarray(rows[best][np.lexsort(f[best].T[::-1])])


def ranks_and_crowding(f: Floats, violation: Floats) -> tuple[Ints, Floats]:
    """Each row's front, and its crowding distance within that front."""
    columns = np.array(f.T, order="C")
    order = orders(columns)
    planar = len(columns) == 2 and not np.count_nonzero(violation)
    rank = _planar_ranks(columns, order[0]) if planar else ranks(f, violation)
    return rank, _crowding(columns, rank, order)


def crowding_in_one_front(f: Floats) -> Floats:
    columns = np.array(f.T, order="C")
    return _crowding(columns, np.zeros(len(f), np.int64), columns.argsort(axis=1, kind="stable"))


def by_rank_and_crowding(f: Floats, violation: Floats) -> Ints:
    """All rows, best first, in NSGA-II's crowded-comparison order."""
    rank, distance = ranks_and_crowding(f, violation)
    return np.lexsort((-distance, rank))


def unit_box(f: Floats) -> tuple[Floats, Floats]:
    """The origin and widths that scale `f` to [0, 1]. A constant column has width 1."""
    low = f.min(axis=0)
    width = f.max(axis=0) - low
    return low, np.where(width > 0, width, 1.0)


def reference_beyond(f: Floats) -> Floats:
    """A hypervolume reference for a front: its worst values, plus a tenth of its extent."""
    return np.asarray(f.max(axis=0) + 0.1 * unit_box(f)[1])


def _pareto_ranks(f: Floats) -> Ints:
    if len(f) <= _FEW or f.shape[1] == 1:
        return _ranks_by_scans(np.array(f.T, order="C"), np.lexsort(f.T[::-1]))
    return np.asarray(moocore.pareto_rank(f), np.int64)


@kernel
def _ranks_by_scans(f: Floats, order: Ints) -> Ints:
    """In lexicographic order, a point is one front behind the last of those that dominate it.

    It is quadratic but vectorised, and up to a few hundred points that beats a call of moocore.
    """
    m, size = f.shape
    ordered, behind = np.empty((m, size)), np.empty(size, np.int64)
    place, rank = np.empty(size, np.int64), np.empty(size, np.int64)
    for i in range(size):
        same = i > 0
        for j in range(m):
            ordered[j, i] = f[j, order[i]]
            same = same and ordered[j, i] == ordered[j, i - 1]
        for k in range(i):
            behind[k] = place[k] + 1
        for j in range(1, m):
            value = ordered[j, i]
            for k in range(i):
                behind[k] = behind[k] if ordered[j, k] <= value else 0
        front = 0
        for k in range(i):
            front = max(front, behind[k])
        rank[order[i]] = place[i] = place[i - 1] if same else front
    return rank


@kernel
def _planar_front(f: Floats, order: Ints) -> Ints:
    """`order` sorts the first objective, with ties in any order. Of equal rows, the first stays."""
    kept, count = np.empty(len(order), np.int64), 0
    for row in order:
        last = kept[count - 1] if count else row
        if not count or (f[row, 1] < f[last, 1] and f[row, 0] > f[last, 0]):
            kept[count] = row
            count += 1
        elif f[row, 0] == f[last, 0] and (f[row, 1], row) < (f[last, 1], last):
            kept[count - 1] = row
    return kept[:count]


@kernel
def _planar_ranks(f: Floats, order: Ints) -> Ints:
    """In lexicographic order, a point joins the first front whose last point it does not trail.

    At N = 100, moocore's call overhead is several times this work.
    """
    size = f.shape[1]
    rank, lowest, fronts = np.empty(size, np.int64), np.empty(size), 0
    for i in range(size):
        row, previous = order[i], order[i - 1]
        if i and f[0, row] == f[0, previous] and f[1, row] == f[1, previous]:
            rank[row] = rank[previous]
            continue
        low, high = 0, fronts
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if lowest[middle] <= f[1, row] else (low, middle)
        rank[row], lowest[low], fronts = low, f[1, row], max(fronts, low + 1)
    return rank


@kernel
def _crowding(f: Floats, rank: Ints, order: Ints) -> Floats:
    m, size = f.shape
    distance = np.zeros(size)
    first, last = np.empty(size, np.int64), np.empty(size, np.int64)  # of each front
    before = np.empty(size, np.int64)  # of each row, in its front
    for j in range(m):
        for front in range(size):
            last[front] = -1
        for row in order[j]:
            before[row] = last[rank[row]]
            last[rank[row]] = row
            if before[row] < 0:
                first[rank[row]] = row
        for row in range(size):
            low, high = first[rank[row]], last[rank[row]]
            width = f[j, high] - f[j, low]
            middle = before[row]
            if low == high or (width > 0 and (row == low or row == high)):  # noqa: SIM109
                distance[row] = np.inf
            if width > 0 and middle >= 0 and before[middle] >= 0:
                distance[middle] += (f[j, row] - f[j, before[middle]]) / width
    return distance
