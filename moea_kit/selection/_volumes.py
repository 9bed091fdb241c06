"""Hypervolume contributions in two and three objectives, kept up to date as points come and go.

A point's volume is exact, or else a lower bound. A newcomer takes from each neighbour no more than
it covers of the region that was last measured there, and a leaver only gives. So few points could
be the least contributor, and only those are measured again.

`shape` keeps the corners of each region in three objectives, closed by an infinity. In two it is
None, which spares Numba from compiling the solid geometry.
"""

from typing import Any, NamedTuple

import numpy as np

from .._core.compile import kernel_helper
from .._core.values import Floats, Ints
from ..pareto._contributions import find_corners, least, rectangle, sliced
from ._reference_point import beyond_the_worst

INEXACT = 15
CORNERS = 24  # a region with more is not kept, and has no bound but 0
SHRINK = 1 - 1e-9  # keeps a bound below the truth through rounding


class Regions(NamedTuple):
    """What each point alone dominates, with a column or an entry for each."""

    points: Floats  # those of `_fronts`
    reference: Floats
    volume: Floats
    reach: Ints  # bit j is set if the region ends at the reference in objective j; or INEXACT
    box: Floats  # where the region ends
    corners: Floats  # scratch space
    neighbours: Ints  # scratch space: the points whose regions touch that of one point
    earlier_volume: Floats  # of each of the child's neighbours, before the child came
    earlier_reach: Ints


def new_regions(size: int, m: int) -> tuple[tuple[Any, ...], Floats | None]:
    """The fields of `Regions` after `points`, and a `shape`.

    The fields are a plain tuple, which Numba takes from Python in half the time of a named one.
    """
    count = size + 1
    reference, volume, reach = np.zeros(m), np.zeros(count), np.zeros(count, np.int64)
    box, corners, neighbours = np.zeros((m, count)), np.empty((count, 4)), np.empty_like(reach)
    shape = np.full((count, CORNERS, 3), np.inf) if m == 3 else None
    return (reference, volume, reach, box, corners, neighbours, volume.copy(), reach.copy()), shape


@kernel_helper
def forget(regions: Regions) -> None:
    """The members are new, so no volume is known."""
    for q in range(len(regions.volume)):
        regions.volume[q], regions.reach[q] = 0.0, INEXACT


@kernel_helper
def least_contributor(regions: Regions, shape: Floats | None, offset: float) -> int:
    """The last point with the smallest volume. If that is the child, the child leaves no trace."""
    _move_reference(regions, offset)
    neighbours = _insert_child(regions, shape)
    volume = regions.volume
    while True:
        smallest = np.inf
        for q in range(len(volume)):
            smallest = least(smallest, volume[q])
        worst = len(volume) * 0  # a literal would have `_measure` compiled twice
        for q in range(len(volume)):
            worst = max(worst, q if volume[q] == smallest else 0)
        if regions.reach[worst] != INEXACT:
            break
        _measure(regions, shape, worst)  # the smallest was only a bound
    if worst == len(volume) - 1:
        _remove_child(regions, neighbours)
    return worst


@kernel_helper
def replace(regions: Regions, shape: Floats | None, leaver: int, is_inserted: bool) -> None:
    """The child's records take the leaver's column, whose neighbours now have only bounds.

    `is_inserted` says whether `least_contributor` has inserted the child already.
    """
    volume, reach, box = regions.volume, regions.reach, regions.box
    if not is_inserted:
        _insert_child(regions, shape)
        volume[-1], reach[-1] = 0.0, INEXACT  # the reference is out of date
    for i in range(_list_neighbours(regions, shape, leaver)):
        q = regions.neighbours[i]
        volume[q], reach[q] = volume[q] * SHRINK, INEXACT
    volume[leaver], reach[leaver] = volume[-1], reach[-1]
    for j in range(len(box)):
        box[j, leaver] = box[j, -1]
    if shape is not None:
        for i in range(CORNERS):
            for j in range(3):
                shape[leaver, i, j] = shape[-1, i, j]


@kernel_helper
def _move_reference(regions: Regions, offset: float) -> None:
    """Put the reference beyond the worst values. Volumes that reached the old one are unknown."""
    for j in range(len(regions.reference)):
        place = beyond_the_worst(regions.points, j, offset)
        if place != regions.reference[j]:
            regions.reference[j] = place
            for q in range(len(regions.volume) - 1):
                if regions.reach[q] & (1 << j):
                    regions.volume[q], regions.reach[q] = 0.0, INEXACT


@kernel_helper
def _insert_child(regions: Regions, shape: Floats | None) -> int:
    """Measure the child, and lower its neighbours' bounds. Return how many neighbours it has."""
    volume, reach, child = regions.volume, regions.reach, len(regions.volume) - 1
    count = _list_neighbours(regions, shape, child)
    for i in range(count):
        q = regions.neighbours[i]
        regions.earlier_volume[i], regions.earlier_reach[i] = volume[q], reach[q]
        taken = _taken(regions.points, q, child, regions.box, shape)
        volume[q], reach[q] = volume[q] * SHRINK - max(taken, 0.0), INEXACT
    return count


@kernel_helper
def _remove_child(regions: Regions, neighbours: int) -> None:
    """Undo `_insert_child`. A neighbour that was measured beside the child has only a bound."""
    volume, reach = regions.volume, regions.reach
    for i in range(neighbours):
        q = regions.neighbours[i]
        if reach[q] == INEXACT:
            volume[q], reach[q] = regions.earlier_volume[i], regions.earlier_reach[i]
        else:
            volume[q], reach[q] = volume[q] * SHRINK, INEXACT


@kernel_helper
def _measure(regions: Regions, shape: Floats | None, p: int) -> int:
    """Make p's volume exact. In three objectives, return how many `corners` it has."""
    points, reference, volume, reach, box, corners, _, _, _ = regions
    x, y = points[0, p], points[1, p]
    if shape is None:
        right, top = rectangle(points, p)
        reach[p] = (1 if right == np.inf else 0) | (2 if top == np.inf else 0)
        box[0, p], box[1, p] = min(right, reference[0]), min(top, reference[1])
        volume[p] = (box[0, p] - x) * (box[1, p] - y)
        return 0
    count, right, top, back = find_corners(points, p, corners)
    reach[p] = (1 if right == np.inf else 0) | (2 if top == np.inf else 0)
    reach[p] |= 4 if back == np.inf else 0
    right, top, back = min(right, reference[0]), min(top, reference[1]), min(back, reference[2])
    box[0, p], box[1, p], box[2, p] = right, top, back
    volume[p] = sliced(corners, count, x, y, points[2, p], right, top, back)
    kept = count if count < CORNERS else 0  # with no corners, a newcomer seems to take the most
    for i in range(kept):
        for j in range(3):
            shape[p, i, j] = corners[i, j]
    shape[p, kept, 0] = np.inf
    return count


@kernel_helper
def _list_neighbours(regions: Regions, shape: Floats | None, p: int) -> int:
    """Measure p, list its `neighbours`, and return how many."""
    points, count = regions.points, _measure(regions, shape, p)
    if shape is None:
        right, top = regions.box[0, p], regions.box[1, p]
        for q in range(points.shape[1]):
            if (points[0, q] <= right) & (points[1, q] <= top) & (q != p):
                regions.neighbours[count] = q
                count += 1
    else:
        for i in range(count):
            regions.neighbours[i] = int(regions.corners[i, 3])
    return count


@kernel_helper
def _taken(points: Floats, q: int, p: int, box: Floats, shape: Floats | None) -> float:
    """What the newcomer p covers of the region that was last measured for q."""
    x, y = max(points[0, p], points[0, q]), max(points[1, p], points[1, q])
    if x >= box[0, q] or y >= box[1, q]:
        return 0.0
    if shape is None:
        return float((box[0, q] - x) * (box[1, q] - y))
    count, z = 0, max(points[2, p], points[2, q])
    while shape[q, count, 0] != np.inf:
        count += 1
    return sliced(shape[q], count, x, y, z, box[0, q], box[1, q], box[2, q])
