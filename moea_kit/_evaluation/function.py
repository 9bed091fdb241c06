"""A user's function as a problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.equalities import as_inequalities, checked_tolerance
from .._core.errors import InputError
from .._core.numbers import as_numbers
from .._core.space import Space, Which
from .._core.values import Floats
from .._core.variables import Variable
from .returns import (
    FAILED,
    FLOAT,
    Point,
    Values,
    gave_up,
    has_booleans,
    read_batch,
    read_constraints,
    read_objectives,
)

_PLAIN = frozenset([list, tuple, np.ndarray])


class FunctionProblem(Space):
    """A function and its variables.

    Args:
        function: takes one point, and returns its objectives: a list, or a dictionary whose other
            keys are kept as extras. None or NaN marks a failure.
        vectorized: the functions take k points at once, and return (k, m). With `variables`, the
            points are one dictionary of arrays.
        constraints: values that must be <= 0: a second function of the same kind, or True if
            `function` returns (objectives, constraints).
        equalities: a function whose values must be within `tolerance` of 0.
        tolerance: one number, or one for each equality.
        version: vouches for the problem when a log or a study is resumed. Change it whenever
            something that moea-kit cannot see, such as a simulator, changes.
        lower, upper, variables, variable_names, objective_names, integer, maximize, repair: as
            for `Space`.
    """

    def __init__(
        self,
        function: Callable[[Any], Any],
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        variables: Mapping[str, Variable] | None = None,
        vectorized: bool = False,
        constraints: Callable[[Any], Any] | bool | None = None,
        equalities: Callable[[Any], Any] | None = None,
        tolerance: ArrayLike = 1e-4,
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        integer: Which = False,
        maximize: Which = False,
        repair: Callable[[Any], Any] | None = None,
        version: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"the first argument must be a function, not {function!r}")
        if not (constraints is None or isinstance(constraints, bool) or callable(constraints)):
            raise InputError(
                "constraints must be one function that returns all their values, or True if the "
                f"objective function returns (objectives, constraints); got {constraints!r}"
            )
        if not (equalities is None or callable(equalities)):
            raise InputError(f"equalities must be one function, not {equalities!r}")
        super().__init__(
            lower, upper, variables=variables, variable_names=variable_names,
            objective_names=objective_names, integer=integer, maximize=maximize, repair=repair,
        )  # fmt: skip
        self.function, self.vectorized, self.version = function, vectorized, version
        self._constraints, self._equalities = constraints, equalities
        self._tolerance = checked_tolerance(tolerance)
        self.constrained = constraints not in (None, False) or equalities is not None

    def evaluate(self, x: Any) -> Floats | tuple[Floats, Floats]:
        """The objectives (k, m) of k points, and the constraints if there are any.

        `x` is an array (k, n), in which a choice is its place in the list, or k dictionaries.
        """
        designs = isinstance(x, Sequence) and len(x) and isinstance(x[0], Mapping)
        rows = self._rows(x) if designs else np.asarray(x, np.float64)
        if rows.shape[1:] != self.lower.shape:
            raise InputError(f"expected points of shape (k, {len(self.lower)}), not {rows.shape}")
        if self.vectorized:
            f, g, *_ = self._batch(rows)
        else:
            points = [self._point(point) for point in self._points(rows)]
            constraints = [point[1] for point in points] if self.constrained else None
            f, g, *_ = read_batch([point[0] for point in points], constraints, None)
        if f is None:
            f, g = np.full((len(rows), len(self.objective_names or "fg")), np.nan), None
        return (f, f[:, :1] if g is None else g) if self.constrained else f

    def _point(self, point: Any) -> Point:
        """Takes over `point`. Each function gets its own, and what it returns is copied at once."""
        if self.constrained:
            return self._constrained_point(point)
        value = self.function(point)
        if type(value) in _PLAIN:
            try:
                f = np.array(value)
                if f.dtype is FLOAT and f.ndim == 1:
                    return f, None, None, False
            except ValueError:  # it is ragged
                pass
        objectives, extras = read_objectives(value, self.objective_names)
        return objectives, None, extras, False

    def _constrained_point(self, point: Any) -> Point:
        value, g = self._pair(self.function(point.copy()))
        f, extras = read_objectives(value, self.objective_names)
        if f is None:
            return FAILED
        g = self._constraints(point.copy()) if callable(self._constraints) else g
        boolean, g = has_booleans(g), read_constraints(g)
        if g is not None and self._equalities is not None:
            h = read_constraints(self._equalities(point))
            g = None if h is None else np.concatenate([g, as_inequalities(h, self._tolerance)])
        return FAILED if g is None else (f, g, extras, boolean)

    def _batch(self, x: Floats) -> Values:
        value, g = self._pair(self.function(self._columns(x)))
        values = read_batch(_upright(value, len(x)), None, self.objective_names)
        if values.f is None or not self.constrained:
            return values
        g = self._constraints(self._columns(x)) if callable(self._constraints) else g
        parts = [self._table(g, x)] if self._constraints not in (None, False) else []
        if self._equalities is not None:
            h = self._table(self._equalities(self._columns(x)), x)
            parts.append(as_inequalities(h, self._tolerance))
        return values._replace(g=np.hstack(parts), boolean=has_booleans(g))

    def _pair(self, value: Any) -> tuple[Any, Any]:
        if self._constraints is not True or gave_up(value):
            return value, ()
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise InputError(
                "with constraints=True the function must return (objectives, constraints), "
                f"not {value!r}"
            )
        return value[0], value[1]

    def _columns(self, x: Floats) -> Any:
        if self._variables is None:
            return x.copy()
        designs, columns = self._points(x), {}
        for name in self._variables:
            values = [design[name] for design in designs]
            alike = len(set(map(type, values))) == 1 and np.isscalar(values[0])
            columns[name] = np.array(values) if alike else np.fromiter(values, object)
        return columns

    def _table(self, values: Any, x: Floats) -> Floats:
        values = tuple(values.values()) if isinstance(values, Mapping) else values
        table = as_numbers(_upright(values, len(x)), "constraints")
        if table.ndim not in (1, 2) or len(table) != len(x):
            raise InputError(f"expected constraints of shape ({len(x)}, c), but got {table.shape}")
        return table.reshape(len(x), -1)


def _upright(values: Any, count: int) -> Any:
    """A tuple of arrays can only mean one array for each column, even if it is square."""
    if type(values) is tuple and all(np.shape(column) == (count,) for column in values):
        return np.transpose(values)
    return values
