"""Choosing a few points of a front, for hypervolume first and for even spacing second.

Hypervolume alone leaves the flat and the steep ends of a front bare. Near its optimum it hardly
changes, so a small weight on spacing fills those ends at a cost of a few parts in ten thousand.
"""

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats, Ints
from ._contributions import contribution

GAP_WEIGHT = 0.08  # of the squared distances between neighbours, against area
COVER_WEIGHT = 0.5  # of the mean distance to the nearest chosen point, against volume
REFERENCE = 1.2
SWEEPS = 12
RAYS = 2048


def choose_subset(f: Floats, count: int, start: Ints) -> Ints:
    """`count` rows of a front that is scaled to [0, 1] and sorted by its first objective.

    `start` lists at most `count` rows that are known to be a good choice.
    """
    if f.shape[1] == 2:
        return _best_chain(np.ascontiguousarray(f.T), count, GAP_WEIGHT)
    if f.shape[1] == 3:
        return _by_exchange(np.ascontiguousarray(f.T), count, start, COVER_WEIGHT, REFERENCE)
    return _by_rays(f, count)


@kernel
def _best_chain(f: Floats, count: int, weight: float) -> Ints:
    """The exact optimum in two objectives, with both ends, by dynamic programming.

    A link's cost obeys the quadrangle inequality, so the best predecessor of point j lies between
    that with one link fewer and that of point j + 1 (Knuth, 1971; Yao, 1980).
    """
    size = f.shape[1]
    before = np.zeros((count, size + 1), np.int32)
    total = np.full(size, np.inf)
    total[0] = 0.0
    for links in range(1, count):
        before[links, size] = size - 2
        for j in range(size - 1, links - 1, -1):
            last = min(before[links, j + 1], j - 1)
            best, least = last, np.inf
            for i in range(min(max(before[links - 1, j], links - 1), last), last + 1):
                across, down = f[0, j] - f[0, i], f[1, i] - f[1, j]
                cost = total[i] + across * f[1, i] + weight * (across * across + down * down)
                if cost < least:
                    best, least = i, cost
            before[links, j], total[j] = best, least
    rows = np.full(count, size - 1)
    for links in range(count - 1, 0, -1):
        rows[links - 1] = before[links, rows[links]]
    return rows


@kernel
def _by_exchange(f: Floats, count: int, start: Ints, weight: float, corner: float) -> Ints:
    """Local search: each chosen point in turn gives way to the best of those nearest to it."""
    size = f.shape[1]
    rows, points = np.empty(count, np.int64), np.empty((3, count))
    gap, owner = np.full(size, np.inf), np.zeros(size, np.int64)
    for k in range(count):
        rows[k] = start[k] if k < len(start) else gap.argmax()
        _place(f, rows[k], k, points, gap, owner)
    reference, work, cell = np.full(3, corner), np.empty((count, 4)), np.empty(size, np.int64)
    for _ in range(SWEEPS):
        changes = 0
        for k in range(count):
            members = _vacate(f, k, points, gap, owner, cell)
            best, most = rows[k], -np.inf
            for row in cell[:members]:
                for j in range(3):
                    points[j, k] = f[j, row]
                merit = contribution(points, k, reference, work)
                merit += weight / size * _coverage(f, row, gap)
                if merit > most:
                    best, most = row, merit
            changes += best != rows[k]
            rows[k] = best
            _place(f, best, k, points, gap, owner)
        if not changes:
            break
    return rows


@kernel_helper
def _place(f: Floats, row: int, k: int, points: Floats, gap: Floats, owner: Ints) -> None:
    """Make `row` the k-th chosen point, and the owner of the rows that it is nearest to."""
    x, y, z = points[0, k], points[1, k], points[2, k] = f[0, row], f[1, row], f[2, row]
    for q in range(len(gap)):
        distance = np.sqrt((f[0, q] - x) ** 2 + (f[1, q] - y) ** 2 + (f[2, q] - z) ** 2)
        owner[q] = k if distance < gap[q] else owner[q]
        gap[q] = min(gap[q], distance)


@kernel_helper
def _vacate(f: Floats, k: int, points: Floats, gap: Floats, owner: Ints, cell: Ints) -> int:
    """List the k-th point's rows in `cell`, and hand each to the next nearest point."""
    members = 0
    points[0, k] = np.inf
    for q in range(len(gap)):
        if owner[q] == k:
            cell[members], least = q, np.inf
            members += 1
            for p in range(points.shape[1]):
                square = (f[0, q] - points[0, p]) ** 2 + (f[1, q] - points[1, p]) ** 2
                square += (f[2, q] - points[2, p]) ** 2
                if square < least:
                    owner[q], least = p, square
            gap[q] = np.sqrt(least)
    return members


@kernel_helper
def _coverage(f: Floats, row: int, gap: Floats) -> float:
    """How much choosing `row` would shorten the distances to the nearest chosen point."""
    x, y, z, saved = f[0, row], f[1, row], f[2, row], 0.0
    for q in range(len(gap)):
        gain = gap[q] - np.sqrt((f[0, q] - x) ** 2 + (f[1, q] - y) ** 2 + (f[2, q] - z) ** 2)
        saved += gain if gain > 0 else 0.0
    return saved


def _by_rays(f: Floats, count: int) -> Ints:
    """Greedy, on a hypervolume estimated along rays from the reference (Deng and Zhang, 2019)."""
    m = f.shape[1]
    rays = np.abs(np.random.default_rng(0).standard_normal((m, RAYS)))
    inverse = np.linalg.norm(rays, axis=0) / rays / np.sqrt(m)

    def reach(row: int) -> Floats:
        return np.asarray(((REFERENCE - f[row, :, None]) * inverse).min(axis=0) ** m)

    covered, bound = np.zeros(RAYS), np.full(len(f), np.inf)
    for _ in range(count):
        while True:  # gains only fall, so an old one is an upper bound
            volumes = reach(row := int(bound.argmax()))
            bound[row] = np.maximum(volumes - covered, 0).sum()
            if bound[row] >= bound.max():
                break
        covered, bound[row] = np.maximum(covered, volumes), -1.0
    return np.flatnonzero(bound < 0)
