"""A user's function as a problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.equalities import checked_tolerance
from .._core.errors import InputError
from .._core.names import entry, labels_of
from .._core.space import Space, Which, designs_of, rows_of
from .._core.values import Floats
from .._core.variables import Variable
from .._trials.trials import Trials
from .function_calls import FunctionCalls


class FunctionProblem(Space):
    """A function and its variables.

    Args:
        function: takes one point, and returns its objectives: a list, or a dictionary whose other
            keys are kept as extras. None or NaN marks a failure.
        vectorized: the functions take k points at once, and return (k, m). With `variables`, the
            points are one dictionary of arrays, in which a permutation's is (k, items).
        constraints: values that must be <= 0: a second function of the same kind, or True if
            `function` returns (objectives, constraints).
        equalities: a function whose values must be within `tolerance` of 0.
        tolerance: one number, or one for each equality: in order, or by name.
        version: the problem's cache key, when a log or a study is resumed. Change it whenever
            something that moea-kit cannot see, such as a simulator, changes.
        lower, upper, variables, variable_names, objective_names, integer, maximize, repair,
            allowed: as for `Space`.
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
        tolerance: ArrayLike | Mapping[str, float] = 1e-4,
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        integer: Which = False,
        maximize: Which = False,
        repair: Callable[[Any], Any] | None = None,
        allowed: Callable[[Any], Any] | None = None,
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
            lower,
            upper,
            variables=variables,
            variable_names=variable_names,
            objective_names=objective_names,
            integer=integer,
            maximize=maximize,
            repair=repair,
            allowed=allowed,
        )
        self.function, self.vectorized, self.version = function, vectorized, version
        self._constraints, self._equalities = constraints, equalities
        labels = labels_of(tolerance) or []
        self._tolerance = checked_tolerance([entry(tolerance, n) for n in labels] or tolerance)
        self._tolerance_names = tuple(map(str, labels))
        self.constrained = constraints not in (None, False) or equalities is not None

    def evaluate(self, x: Any) -> Floats | tuple[Floats, Floats]:
        """The objectives (k, m) of k points, and the constraints if there are any.

        `x` is k dictionaries, or an array (k, n) as in `Result.x`.
        """
        designs, rows = designs_of(self), rows_of(x, self)
        if rows.shape[1:] != self.lower.shape:
            raise InputError(f"expected points of shape (k, {len(self.lower)}), not {rows.shape}")
        values = _calls_of(self).values(Trials(designs.on_steps_and_in_order(rows)))
        f = values.f
        if f is None:
            m = 2 if self.objective_names is None else len(self.objective_names)
            f = np.full((len(rows), m), np.nan)
        if not self.constrained:
            return f
        return f, np.full((len(rows), 1), np.nan) if values.g is None else values.g


def function_of(problem: Any) -> FunctionCalls | None:
    """How to call the functions of a `FunctionProblem` that has not changed its `evaluate`.

    Going to them directly keeps the extras, and the points that are done when one fails.
    """
    is_plain = getattr(problem.evaluate, "__func__", None) is FunctionProblem.evaluate
    return _calls_of(problem) if is_plain and isinstance(problem, FunctionProblem) else None


def _calls_of(problem: FunctionProblem) -> FunctionCalls:
    return FunctionCalls(
        problem,
        designs_of(problem),
        problem._constraints,
        problem._equalities,
        problem._tolerance,
        problem._tolerance_names,
    )
