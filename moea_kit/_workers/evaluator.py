"""Evaluating points. The path is the same for every problem, whoever does the calling."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from .._core.errors import EvaluationError
from .._core.space import designs_of, space_of
from .._trials.failure import Failure, MissingOutput
from .._trials.trials import Trials
from .calls import Caller
from .workers import ThisProcess, Workers


class Evaluator:
    """It splits points into jobs for the `workers`, and decides what a failure means."""

    def __init__(self, problem: Any, workers: Workers, skip_errors: bool) -> None:
        self._designs = designs_of(space_of(problem))
        self.workers, self._skip_errors = workers, skip_errors
        self.first_skipped: Failure | None = None
        caller = Caller(problem)
        self._shares = math.inf  # a job for each point
        self._vectorized = caller.vectorized and workers.timeout is None  # a limit is for one point
        if self._vectorized or (caller.is_elementwise and isinstance(workers, ThisProcess)):
            self._shares = workers.count

    def results(self, points: Trials, deadline: float = math.inf) -> Iterator[Trials]:
        """The points with their values, as they finish. No call starts after the `deadline`."""
        jobs = [points] if self._shares == 1 else _split(points, self._shares)
        return self.results_of(jobs, deadline)

    def results_of(self, started: Iterable[Trials], deadline: float = math.inf) -> Iterator[Trials]:
        """The same for jobs, of which the next is taken only when there is room for it."""
        while started:
            jobs: list[Trials] = []
            for trials in self.workers.results(started, deadline):
                if trials.f is not None:
                    yield trials
                elif trials.failure is not None and trials.failure.ends_run:
                    self._fail(trials.failure.exception())
                elif self._vectorized and len(trials) > 1:  # to find which of them is to blame
                    jobs += _split(trials, math.inf)
                elif trials.failure is None or self._skip_errors:
                    self.first_skipped = self.first_skipped or trials.failure
                    yield trials
                else:
                    self._fail(self._error_at(trials, trials.failure))
            started = jobs

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, Exception):
            raise error
        self.workers.fail(error)

    def _error_at(self, trial: Trials, failure: Failure) -> BaseException:
        cause = None if failure.error is None else failure.exception()  # or its worker was lost
        if isinstance(cause, MissingOutput):
            return cause
        point = self._designs.from_rows(trial.x)[0]
        what = failure.text if cause is None else f"the problem raised {failure.text}"
        error = EvaluationError(
            f"{what} at x = {point if isinstance(point, dict) else point.tolist()}; "
            "on_error='skip' would count it as a failed point"
        )
        error.x, error.__cause__ = point, cause
        return error


def _split(points: Trials, most: float) -> list[Trials]:
    """Into at most so many jobs, none of them empty, sized as by `np.array_split`."""
    shares = int(min(most, len(points)))
    size, larger = divmod(len(points), shares)
    ends = [k * size + min(k, larger) for k in range(shares + 1)]
    return [Trials(points.x[a:b], points.numbers[a:b]) for a, b in pairwise(ends)]
