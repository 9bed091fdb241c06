"""The table's distinct points, among which those near a row are found quickly."""

from bisect import bisect_left, bisect_right, insort
from dataclasses import dataclass, field

import numpy as np

from .._core.designs import Designs
from .._core.values import Floats
from .outputs import Outputs
from .state import Status, Trial
from .trials import Trials


@dataclass(eq=False)
class Point:
    """The trials at one point, oldest first."""

    x: Floats
    trials: list[Trial] = field(default_factory=list)

    @property
    def pending(self) -> list[int]:
        """The numbers that await values here."""
        return [
            t.number for t in self.trials if t.status is Status.PENDING and t.number is not None
        ]

    @property
    def was_asked(self) -> bool:
        return any(trial.number is not None for trial in self.trials)

    def readings(self, outputs: Outputs) -> list[Trials]:
        """One row for each of its trials that has values, or has failed."""
        return [trial.reading(outputs) for trial in self.trials if trial.status is Status.DONE]


class Points:
    """They are sorted by a weighted sum of their variables. The list of `trials` may grow."""

    def __init__(self, designs: Designs, trials: list[Trial]) -> None:
        self._designs, self.trials, self._seen = designs, trials, 0
        widths = np.where(designs.upper > designs.lower, designs.upper - designs.lower, 1)
        self._weights = np.random.default_rng(0).uniform(1, 2, len(widths)) / widths
        self._by_bytes: dict[bytes, Point] = {}
        self._points: list[Point] = []
        self._sorted: list[tuple[float, int]] = []  # sums, with places in `_points`

    def catch_up(self) -> None:
        for trial in self.trials[self._seen :]:
            if trial.status is Status.WANTED:
                self._made(as_asked(trial.x, self._designs))
            else:
                self._made(trial.x).trials.append(trial)
        self._seen = len(self.trials)

    def at(self, x: Floats) -> Point | None:
        return self._by_bytes.get(key_of(x))

    def near(self, x: Floats, tolerance: Floats) -> list[Point]:
        """The points from which no variable of `x` is further than its `tolerance`."""
        for place in range(len(self._sorted), len(self._points)):
            insort(self._sorted, (self._sum(self._points[place].x), place))
        centre, reach = self._sum(x), float(tolerance @ self._weights) + 1e-9
        start = bisect_left(self._sorted, (centre - reach, 0))
        stop = bisect_right(self._sorted, (centre + reach, len(self._points)))
        found = [self._points[place] for _, place in self._sorted[start:stop]]
        if not found:
            return []
        fits = (abs(np.array([point.x for point in found]) - x) <= tolerance).all(axis=1)
        return [found[k] for k in np.flatnonzero(fits)]

    def _sum(self, x: Floats) -> float:
        return float((x - self._designs.lower) @ self._weights)

    def _made(self, x: Floats) -> Point:
        if (point := self.at(x)) is None:
            point = self._by_bytes[key_of(x)] = Point(x)
            self._points.append(point)
        return point


def key_of(x: Floats) -> bytes:
    return (x + 0.0).tobytes()  # which makes -0.0 into 0.0


def as_asked(x: Floats, designs: Designs) -> Floats:
    """A user's row without values, after any repair."""
    repaired = None if designs.repair is None else designs.repaired(x)
    return x if repaired is None else repaired
