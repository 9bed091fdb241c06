"""The exact hypervolume that one point alone dominates, in two and three objectives.

`points` has one column per point. The volume of point p is bounded by its neighbours: the points
q for which max(p, q) is minimal. The relation is symmetric, so they are also the only points whose
own volume changes when p comes or goes, which is what lets selection update a few and not all.
"""

import numpy as np

from .._compile import scan
from .._values import Floats, Ints

STALE = -1.0


@scan
def contribution(
    points: Floats, p: int, reference: Floats, work: Floats, volume: Floats, unsettle: bool
) -> tuple[float, int]:
    """Point p's exclusive volume, and a bit for each axis on which it reaches the reference.

    With `unsettle`, also sets its neighbours' `volume` to STALE. `work` is (N, 4) scratch space.
    """
    if len(points) == 2:
        return _rectangle(points, p, reference, volume, unsettle)
    return _solid(points, p, reference, work, volume, unsettle)


@scan
def _rectangle(
    points: Floats, p: int, reference: Floats, volume: Floats, unsettle: bool
) -> tuple[float, int]:
    x, y = points[0, p], points[1, p]
    right = top = np.inf
    points[0, p] = points[1, p] = np.inf  # p must not bound itself
    for q in range(points.shape[1]):
        qx, qy = points[0, q], points[1, q]
        right = _least(right, qx if qy <= y else np.inf)
        top = _least(top, qy if qx <= x else np.inf)
    points[0, p], points[1, p] = x, y
    right, top = max(right, x), max(top, y)
    if unsettle:
        for q in range(points.shape[1]):
            near = (points[0, q] <= right) & (points[1, q] <= top)
            volume[q] = STALE if near else volume[q]
    area = (min(right, reference[0]) - x) * (min(top, reference[1]) - y)
    return area, (right == np.inf) + 2 * (top == np.inf)


@scan
def _solid(
    points: Floats, p: int, reference: Floats, work: Floats, volume: Floats, unsettle: bool
) -> tuple[float, int]:
    x, y, z = points[0, p], points[1, p], points[2, p]
    # The box around p's volume: a point that is no worse in two objectives caps the third.
    right = top = back = np.inf
    points[0, p] = points[1, p] = points[2, p] = np.inf
    for q in range(points.shape[1]):
        qx, qy, qz = points[0, q], points[1, q], points[2, q]
        right = _least(right, qx if (qy <= y) & (qz <= z) else np.inf)
        top = _least(top, qy if (qx <= x) & (qz <= z) else np.inf)
        back = _least(back, qz if (qx <= x) & (qy <= y) else np.inf)
    points[0, p], points[1, p], points[2, p] = x, y, z
    right, top, back = max(right, x), max(top, y), max(back, z)

    count = 0
    for q in range(points.shape[1]):
        qx, qy, qz = points[0, q], points[1, q], points[2, q]
        if (qx <= right) & (qy <= top) & (qz <= back) & (q != p):
            count = _keep_minimal(work, count, max(qx, x), max(qy, y), max(qz, z), q)
    if unsettle:
        for i in range(count):
            volume[int(work[i, 3])] = STALE
    reaches = (right == np.inf) + 2 * (top == np.inf) + 4 * (back == np.inf)

    # Slice the box at each neighbour's z; in a slice, the neighbours below it cut a staircase.
    right, top, back = min(right, reference[0]), min(top, reference[1]), min(back, reference[2])
    total = 0.0
    while z < back:
        area, left, height, next_z = 0.0, x, top, back
        for i in range(count):
            if work[i, 2] > z:
                next_z = min(next_z, work[i, 2])
            elif work[i, 1] < height:
                area += (work[i, 0] - left) * (height - y)
                left, height = work[i, 0], work[i, 1]
        total += (area + (right - left) * (height - y)) * (next_z - z)
        z = next_z
    return total, reaches


@scan
def _keep_minimal(corners: Floats, count: int, x: float, y: float, z: float, owner: int) -> int:
    """Add a corner to a non-dominated list that is sorted by x, and return the new length."""
    for i in range(count):
        if (corners[i, 0] <= x) & (corners[i, 1] <= y) & (corners[i, 2] <= z):
            return count
    kept = 0
    for i in range(count):
        for j in range(4):
            corners[kept, j] = corners[i, j]
        kept += (corners[i, 0] < x) | (corners[i, 1] < y) | (corners[i, 2] < z)
    i = kept
    while i > 0 and corners[i - 1, 0] > x:
        for j in range(4):
            corners[i, j] = corners[i - 1, j]
        i -= 1
    corners[i, 0], corners[i, 1], corners[i, 2], corners[i, 3] = x, y, z, owner
    return kept + 1


@scan
def _least(a: float, b: float) -> float:
    return a if a < b else b


@scan
def least_contributor(
    points: Floats, reference: Floats, work: Floats, volume: Floats, reaches: Ints
) -> int:
    """Bring the STALE volumes up to date, and return the last point with the smallest."""
    for q in range(len(volume)):
        if volume[q] == STALE:
            volume[q], reaches[q] = contribution(points, q, reference, work, volume, False)
    smallest = np.inf
    for q in range(len(volume)):
        smallest = _least(smallest, volume[q])
    q = len(volume) - 1
    while q > 0 and volume[q] != smallest:
        q -= 1
    return q
