"""Calling a user's objective and constraint functions, for one point at a time or for many."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.equalities import as_inequalities
from .._core.errors import InputError
from .._core.names import labels_of, match
from .._core.values import Floats, zeros
from .._trials.constraints import (
    ConstraintOrder,
    Constraints,
    has_booleans,
    joined_names,
    of_one_point,
    of_vectorized,
)
from .._trials.failure import Failure
from .._trials.forms import by_rows, is_failed
from .._trials.returns import by_label, read_objectives, read_values
from .._trials.trials import Extras, Names, Trials

_NO_CONSTRAINTS = zeros(0)


@dataclass
class FunctionCalls:
    """Each function gets its own copy of the points, and what it returns is copied at once."""

    problem: Any  # for its `function`, `vectorized`, `constrained` and `objective_names`
    designs: Designs
    constraints: Callable[[Any], Any] | bool | None
    equalities: Callable[[Any], Any] | None
    tolerance: Floats
    tolerance_names: tuple[str, ...]
    # Of the last values that were accepted: the sizes of f and g, and whether they had no extras.
    _form: tuple[int, int, bool] | None = None
    _g_order: ConstraintOrder = field(default_factory=ConstraintOrder)
    _h_order: ConstraintOrder = field(default_factory=ConstraintOrder)
    _names: Names = None  # of all the constraints
    _has_booleans: bool = False  # whether one of those has been True or False

    def values(self, points: Trials) -> Trials:
        """The values of all the points. A function's exception is not caught."""
        if self.problem.vectorized:
            return self._vectorized(points)
        rows = [self._call(design) for design in self.designs.from_rows(points.x)]
        f, g = [row[0] for row in rows], [None if row[0] is None else row[1] for row in rows]
        trials = read_values(points, f, g if self.problem.constrained else None, None)
        trials.constraint_names = self._names
        return trials

    def elementwise(self, points: Trials, deadline: float, interval: float) -> Iterator[Trials]:
        """Call for one point after another, but for none after the `deadline`, by `monotonic`.

        Values of the form that was last accepted are yielded together, every `interval` seconds.
        Any others are yielded alone and at once, so that a mistake in their shape costs one call.
        """
        designs, count = self.designs.from_rows(points.x), len(points.x)
        is_timed = deadline != math.inf or interval != math.inf
        due = monotonic() + interval if is_timed else math.inf
        start = 0
        waiting: list[Any] = []  # the values of the rows from `start`
        for row in range(count):
            if is_timed:
                if waiting and monotonic() >= due:
                    yield self._stacked(points, start, waiting)
                    start, waiting, due = row, [], monotonic() + interval
                if monotonic() >= deadline:
                    break
            try:
                values, failure = self._call(designs[row]), None
            except (Exception, KeyboardInterrupt) as error:
                values, failure = (None, _NO_CONSTRAINTS, None), Failure.of(error)
            f, g, extras = values
            form = None if f is None else (f.size, g.size, not extras)
            if form is not None and form == self._form:
                waiting.append(values)
                continue
            if waiting:
                yield self._stacked(points, start, waiting)
            if form is None:
                yield replace(points.take([row]), failure=failure)
            else:
                yield self._stacked(points, row, [values])
                self._form = form
            start, waiting = row + 1, []
        if waiting:
            yield self._stacked(points, start, waiting)

    def _call(self, design: Any) -> tuple[Floats | None, Floats, Extras | None]:
        """Its objectives, or None if it failed; its constraints; and its extras."""
        problem = self.problem
        if not problem.constrained:
            f, extras = read_objectives(problem.function(design), problem.objective_names)
            return f, _NO_CONSTRAINTS, extras
        failed = None, _NO_CONSTRAINTS, None
        objectives, constraints = self._split(problem.function(design.copy()))
        f, extras = read_objectives(objectives, problem.objective_names)
        if f is None:
            return failed
        if callable(self.constraints):
            constraints = self.constraints(design.copy())
        if (g := of_one_point(constraints)) is None:
            return failed
        h = None
        if self.equalities is not None and (h := of_one_point(self.equalities(design))) is None:
            return failed
        self._has_booleans = self._has_booleans or has_booleans(constraints)
        return f, self._joined(g, h), extras

    def _stacked(self, points: Trials, start: int, rows: list[Any]) -> Trials:
        """The points from `start`, with what `_call` gave for them, which is all of one form."""
        f, g, extras = zip(*rows, strict=True)
        x, numbers, stop = points.x, points.numbers, start + len(rows)
        if len(rows) < len(x):
            x, numbers = x[start:stop], numbers[start:stop]
        trials = Trials(x, numbers, np.array(f), None, extras if extras[0] else None)
        if g[0].size:
            trials.g, trials.constraint_names = np.array(g), self._names
            trials.has_booleans = self._has_booleans
        return trials

    def _vectorized(self, points: Trials) -> Trials:
        x, names = points.x, self.problem.objective_names
        objectives, constraints = self._split(self.problem.function(self.designs.by_name(x)))
        trials = read_values(points, by_rows(objectives, len(x)), None, names)
        if trials.f is None or not self.problem.constrained:
            return trials
        if callable(self.constraints):
            constraints = self.constraints(self.designs.by_name(x))
        if self.constraints in (None, False):
            g = Constraints(np.empty((len(x), 0)))
        else:
            g = of_vectorized(constraints, len(x))
        h = None
        if self.equalities is not None:
            h = of_vectorized(self.equalities(self.designs.by_name(x)), len(x))
        trials.g = self._joined(g, h)
        trials.constraint_names, trials.has_booleans = self._names, has_booleans(constraints)
        return trials

    def _joined(self, g: Constraints, h: Constraints | None) -> Floats:
        """The inequalities, then the equalities as inequalities."""
        g = Constraints(self._g_order.aligned(*g), self._g_order.names)
        if h is None:
            self._names = g.names
            return g.g
        h = Constraints(self._h_order.aligned(*h), self._h_order.names)
        self._names = joined_names(g, h)
        tolerance = self.tolerance
        if h.names and self.tolerance_names:
            tolerance = tolerance[match(h.names, self.tolerance_names, "tolerances")]
        return np.concatenate([g.g, as_inequalities(h.g, tolerance)], axis=-1)

    def _split(self, returned: Any) -> tuple[Any, Any]:
        """The objectives, and any constraints that the same function returned."""
        if self.constraints is not True or is_failed(returned):
            return returned, ()
        if not isinstance(returned, tuple | list) or len(returned) != 2:
            if self.problem.objective_names and labels_of(returned) is not None:
                by_label(returned, self.problem.objective_names)  # it may hold only a status
            raise InputError(
                "with constraints=True the function must return (objectives, constraints), "
                f"not {returned!r}"
            )
        return returned[0], returned[1]
