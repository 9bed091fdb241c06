"""Calling a problem, so that whatever happens comes back as a value."""

import math
from collections.abc import Callable
from typing import Any

from .._core.values import Floats
from .function import function_of
from .returns import read_batch
from .values import Failure, Receiver, Values

Answers = list[tuple[slice, Values | Failure]]


class Caller:
    """Calls one problem.

    Attributes:
        vectorized: it takes many points in one call, and so they fail together.
        call: evaluates points, which are some rows of a batch, and hands what comes of them to a
            `Receiver`. If they take several calls, none starts after a time, by `monotonic`.
        in_turn: it is a function of one point, which `call` can call for many.
    """

    def __init__(self, problem: Any) -> None:
        self._problem, self._function = problem, function_of(problem)
        self.vectorized = bool(getattr(problem, "vectorized", True))
        self.in_turn = False
        self.call: Callable[[Floats, slice, Receiver, float], None] = self._at_once
        if self._function is not None and not self.vectorized:
            self.in_turn, self.call = True, self._function.in_turn

    def answers(self, x: Floats, rows: slice) -> Answers:
        """What `call` finds, as a list, for a caller that is elsewhere."""
        answers: Answers = []
        self.call(x, rows, lambda *answer: answers.append(answer), math.inf)
        return answers

    def values(self, x: Floats) -> Values:
        """Of one row, or of many if it is `vectorized`. The problem's exception is raised."""
        if self._function is not None:
            return self._function.values(x)
        returned = self._problem.evaluate(x.copy())
        is_pair = isinstance(returned, tuple) and len(returned) == 2
        f, g = returned if is_pair else (returned, None)
        return read_batch(f, g, getattr(self._problem, "objective_names", None))

    def _at_once(self, x: Floats, rows: slice, receive: Receiver, until: float) -> None:
        try:
            outcome: Values | Failure = self.values(x)
        except (Exception, KeyboardInterrupt) as error:
            outcome = Failure.of(error)
        receive(rows, outcome)
