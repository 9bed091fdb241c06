"""What the built-in suites share: bounds, input checks, the Pareto set and common shapes."""

import math
from abc import ABC, abstractmethod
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
        if self.constrained:
            return f, self._constraints(rows, f)
        return f

    def pareto_front(self, points: int = 1000) -> Floats | None:
        """At most `points` evenly spread points of the true front, or None where not known."""
        return self._front(checked("points", points, Count))

    def pareto_set(self, points: int = 1000) -> Floats | None:
        """At most `points` evenly spread optimal rows of variables, or None where not known."""
        count = checked("points", points, Count)
        x = self._optimal_rows(_positions(10 * count, len(self.reference_point) - 1))
        if x is None:
            return None
        x = x[moocore.is_nondominated(self._objectives(x).round(12), keep_weakly=True)]
        return floats(x[np.sort(farthest_first(x, count))])

    @abstractmethod
    def _objectives(self, x: Floats) -> Floats: ...

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        """A column for each constraint, as c <= 0. A `constrained` problem defines this."""
        raise NotImplementedError

    @abstractmethod
    def _front(self, points: int) -> Floats | None: ...

    def _optimal_rows(self, position: Floats) -> Floats | None:
        """The best rows that begin with these m - 1 position variables, where they are known."""
        return None

    def _joined(self, position: Floats, distance: ArrayLike) -> Floats:
        """Whole rows, from their position variables and their distance variables."""
        shape = len(position), len(self.lower) - position.shape[1]
        return np.hstack([position, np.broadcast_to(distance, shape)])

    def _set_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower, self.upper = floats(lower), floats(upper)

    def _set_reference_point(self, point: ArrayLike) -> None:
        self.reference_point = floats(point)


def columns(*objectives: Floats) -> Floats:
    """`np.column_stack`, at a third of its cost on one row."""
    return np.array(objectives).T


def grid(line: Floats, dimensions: int) -> Floats:
    """Every row of `dimensions` values from `line`."""
    return np.stack(np.meshgrid(*[line] * dimensions), axis=-1).reshape(-1, dimensions)


def nested_products(a: Floats, b: Floats) -> Floats:
    """DTLZ's shape: f_1 = a_1 ... a_(m-1), f_i = a_1 ... a_(m-i) b_(m-i+1), and f_m = b_1."""
    ones = np.ones((len(a), 1))
    products = np.concatenate([ones, a], axis=1).cumprod(axis=1)
    return np.asarray(products * np.concatenate([b, ones], axis=1))[:, ::-1]


def _positions(count: int, dimensions: int) -> Floats:
    """At least `count` points of the unit cube: a grid, or beyond two dimensions a sample."""
    if dimensions > 2:
        return np.random.default_rng(0).random((count, dimensions))
    # A multiple of 20, so that the grid holds the isolated optima of UF5 and UF6.
    intervals = 20 * math.ceil(count ** (1 / dimensions) / 20)
    return grid(np.linspace(0, 1, intervals + 1), dimensions)
