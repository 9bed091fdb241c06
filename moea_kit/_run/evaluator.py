"""Evaluating a batch: whole or point by point, here or on an executor, through the log."""

import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from functools import lru_cache
from itertools import takewhile
from typing import Any

import numpy as np

from .._core.errors import EvaluationError, InputError
from .._core.values import Bools, Floats, Ints
from .._recipes.user_code import pack
from .log import Log
from .outcomes import Outcomes
from .workers import as_finished

Values = tuple[Floats, Floats | None]


class Evaluator:
    def __init__(
        self,
        problem: Any,
        executor: Executor | None,
        workers: int | None,
        skip_errors: bool,
        log: Log | None,
    ) -> None:
        self._problem, self._executor, self._workers = problem, executor, workers
        self._skip_errors, self._log = skip_errors, log
        self._vectorized = getattr(problem, "vectorized", True)
        self._whole = self._vectorized and executor is None and log is None
        self._finished: list[tuple[Ints, Values | None]] = []
        self.first_skipped: Exception | None = None
        if executor is not None and not isinstance(executor, ThreadPoolExecutor):
            try:
                self._problem = pack(problem)
            except Exception as error:
                raise InputError(
                    f"the problem cannot be sent to other processes ({error}); pass "
                    "executor=ThreadPoolExecutor(), or open such resources inside the function"
                ) from error

    def __call__(self, x: Floats, first: int, outcomes: Outcomes) -> Values:
        """The values of `x`, whose first row is evaluation number `first` of the run."""
        self._finished, self._x, self._first, self._outcomes = [], x, first, outcomes
        if self._whole:
            try:
                values = _evaluate(self._problem, x)
            except Exception as error:
                self._failed(np.arange(len(x)), error)
            else:
                return outcomes.shaped(len(x), *values)
        else:
            self._work(np.flatnonzero(~self._replay()))
        return self.partial()[:2]

    def partial(self) -> tuple[Floats, Floats | None, Bools]:
        """The batch as far as it has come, with NaN for the rest, and which rows are done."""
        count, done = len(self._x), np.zeros(len(self._x), np.bool_)
        f = np.full((count, len(self._outcomes.names) or 2), np.nan)
        g = None
        for rows, values in self._finished:
            done[rows] = True
            if values is not None:
                f[rows] = values[0]
                if values[1] is not None:
                    g = np.full((count, values[1].shape[1]), np.nan) if g is None else g
                    g[rows] = values[1]
        return f, g, done

    def _replay(self) -> Bools:
        known = np.zeros(len(self._x), np.bool_)
        for row, f, g in self._log.replay(self._first, self._x) if self._log else ():
            values = (
                None if f is None else self._outcomes.shaped(1, [f], None if g is None else [g])
            )
            self._finished.append((np.array([row]), values))
            known[row] = True
        return known

    def _work(self, rows: Ints) -> None:
        if not len(rows):
            return
        shares = 1 if self._executor is None else self._workers or os.cpu_count() or 1
        parts = np.array_split(rows, min(shares, len(rows)) if self._vectorized else len(rows))
        errors: list[Exception] = []
        # After an error nothing new starts, but what is already under way is waited for and kept.
        for part, outcome in self._outcomes_of(takewhile(lambda _: not errors, parts), len(parts)):
            try:
                self._attempt(part, outcome)
            except (EvaluationError, InputError) as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def _outcomes_of(
        self, parts: Iterator[Ints], count: int
    ) -> Iterator[tuple[Ints, Callable[[], Any]]]:
        if self._executor is None:
            for part in parts:
                yield part, lambda: _evaluate(self._problem, self._x[part])  # noqa: B023
            return
        window = self._workers or count
        for part, future in as_finished(
            self._executor, lambda part: (_evaluate, self._problem, self._x[part]), parts, window
        ):
            yield part, future.result

    def _attempt(self, rows: Ints, outcome: Callable[[], Any]) -> None:
        try:
            values = outcome()
        except Exception as error:
            self._failed(rows, error)
        else:
            self._record(rows, self._outcomes.shaped(len(rows), *values))

    def _failed(self, rows: Ints, error: Exception) -> None:
        if isinstance(error, InputError):
            raise error
        if isinstance(error, BrokenExecutor):
            raise EvaluationError(f"a worker process died while evaluating: {error}") from error
        if len(rows) > 1:  # find the point that is to blame
            for row in rows[:, None]:
                for part, outcome in self._outcomes_of(iter([row]), 1):
                    self._attempt(part, outcome)
        elif self._skip_errors:
            self.first_skipped = self.first_skipped or error
            self._record(rows, None, f"{type(error).__name__}: {error}")
        else:
            failure = EvaluationError(
                f"the problem raised {type(error).__name__}: {error} at x = "
                f"{self._x[rows[0]].tolist()}; on_error='skip' would count it as a failed point"
            )
            failure.x = self._x[rows[0]].copy()
            raise failure from error

    def _record(self, rows: Ints, values: Values | None, error: str | None = None) -> None:
        self._finished.append((rows, values))
        if self._log:
            self._log.append(self._first + rows, self._x[rows], values, error)


def _evaluate(problem: Any, x: Floats) -> tuple[Any, Any]:
    problem = _unpacked(problem) if isinstance(problem, bytes) else problem
    return split(problem.evaluate(x.copy()))


def split(returned: Any) -> tuple[Any, Any]:
    """What `evaluate` returned, as objectives and constraints."""
    return returned if isinstance(returned, tuple) and len(returned) == 2 else (returned, None)


_unpacked = lru_cache(maxsize=1)(pickle.loads)
