"""The exact hypervolume that one point alone dominates, in any number of objectives.

A box is cut around the point that covers most of it, into one box for each objective, until no
point reaches into a box (Jaszkiewicz, 2018, "Improved quick hypervolume algorithm"). Volumes are
only ever added, so a tiny one is as accurate as a large one.
"""

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats, Ints


@kernel
def own_volume(
    points: Floats, p: int, reference: Floats, scale: Floats, ends: Floats, shared: Floats
) -> float:
    """The volume of column p's region, with each side multiplied by `scale`.

    `ends` is set to where the region ends. Unless `shared` is empty, each other column's entry
    grows by the volume that it shares with p and with no third.
    """
    m, size = points.shape
    low, high = np.empty((size + 1, m)), np.empty((size + 1, m))  # the box at each depth
    inside, axis = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    sharer = np.empty(size + 1, np.int64)  # the one other point that covers the box, or -1
    others = np.empty(size, np.int64)  # the first `inside` of these reach into the box
    for q in range(size):
        others[q] = q + (q >= p)
    for j in range(m):
        low[0, j], high[0, j], ends[j] = points[j, p], reference[j], points[j, p]
    depth, total = 0, 0.0
    inside[0], axis[0], sharer[0] = size - 1, -1, -1
    while depth >= 0:
        count, j = inside[depth], axis[depth]
        if count == 0:
            volume = 1.0
            for k in range(m):
                volume *= (high[depth, k] - low[depth, k]) * scale[k]
            if sharer[depth] >= 0:
                shared[sharer[depth]] += volume
            else:
                total += volume
                for k in range(m):
                    ends[k] = max(ends[k], high[depth, k])
            depth -= 1
            continue
        if j < 0:
            j = 0
            _put_largest_last(points, others, count, low, high, depth, scale)
        pivot = others[count - 1]
        while j < m and points[j, pivot] <= low[depth, j]:
            j += 1
        if j == m:  # what is left of the box is the pivot's
            if sharer[depth] >= 0 or not len(shared):
                depth -= 1
            else:
                inside[depth], axis[depth], sharer[depth] = count - 1, -1, pivot
            continue
        for k in range(m):  # cut off the part that is better than the pivot in objective j
            low[depth + 1, k], high[depth + 1, k] = low[depth, k], high[depth, k]
        high[depth + 1, j] = low[depth, j] = points[j, pivot]
        axis[depth] = j + 1
        depth += 1
        inside[depth] = _put_first_below(points, others, count - 1, j, points[j, pivot])
        axis[depth], sharer[depth] = -1, sharer[depth - 1]
    return total


@kernel_helper
def _put_largest_last(
    points: Floats, others: Ints, count: int, low: Floats, high: Floats, depth: int, scale: Floats
) -> None:
    best, most = 0, -1.0
    for i in range(count):
        covered = 1.0
        for j in range(len(points)):
            covered *= (high[depth, j] - max(points[j, others[i]], low[depth, j])) * scale[j]
        if covered > most:
            best, most = i, covered
    others[best], others[count - 1] = others[count - 1], others[best]


@kernel_helper
def _put_first_below(points: Floats, others: Ints, count: int, j: int, bound: float) -> int:
    below = 0
    for i in range(count):
        q = others[i]
        others[i], others[below] = others[below], q
        below += points[j, q] < bound
    return below
