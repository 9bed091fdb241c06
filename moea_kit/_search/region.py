"""The way back into the allowed region, from a point that `allowed` rejects."""

from collections.abc import Callable

import numpy as np

from .._core.values import Floats
from .encoding import Encoding

FIRST, LATEST = 64, 256  # how many allowed points are kept, from each end of the run
HALVINGS = 20  # of a line, at most, to find an allowed point on it
REFINEMENTS = 3  # the halvings after that, which bring it nearer to the edge

Halfway = Callable[[Floats, Floats], tuple[Floats, bool]]  # a point, and whether it is allowed


class Region:
    """It is known by some of its points, in the columns that components search."""

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        width = encoding.upper - encoding.lower
        self._width, self._rng = np.where(width > 0, width, 1), rng
        self._points = np.zeros((FIRST + LATEST, len(width)))
        self._count = 0

    def __len__(self) -> int:
        return min(self._count, len(self._points))

    def add(self, point: Floats) -> None:
        count = self._count
        self._points[count if count < FIRST else FIRST + (count - FIRST) % LATEST] = point
        self._count += 1

    def nearest(self, point: Floats) -> Floats:
        """Of the points that it has been given."""
        return self._nearest_of(self._points[: len(self)], point)

    def edge_near(self, rejected: Floats, halfway: Halfway) -> Floats | None:
        """An allowed point close to `rejected`, by bisection from three known points.

        The nearest of those changes it least, but may lie on the edge itself, and then leads
        nowhere. The first points are spread over the region, so one of them seldom does.
        """
        early, any_other = self._rng.integers([min(len(self), FIRST), len(self)])
        found = []
        for start in (self.nearest(rejected), self._points[early], self._points[any_other]):
            if ((end := _bisected(start, rejected, halfway)) != start).any():
                found.append(end)
        return self._nearest_of(np.array(found), rejected) if found else None

    def _nearest_of(self, points: Floats, point: Floats) -> Floats:
        squares = ((points - point) / self._width) ** 2
        return np.asarray(points[squares.sum(axis=1).argmin()])


def _bisected(inside: Floats, outside: Floats, halfway: Halfway) -> Floats:
    remaining = HALVINGS
    while remaining:
        remaining -= 1
        middle, is_allowed = halfway(inside, outside)
        if is_allowed:
            inside, remaining = middle, min(remaining, REFINEMENTS)
        else:
            outside = middle
    return inside
