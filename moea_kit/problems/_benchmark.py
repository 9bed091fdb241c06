"""What the built-in suites share: bounds, input checks, and even samples of a front."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Annotated, Any, ClassVar

import moocore
import numpy as np
from msgspec import Meta
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.errors import InputError
from .._core.settings import MAX_OBJECTIVES, MAX_VARIABLES, Configurable, Count, checked
from .._core.values import Floats, floats
from ..pareto._weights import farthest_first

Variables = Annotated[int, Meta(ge=2, le=MAX_VARIABLES), Doc("the number of variables (n)")]
Objectives = Annotated[int, Meta(ge=2, le=MAX_OBJECTIVES), Doc("the number of objectives (m)")]


class Benchmark(Configurable, ABC):
    lower: Floats
    upper: Floats
    reference_point: Floats

    constrained: ClassVar[bool] = False

    def evaluate(self, x: ArrayLike) -> Any:
        """The objectives (k, m) of the rows of `x` (k, n), and the constraints if there are any."""
        rows = np.ascontiguousarray(x, np.float64)
        if rows.shape[1:] != self.lower.shape:
            raise InputError(f"expected points of shape (k, {len(self.lower)}), not {rows.shape}")
        f = self._objectives(rows)
        return (f, self._constraints(rows, f)) if self.constrained else f

    def pareto_front(self, points: int = 1000) -> Floats | None:
        """At most `points` evenly spread points of the true front, or None where not known."""
        return self._front(checked("points", points, Count))

    def pareto_set(self, points: int = 1000) -> Floats | None:
        """At most `points` evenly spread optimal rows of variables, or None where not known."""
        count, positions = checked("points", points, Count), len(self.reference_point) - 1
        if positions > 2:
            position = np.random.default_rng(0).random((10 * count, positions))
        else:
            line = np.linspace(0, 1, 1 + 20 * math.ceil((10 * count) ** (1 / positions) / 20))
            position = np.stack(np.meshgrid(*[line] * positions), axis=-1).reshape(-1, positions)
        if (x := self._optimal(position)) is None:
            return None
        x = x[moocore.is_nondominated(self._objectives(x).round(12), keep_weakly=True)]
        return floats(x[np.sort(farthest_first(x, count))])

    def _optimal(self, position: Floats) -> Floats | None:
        """The best rows that begin with these m - 1 variables."""
        return None

    def _padded(self, position: Floats, rest: ArrayLike) -> Floats:
        shape = len(position), len(self.lower) - position.shape[1]
        return np.hstack([position, np.broadcast_to(rest, shape)])

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return f[:, :0]

    @abstractmethod
    def _objectives(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _front(self, points: int) -> Floats | None: ...

    def _set_box(self, lower: ArrayLike, upper: ArrayLike, reference: ArrayLike) -> None:
        self.lower, self.upper = floats(lower), floats(upper)
        self.reference_point = floats(reference)


def columns(*objectives: Floats) -> Floats:
    """`np.column_stack`, at a third of its cost on one row."""
    return np.array(objectives).T


def nested_products(carry: Floats, close: Floats) -> Floats:
    """The shape that DTLZ and WFG share: f_1 is the product of all of `carry`, and each later
    objective has one factor fewer, times the next column of `close`."""
    ones = np.ones((len(carry), 1))
    products = np.concatenate([ones, carry], axis=1).cumprod(axis=1)
    return np.asarray(products * np.concatenate([close, ones], axis=1))[:, ::-1]


def even_front(
    surface: Callable[[Floats], Floats],
    dimensions: int,
    points: int,
    last: Callable[[Floats], Floats] | None = None,
    gapped: int = 1,
) -> Floats:
    """Points spread evenly over the non-dominated part of `surface`, a map from the unit cube.

    Where a surface has gaps, they are the values of its first `gapped` parameters at which
    `last`, its last objective along such a parameter, is not lower than ever before.
    """
    line = np.linspace(0, 1, 200_001)
    if dimensions == 1:
        return _even_curve(surface(line[:, None]), points)
    count = max(30 * points, 30_000)
    # Stretched and clipped, so that the front's edges and corners are sampled too.
    cube = np.clip(np.random.default_rng(0).uniform(-0.05, 1.05, (count, dimensions)), 0, 1)
    if last is not None:
        values = last(line)
        allowed = line[values < np.minimum.accumulate(np.append(np.inf, values[:-1]))]
        cube[:, :gapped] = allowed[(cube[:, :gapped] * (len(allowed) - 1)).astype(int)]
    sample = np.unique(surface(cube), axis=0)
    return sample[farthest_first(sample, points)]


def spread_over(sample: Floats, points: int) -> Floats:
    """Points of the non-dominated part of a dense sample, with every isolated one among them."""
    sample = np.unique(sample, axis=0)
    sample = sample[moocore.is_nondominated(sample.round(12))]
    cells = np.round(sample / np.ptp(sample, axis=0) * 5 * points)  # so that a speck gets few
    sample = sample[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    return floats(sample[np.sort(farthest_first(sample, points))])


def _even_curve(curve: Floats, points: int) -> Floats:
    # Rounded, so that a flat stretch is not taken for a slope because of its last digits.
    kept = np.flatnonzero(moocore.is_nondominated(curve.round(13)))
    steps = np.linalg.norm(np.diff(curve[kept], axis=0), axis=1)
    steps[steps > 0.02 * steps.sum()] = 0  # a jump over a gap has no length
    length = np.append(0, steps.cumsum())
    places = length.searchsorted(np.linspace(0, length[-1], points))
    return curve[kept[places]]
