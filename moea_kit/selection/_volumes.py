"""Hypervolume contributions in two and three objectives, kept up to date as points come and go.

A point's `volume` is exact, or a lower bound if its `reach` is UNSURE. A newcomer takes from each
neighbour no more than it covers of the region that was last measured there, and a leaver only
gives. So few points could be the least contributor, and only those are measured again.

The `Ledger` is (points, reference, volume, reach, box, corners), with a column or an entry for each
point and the child last. An exact point's `reach` has bit j set if its region ends at the reference
in objective j. `box` is where the region ends, and `corners` is scratch space. `shape` keeps each
region's corners, closed by an infinity. In two objectives it is None, which spares Numba from
compiling the solid geometry.
"""

import numpy as np

from .._core.compile import scan
from .._core.values import Floats, Ints
from ..pareto._contributions import least, outline, rectangle, sliced
from ._reference_point import beyond_the_worst

UNSURE = 15
CORNERS = 24  # a region with more is not kept, and has no bound but 0
SHRINK = 1 - 1e-9  # keeps a bound below the truth through rounding

Ledger = tuple[Floats, Floats, Floats, Ints, Floats, Floats]


@scan
def arrive(
    ledger: Ledger, shape: Floats | None, offset: float | None, one_front: bool, near: Ints,
    before: Floats,
) -> int:  # fmt: skip
    """Measure the child, and lower its neighbours' bounds. Return how many neighbours it has.

    `near` is given their columns and their old `reach`, and `before` their old volumes.
    """
    points, reference, volume, reach, box, _ = ledger
    child = len(volume) - 1
    for j in range(len(points) if one_front else 0):
        place = beyond_the_worst(points, j, offset)
        for q in range(child if place != reference[j] else 0):
            if reach[q] & (1 << j):
                volume[q], reach[q] = 0.0, UNSURE
        reference[j] = place
    count = _neighbours(ledger, shape, child, near)
    for i in range(count):
        q = near[0, i]
        before[i], near[1, i] = volume[q], reach[q]
        taken = _taken(points, q, child, box, shape)
        volume[q], reach[q] = volume[q] * SHRINK - max(taken, 0.0), UNSURE
    if not one_front:  # the reference is out of date
        volume[child], reach[child] = 0.0, UNSURE
    return count


@scan
def least_contributor(ledger: Ledger, shape: Floats | None) -> int:
    """The last point with the smallest volume."""
    volume, reach = ledger[2], ledger[3]
    while True:
        smallest = np.inf
        for q in range(len(volume)):
            smallest = least(smallest, volume[q])
        worst = len(volume) * 0  # a literal would have `measure` compiled twice
        for q in range(len(volume)):
            worst = max(worst, q * (volume[q] == smallest))
        if reach[worst] != UNSURE:
            return worst
        measure(ledger, shape, worst)


@scan
def turn_away(volume: Floats, reach: Ints, near: Ints, before: Floats, count: int) -> None:
    """Undo `arrive`. A neighbour that was measured beside the child now has only a bound."""
    for i in range(count):
        q = near[0, i]
        if reach[q] == UNSURE:
            volume[q], reach[q] = before[i], near[1, i]
        else:
            volume[q], reach[q] = volume[q] * SHRINK, UNSURE


@scan
def leave(ledger: Ledger, shape: Floats | None, leaver: int, near: Ints) -> None:
    """The leaver's neighbours now have only bounds, and the child's records take its column."""
    volume, reach, box = ledger[2], ledger[3], ledger[4]
    for i in range(_neighbours(ledger, shape, leaver, near)):
        q = near[0, i]
        volume[q], reach[q] = volume[q] * SHRINK, UNSURE
    volume[leaver], reach[leaver] = volume[-1], reach[-1]
    for j in range(len(box)):
        box[j, leaver] = box[j, -1]
    if shape is not None:
        for i in range(CORNERS):
            for j in range(3):
                shape[leaver, i, j] = shape[-1, i, j]


@scan
def measure(ledger: Ledger, shape: Floats | None, p: int) -> int:
    """Make p's volume exact. In three objectives, return how many `corners` it has."""
    points, reference, volume, reach, box, corners = ledger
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
def _neighbours(ledger: Ledger, shape: Floats | None, p: int, near: Ints) -> int:
    """Measure p, list its neighbours in the first row of `near`, and return how many."""
    points, box, corners = ledger[0], ledger[4], ledger[5]
    count = measure(ledger, shape, p)
    for i in range(count):
        near[0, i] = int(corners[i, 3])
    if shape is None:
        right, top = box[0, p], box[1, p]
        for q in range(points.shape[1]):
            if (points[0, q] <= right) & (points[1, q] <= top) & (q != p):
                near[0, count] = q
                count += 1
    return count


@scan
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
