"""Evaluating a batch: whole or point by point, here or on workers, through the log."""

import os
import uuid
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import takewhile
from typing import Any

import numpy as np

from .._core.errors import EvaluationError, InputError
from .._core.space import space_of
from .._core.values import Bools, Floats, Ints
from .calls import Raised, attempt, attempt_in_worker, point_caller, receive
from .executors import ExecutorWorkers
from .log import Log
from .outcomes import Outcomes
from .pickling import pickle_with_code
from .pool import Pool, WorkerLost, WorkersFailed
from .returns import FAILED, Point, Values


class Evaluator:
    def __init__(
        self, problem: Any, jobs: int, executor: Executor | None, timeout: float | None,
        skip_errors: bool, log: Log | None, cleanup: ExitStack,
    ) -> None:  # fmt: skip
        self._problem, self._space = problem, space_of(problem)
        self._skip_errors, self._log = skip_errors, log
        self._together = getattr(problem, "vectorized", True) and timeout is None
        self._shares = jobs if executor is None else os.cpu_count() or 1
        self._workers: Pool | ExecutorWorkers | None = None
        self._pickled: bytes | None = None
        if executor is not None:
            self._workers = ExecutorWorkers(executor)
            self._pickled = None if isinstance(executor, ThreadPoolExecutor) else _packed(problem)
        elif jobs > 1 or timeout is not None:
            self._workers = cleanup.enter_context(Pool(jobs, timeout, (receive, _packed(problem))))
        direct = self._workers is None and log is None
        self._whole = direct and self._together
        self._one = point_caller(problem) if direct else None
        self._points: list[Point | None] = []
        self._split = -1  # the batch that has failed as a whole
        self.first_skipped: Raised | WorkerLost | None = None

    def __call__(self, x: Floats, first: int, outcomes: Outcomes) -> Values:
        """The values of `x`, whose first row is evaluation number `first` of the run."""
        self._x, self._first, self._outcomes = x, first, outcomes
        self._points = [None] * len(x)
        if self._one is not None and outcomes.constraints is not None:
            return self._in_turn(x, outcomes)
        if self._whole:
            outcome = attempt(self._problem, x)
            if isinstance(outcome, Values) and outcome.f is not None:
                return outcomes.shaped(len(x), outcome)
            self._take(np.arange(len(x)), outcome)
        else:
            for row, point in self._log.replay(first, x) if self._log else ():
                self._points[row] = self._checked(point)
        while rows := [row for row, point in enumerate(self._points) if point is None]:
            self._work(np.array(rows))
        return outcomes.gathered(self._points)

    def partial(self) -> tuple[Values, Bools]:
        """The batch as far as it has come, with NaN for the rest, and which rows are done."""
        done = np.array([point is not None for point in self._points])
        return self._outcomes.gathered(self._points), done

    def _in_turn(self, x: Floats, outcomes: Outcomes) -> Values:
        """What `_work` would do for a plain function, with little overhead for each point."""
        one, points, m, usual = self._one, self._points, len(outcomes.names), True
        assert one is not None
        copies = self._space._points(x)
        for row in range(len(x)):
            try:
                f, g, extras, _ = found = one(copies[row])
            except InputError:
                raise
            except Exception as error:
                self._failed(row, Raised.of(error))
                usual = False
                continue
            if f is None or len(f) != m or g is not None or extras is not None:
                found, usual = self._checked(found), False
            points[row] = found
        if not usual:
            return outcomes.gathered(points)
        return Values(f[None] if len(points) == 1 else np.array([p[0] for p in points]))  # type: ignore[index]

    def _work(self, rows: Ints) -> None:
        """After an error nothing new starts, but what is under way is waited for and kept."""
        together = self._together and self._split != self._first
        parts = np.array_split(rows, min(self._shares, len(rows)) if together else len(rows))
        errors: list[Exception] = []
        try:
            with closing(self._attempts(takewhile(lambda _: not errors, parts))) as attempts:  # type: ignore[type-var]
                for part, outcome in attempts:
                    try:
                        self._take(part, outcome)
                    except (EvaluationError, InputError) as error:
                        errors.append(error)
        except WorkersFailed as error:
            raise EvaluationError(f"{error}; no point is to blame") from error
        if errors:
            raise errors[0]

    def _attempts(
        self, parts: Iterator[Ints]
    ) -> Iterator[tuple[Ints, Values | Raised | WorkerLost]]:
        if self._workers is None:
            return ((part, attempt(self._problem, self._x[part])) for part in parts)
        return self._workers.results(self._call, parts)

    def _call(self, rows: Ints) -> tuple[Any, ...]:
        if isinstance(self._workers, Pool):
            return attempt_in_worker, self._x[rows]
        if self._pickled is None:
            return attempt, self._problem, self._x[rows]
        return attempt_in_worker, self._x[rows], self._pickled, uuid.uuid4().hex

    def _take(self, rows: Ints, outcome: Values | Raised | WorkerLost) -> None:
        if len(rows) > 1 and (not isinstance(outcome, Values) or outcome.f is None):
            self._split = self._first  # go through this batch singly, to find who is to blame
        elif not isinstance(outcome, Values):
            self._failed(int(rows[0]), outcome)
        else:
            f, g, extras, _ = self._outcomes.shaped(len(rows), outcome)
            for k, row in enumerate(rows.tolist()):
                point = (None if f is None else f[k], None if g is None else g[k])
                self._points[row] = (*point, extras[k] if extras else None, False)
            if self._log:
                self._log.append(self._first + rows, self._x[rows], [self._points[r] for r in rows])

    def _checked(self, point: Point) -> Point:
        f, g, _, boolean = point
        if f is None:
            return FAILED
        values = Values(f[None], None if g is None else g[None], None, boolean)
        return FAILED if self._outcomes.shaped(1, values).f is None else point

    def _failed(self, row: int, failure: Raised | WorkerLost) -> None:
        if not self._skip_errors:
            point = self._space._points(self._x[[row]])[0]
            what = (
                failure.reason
                if isinstance(failure, WorkerLost)
                else f"the problem raised {failure.text}"
            )
            error = EvaluationError(
                f"{what} at x = {point if isinstance(point, dict) else point.tolist()}; "
                "on_error='skip' would count it as a failed point"
            )
            error.x = point
            raise error from (failure.cause() if isinstance(failure, Raised) else None)
        self.first_skipped = self.first_skipped or failure
        self._points[row] = FAILED
        if self._log:
            self._log.append(np.array([self._first + row]), self._x[[row]], [FAILED], failure[0])


def _packed(problem: Any) -> bytes:
    try:
        return pickle_with_code(problem)
    except Exception as error:
        raise InputError(
            f"the problem cannot be sent to other processes ({error}); pass "
            "executor=ThreadPoolExecutor(), or open such resources inside the function"
        ) from error
