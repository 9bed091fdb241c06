"""Evaluating a batch. The path is the same for every problem, whoever does the calling.

The log gives the values that it has. The other rows are split into jobs, and the workers call
the problem for each. What comes back is checked, kept in the batch, and appended to the log.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from time import monotonic
from typing import Any

from .._core.errors import EvaluationError
from .._core.space import designs_of, space_of
from .batch import Batch
from .calls import Caller
from .log import Log
from .outcomes import Outcomes
from .values import Failure, MissingOutput, Values
from .workers import ThisProcess, Workers

# Shows how far a batch has got, and returns when it is worth calling again, by `monotonic`.
Watch = Callable[[Batch], float]

QUICK = 0.05  # seconds: within such a batch, it is not worth looking at the clock for each call


class Evaluator:
    def __init__(self, problem: Any, workers: Workers, log: Log | None, skip_errors: bool) -> None:
        self._designs = designs_of(space_of(problem))
        self._workers, self._log, self._skip_errors = workers, log, skip_errors
        caller = Caller(problem)
        # A time limit is for one point, and a log must have each point as soon as it is done.
        self._vectorized = caller.vectorized and workers.timeout is None
        self._in_turn = caller.in_turn and isinstance(workers, ThisProcess) and log is None
        self._is_slow = True  # as the last batch was, if it is watched
        self.first_skipped: Failure | None = None

    def evaluate(
        self,
        batch: Batch,
        outcomes: Outcomes,
        deadline: float = math.inf,
        watch: Watch | None = None,
    ) -> None:
        """Fill in `batch`, but start no call after the `deadline`, which is by `monotonic`.

        If this raises, `batch` has all the values that came in.
        """
        self._batch, self._outcomes, self._watch = batch, outcomes, watch
        if self._log is not None:
            for row, values in self._log.replay(batch.first, batch.x):
                batch.add(slice(row, row + 1), outcomes.checked(1, values))
        began = 0.0 if watch is None else monotonic()
        while batch.missing and (deadline == math.inf or monotonic() < deadline):
            until = deadline
            if watch is not None and self._in_turn and self._is_slow:
                until = min(until, watch(batch))  # the values come together, so it must pause
            self._workers.run(batch.x, self._jobs(batch), self._receive, until)
        self._is_slow = watch is not None and monotonic() - began > QUICK

    def _jobs(self, batch: Batch) -> list[slice]:
        """The rows that have no values yet: a share for each worker, or else one row a job."""
        gaps = [slice(0, batch.size)] if batch.missing == batch.size else batch.gaps()
        if self._vectorized and not batch.one_by_one:
            shares = self._workers.count
        elif self._in_turn:
            shares = 1
        else:
            shares = batch.size
        return gaps if shares == 1 else [job for gap in gaps for job in _split(gap, shares)]

    def _receive(self, rows: slice, outcome: Values | Failure) -> None:
        batch, count = self._batch, rows.stop - rows.start
        if isinstance(outcome, Failure):
            values, failure = Values(None), outcome
        else:
            values, failure = outcome, None
        if failure is not None and failure.ends_run:
            raise failure.exception()
        if values.f is None and self._vectorized and count > 1:
            batch.one_by_one = True  # to find which of them is to blame
            return
        if failure is not None:
            self._skip_or_raise(rows.start, failure)
        values = self._outcomes.checked(count, values)
        batch.add(rows, values)
        if self._log is not None and not (failure and failure.signalled):
            self._log.append(batch.first + rows.start, batch.x[rows], values, failure)
        if self._watch is not None:
            self._watch(batch)

    def _skip_or_raise(self, row: int, failure: Failure) -> None:
        if self._skip_errors:
            self.first_skipped = self.first_skipped or failure
            return
        if failure.error is not None and isinstance(missing := failure.exception(), MissingOutput):
            raise missing
        point = self._designs.from_rows(self._batch.x[[row]])[0]
        what = failure.text if failure.error is None else f"the problem raised {failure.text}"
        error = EvaluationError(
            f"{what} at x = {point if isinstance(point, dict) else point.tolist()}; "
            "on_error='skip' would count it as a failed point"
        )
        error.x = point
        if failure.error is None:  # its worker was lost
            raise error
        raise error from failure.exception()


def _split(rows: slice, shares: int) -> list[slice]:
    """Into at most `shares` parts, none of them empty, sized as by `np.array_split`."""
    count = rows.stop - rows.start
    shares = min(shares, count)
    size, larger = divmod(count, shares)
    ends = [rows.start + k * size + min(k, larger) for k in range(shares + 1)]
    return [slice(start, stop) for start, stop in pairwise(ends)]
