"""Calling a problem, so that whatever happens comes back as a value."""

import math
from collections.abc import Iterable
from typing import Any

from .._core.values import Floats
from .._trials.failure import Failure
from .._trials.returns import read_values
from .._trials.trials import Trials
from .function import function_of


class Caller:
    """Calls one problem.

    Attributes:
        vectorized: it takes many points in one call, and so they fail together.
        is_elementwise: it is a function of one point, which `results` can call for many.
    """

    def __init__(self, problem: Any) -> None:
        self._problem, self._function = problem, function_of(problem)
        self.vectorized = bool(getattr(problem, "vectorized", True))
        self.is_elementwise = self._function is not None and not self.vectorized

    def results(
        self, points: Trials, deadline: float = math.inf, interval: float = math.inf
    ) -> Iterable[Trials]:
        """The points with their values or their failure. The times are for `elementwise`."""
        if self._function is not None and self.is_elementwise:
            return self._function.elementwise(points, deadline, interval)
        try:
            return (self._called(points),)
        except (Exception, KeyboardInterrupt) as error:
            return (Trials(points.x, points.numbers, failure=Failure.of(error)),)

    def values(self, x: Floats) -> Trials:
        """Of one row, or of many if it is `vectorized`. The problem's exception is raised."""
        return self._called(Trials(x))

    def _called(self, points: Trials) -> Trials:
        if self._function is not None:
            return self._function.values(points)
        returned = self._problem.evaluate(points.x.copy())
        is_pair = isinstance(returned, tuple) and len(returned) == 2
        f, g = returned if is_pair else (returned, None)
        return read_values(points, f, g, getattr(self._problem, "objective_names", None))
