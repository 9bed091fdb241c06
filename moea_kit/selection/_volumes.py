"""Hypervolume contributions that are kept up to date as points come and go, and only as needed.

A point's `volume` is exact, or a lower bound if its `reach` is UNSURE. A newcomer takes from each
neighbour no more than it covers of the region that was last measured there, and a leaver only
gives. So few points could be the least contributor, and only those are measured again.

An exact point's `reach` has a bit for each axis on which its region ends at the reference. `box`
is where the region ends, and `shape` keeps its corners, closed by an infinity. In two objectives
`shape` is None, which spares Numba from compiling the solid geometry.
"""

import numpy as np

from .._core.compile import scan
from .._core.values import Floats, Ints
from ..pareto._contributions import least, outline, rectangle, sliced

UNSURE = 15
CORNERS = 24  # a region with more is not kept, and has no bound but 0
_SHRINK = 1 - 1e-9  # keeps a bound below the truth through rounding


@scan
def measure(
    points: Floats, p: int, reference: Floats, volume: Floats, reach: Ints, box: Floats,
    shape: Floats | None, corners: Floats,
) -> int:  # fmt: skip
    """Make p's volume exact. In three objectives, return how many `corners` it has."""
    x, y = points[0, p], points[1, p]
    if shape is None:
        right, top = rectangle(points, p)
        reach[p] = (right == np.inf) + 2 * (top == np.inf)
        box[0, p], box[1, p] = min(right, reference[0]), min(top, reference[1])
        volume[p] = (box[0, p] - x) * (box[1, p] - y)
        return 0
    count, right, top, back = outline(points, p, corners)
    reach[p] = (right == np.inf) + 2 * (top == np.inf) + 4 * (back == np.inf)
    right, top, back = min(right, reference[0]), min(top, reference[1]), min(back, reference[2])
    box[0, p], box[1, p], box[2, p] = right, top, back
    volume[p] = sliced(corners, count, x, y, points[2, p], right, top, back)
    kept = count if count < CORNERS else 0  # with no corners, a newcomer seems to take the most
    for i in range(kept):
        for j in range(3):
            shape[p, i, j] = corners[i, j]
    shape[p, kept, 0] = np.inf
    return count


@scan
def neighbours(points: Floats, p: int, count: int, box: Floats, corners: Floats, near: Ints) -> int:
    """List in `near` the neighbours of p, which has just been measured, and return how many."""
    for i in range(count):
        near[i] = int(corners[i, 3])
    if len(points) == 2:
        right, top = box[0, p], box[1, p]
        for q in range(points.shape[1]):
            if (points[0, q] <= right) & (points[1, q] <= top) & (q != p):
                near[count] = q
                count += 1
    return count


@scan
def crowd(
    points: Floats, q: int, p: int, volume: Floats, reach: Ints, box: Floats, shape: Floats | None
) -> None:
    """Lower the bound of q, which the newcomer p is next to."""
    x, y = max(points[0, p], points[0, q]), max(points[1, p], points[1, q])
    taken = 0.0
    if x < box[0, q] and y < box[1, q]:
        if shape is None:
            taken = (box[0, q] - x) * (box[1, q] - y)
        else:
            count, z = 0, max(points[2, p], points[2, q])
            while shape[q, count, 0] != np.inf:
                count += 1
            taken = sliced(shape[q], count, x, y, z, box[0, q], box[1, q], box[2, q])
    volume[q], reach[q] = volume[q] * _SHRINK - max(taken, 0.0), UNSURE


@scan
def free(q: int, volume: Floats, reach: Ints) -> None:
    """A neighbour of q has left, so its volume is only a bound."""
    volume[q], reach[q] = volume[q] * _SHRINK, UNSURE


@scan
def settle(slot: int, volume: Floats, box: Floats, shape: Floats | None) -> None:
    """Move the last point's records into `slot`."""
    volume[slot] = volume[-1]
    for j in range(len(box)):
        box[j, slot] = box[j, -1]
    if shape is not None:
        for i in range(CORNERS):
            for j in range(3):
                shape[slot, i, j] = shape[-1, i, j]


@scan
def least_contributor(
    points: Floats, reference: Floats, volume: Floats, reach: Ints, box: Floats,
    shape: Floats | None, corners: Floats,
) -> int:  # fmt: skip
    """The last point with the smallest volume."""
    while True:
        smallest = np.inf
        for q in range(len(volume)):
            smallest = least(smallest, volume[q])
        worst = len(volume) * 0  # a literal would have `measure` compiled twice
        for q in range(len(volume)):
            worst = max(worst, q * (volume[q] == smallest))
        if reach[worst] != UNSURE:
            return worst
        measure(points, worst, reference, volume, reach, box, shape, corners)
