"""Calling a user's objective and constraint functions, for one point at a time or for many."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.equalities import as_inequalities
from .._core.errors import InputError
from .._core.names import labels_of, match
from .._core.values import Floats
from .constraints import (
    ConstraintOrder,
    Constraints,
    Names,
    has_booleans,
    joined_names,
    of_one_point,
    of_vectorized,
)
from .forms import by_rows, is_failed
from .returns import Output, by_label, read_batch, read_objectives
from .values import Failure, Receiver, Values


@dataclass
class FunctionCalls:
    """Each function gets its own copy of the points, and what it returns is copied at once."""

    problem: Any  # for its `function`, `vectorized`, `constrained` and `objective_names`
    designs: Designs
    constraints: Callable[[Any], Any] | bool | None
    equalities: Callable[[Any], Any] | None
    tolerance: Floats
    tolerance_names: tuple[str, ...]
    # Of the last output that was accepted: the sizes of f and g, and whether it had no extras.
    _form: tuple[int, int, bool] | None = None
    _g_order: ConstraintOrder = field(default_factory=ConstraintOrder)
    _h_order: ConstraintOrder = field(default_factory=ConstraintOrder)
    _names: Names = None  # of all the constraints

    def values(self, x: Floats) -> Values:
        """The values of all the rows. A function's exception is not caught."""
        if self.problem.vectorized:
            return self._vectorized(x)
        outputs = [self._output(design) for design in self.designs.from_rows(x)]
        f = [None if output is None else output.f for output in outputs]
        g = [None if output is None else output.g for output in outputs]
        values = read_batch(f, g if self.problem.constrained else None, None)
        values.constraint_names = self._names
        return values

    def in_turn(self, x: Floats, rows: slice, receive: Receiver, until: float = math.inf) -> None:
        """Call for one point after another, `until` then. To stop at a failure, `receive` raises.

        Outputs of the form that was last accepted are received together. Any other is received
        alone and at once, so that a mistake in its shape costs one evaluation.
        """
        designs, start = self.designs.from_rows(x), rows.start
        waiting: list[Output] = []  # the rows from `start`
        for row in range(rows.start, rows.stop):
            if until != math.inf and monotonic() >= until:
                break
            try:
                output = self._output(designs[row - rows.start])
            except (Exception, KeyboardInterrupt) as error:
                if waiting:
                    receive(slice(start, row), _stacked(waiting, self._names))
                receive(slice(row, row + 1), Failure.of(error))
                start, waiting = row + 1, []
                continue
            form = None if output is None else (output.f.size, output.g.size, not output.extras)
            if output is not None and form == self._form:
                waiting.append(output)
                continue
            if waiting:
                receive(slice(start, row), _stacked(waiting, self._names))
            alone = Values(None) if output is None else _stacked([output], self._names)
            receive(slice(row, row + 1), alone)
            start, waiting = row + 1, []
            if form is not None:
                self._form = form
        if waiting:
            receive(slice(start, start + len(waiting)), _stacked(waiting, self._names))

    def _output(self, design: Any) -> Output | None:
        """None if the point failed. It takes over `design`."""
        problem = self.problem
        if not problem.constrained:
            return read_objectives(problem.function(design), problem.objective_names)
        objectives, constraints = self._split(problem.function(design.copy()))
        if (output := read_objectives(objectives, problem.objective_names)) is None:
            return None
        if callable(self.constraints):
            constraints = self.constraints(design.copy())
        if (g := of_one_point(constraints)) is None:
            return None
        h = None
        if self.equalities is not None and (h := of_one_point(self.equalities(design))) is None:
            return None
        output.g, output.boolean = self._joined(g, h), has_booleans(constraints)
        return output

    def _vectorized(self, x: Floats) -> Values:
        objectives, constraints = self._split(self.problem.function(self.designs.by_name(x)))
        values = read_batch(by_rows(objectives, len(x)), None, self.problem.objective_names)
        if values.f is None or not self.problem.constrained:
            return values
        if callable(self.constraints):
            constraints = self.constraints(self.designs.by_name(x))
        if self.constraints in (None, False):
            g = Constraints(np.empty((len(x), 0)))
        else:
            g = of_vectorized(constraints, len(x))
        h = None
        if self.equalities is not None:
            h = of_vectorized(self.equalities(self.designs.by_name(x)), len(x))
        joined = self._joined(g, h)
        return Values(values.f, joined, values.extras, has_booleans(constraints), self._names)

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


def _stacked(outputs: list[Output], constraint_names: Names) -> Values:
    """Outputs of one form: their sizes, and whether they have extras."""
    first = outputs[0]
    alone = first is outputs[-1]  # as at every step of a steady-state run
    values = Values(first.f[None] if alone else np.array([output.f for output in outputs]))
    if first.g.size:
        values.g = np.array([output.g for output in outputs])
        values.constraint_names = constraint_names
        values.boolean = any(output.boolean for output in outputs)
    if first.extras is not None:
        values.extras = [output.extras for output in outputs]
    return values
