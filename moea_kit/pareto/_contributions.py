"""The exact hypervolume that one point alone dominates, in two and three objectives.

`points` has one column per point. The region of point p is bounded by its neighbours: the points
q for which the corner max(p, q) is minimal. The relation is symmetric, so they are also the only
points whose own region changes when p comes or goes. `corners` is (N, 4) scratch space.
"""

import numpy as np

from .._core.compile import kernel_helper
from .._core.values import Floats


@kernel_helper
def contribution(points: Floats, p: int, reference: Floats, corners: Floats) -> float:
    """The volume of p's region, in three objectives."""
    count, right, top, back = find_corners(points, p, corners)
    right, top, back = min(right, reference[0]), min(top, reference[1]), min(back, reference[2])
    return sliced(corners, count, points[0, p], points[1, p], points[2, p], right, top, back)


@kernel_helper
def rectangle(points: Floats, p: int) -> tuple[float, float]:
    """Where p's region ends in each of two objectives; infinite if at the reference."""
    x, y = points[0, p], points[1, p]
    right = top = np.inf
    points[0, p] = points[1, p] = np.inf  # p must not bound itself
    for q in range(points.shape[1]):
        qx, qy = points[0, q], points[1, q]
        right = least(right, qx if qy <= y else np.inf)
        top = least(top, qy if qx <= x else np.inf)
    points[0, p], points[1, p] = x, y
    return max(right, x), max(top, y)


@kernel_helper
def find_corners(points: Floats, p: int, corners: Floats) -> tuple[int, float, float, float]:
    """List each corner of p's region and its neighbour; return their count and the region's box."""
    x, y, z = points[0, p], points[1, p], points[2, p]
    right = top = back = np.inf  # a point that is no worse in two objectives caps the third
    points[0, p] = points[1, p] = points[2, p] = np.inf
    for q in range(points.shape[1]):
        qx, qy, qz = points[0, q], points[1, q], points[2, q]
        right = least(right, qx if (qy <= y) & (qz <= z) else np.inf)
        top = least(top, qy if (qx <= x) & (qz <= z) else np.inf)
        back = least(back, qz if (qx <= x) & (qy <= y) else np.inf)
    points[0, p], points[1, p], points[2, p] = x, y, z
    right, top, back = max(right, x), max(top, y), max(back, z)
    count = 0
    for q in range(points.shape[1]):
        qx, qy, qz = points[0, q], points[1, q], points[2, q]
        if (qx <= right) & (qy <= top) & (qz <= back) & (q != p):
            count = _keep_minimal(corners, count, max(qx, x), max(qy, y), max(qz, z), q)
    return count, right, top, back


@kernel_helper
def sliced(
    corners: Floats, count: int, x: float, y: float, z: float, right: float, top: float, back: float
) -> float:
    """The volume of the box from (x, y, z) to (right, top, back) that no corner dominates."""
    total = 0.0
    while z < back:  # in each slice, the corners below it cut a staircase
        area, left, height, next_z = 0.0, x, top, back
        for i in range(count):
            if corners[i, 2] > z:
                next_z = min(next_z, corners[i, 2])
            elif corners[i, 1] < height:
                edge = max(corners[i, 0], x)
                area += (edge - left) * (height - y)
                left, height = edge, max(corners[i, 1], y)
        total += (area + (right - left) * (height - y)) * (next_z - z)
        z = next_z
    return total


@kernel_helper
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


@kernel_helper
def least(a: float, b: float) -> float:
    return a if a < b else b
