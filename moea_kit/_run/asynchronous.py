"""Driving a run with no batches: a worker that finishes gets its next point at once.

The calling thread serves the workers, and logs each value as it comes. A second thread makes points
ahead of need. The search belongs to that thread while it works, and gets the values afterwards.
"""

import math
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext, suppress
from time import monotonic, perf_counter

from .._core.errors import InputError
from .._display.progress import Bars
from .._trials.events import Asked, Told
from .._trials.trials import Trials
from .._workers.evaluator import Evaluator
from . import watch
from .run import Run
from .stopping import Stopping

DECAY = 0.7  # by which the expected time to make a batch falls, with each one that is quicker


class AsynchronousDrive:
    def __init__(
        self, run: Run, evaluator: Evaluator, stopping: Stopping, bars: Bars | None
    ) -> None:
        self._run, self._evaluator, self._stopping, self._bars = run, evaluator, stopping, bars
        self._thread = ThreadPoolExecutor(1, "moea-kit search")
        self._asking: Future[Trials] | None = None
        self._ready: deque[Trials] = deque()  # pending points that no worker has yet, one in each
        self._held: list[Trials] = []  # on record, and still to be told to the search
        self._began, self._handed_out = monotonic(), 0
        self._batch_seconds = 0.0  # that the search is expected to take for its next batch
        self._has_begun = False  # whether the first population is behind it
        self._reason: str | None = None
        self._error: Exception | None = None

    def until_it_stops(self) -> str:
        """The reason. Whatever ends it, the search has had every value that is on record."""
        self._stopping.count_in_evaluations(self._run.search)
        try:
            self._advance()
            while self._reason is None and self._error is None:
                self._evaluate()
                self._advance(waits=True)
        finally:
            self._thread.shutdown()
            with suppress(Exception) if self._error else nullcontext():
                self._tell_held()
        if self._error is not None:
            raise self._error
        assert self._reason is not None
        return self._reason

    def _evaluate(self) -> None:
        """Until no more points are to be handed out, and those under way have ended."""
        run, pending, began = self._run, self._run.still_to_evaluate(), perf_counter()
        self._ready = deque(pending.take([row]) for row in range(len(pending))[: self._room()])
        for trials in self._evaluator.results_of(self._points()):
            run.problem_seconds += perf_counter() - began
            try:
                trials = run.table.outputs.checked(trials)
            except InputError as error:
                self._evaluator.workers.fail(error)
                continue
            if trials.numbers[0] in run.table.pending:  # or a callback has told or cancelled it
                run.record(Told(trials))
                self._held.append(trials)
            self._advance()
            began = perf_counter()

    def _points(self) -> Iterator[Trials]:
        """A point whenever a worker is free."""
        while True:
            self._advance()
            while self._asking is not None and not self._ready:
                self._advance(waits=True)
            is_late = self._has_begun and monotonic() >= self._stopping.deadline
            if self._reason or self._error or not self._ready or is_late:
                return
            if (point := self._ready.popleft()).numbers[0] in self._run.table.pending:
                self._handed_out += 1
                yield point

    def _advance(self, waits: bool = False) -> None:
        """If the search is free: take its points, tell it the values, and ask it for more."""
        if self._error or not (self._asking is None or waits or self._asking.done()):
            return
        try:
            self._take_points()
            self._tell_held()
            search = self._run.search
            search.check_first_points()
            self._has_begun = search.evolution.started
            self._reason = self._reason or self._stopping.reason(search)
            if self._bars is not None:
                watch.show(self._bars, self._run.search, self._stopping)
            if self._reason is None:
                self._ask_if_due()
        except Exception as error:  # it is raised once the evaluations under way are on record
            self._error = error

    def _take_points(self) -> None:
        if self._asking is not None:
            asking, self._asking = self._asking, None
            points = asking.result()
            self._run.record(Asked(points, len(points)))
            self._ready += (points.take([row]) for row in range(len(points)))

    def _tell_held(self) -> None:
        while self._held:
            self._run.follow_told(self._held.pop(0), is_new=True)

    def _ask_if_due(self) -> None:
        run = self._run
        run.restart_if_not_following()
        search, room = run.search, self._room()
        most = self._evaluator.workers.count if search.evolution.started else 1
        limit = most if room is None else min(most, room - search.pending)
        if limit > 0 and len(self._ready) < self._reserve():
            reads_table = run.next_ask_reads_table
            self._asking = self._thread.submit(self._ask, limit)
            if reads_table:  # which must not change meanwhile
                self._take_points()

    def _ask(self, limit: int) -> Trials:
        began, batches = monotonic(), self._run.search.batches
        points = self._run.hand_out(limit, None)
        if self._run.search.batches > batches:
            self._batch_seconds = max(monotonic() - began, DECAY * self._batch_seconds)
        return points

    def _reserve(self) -> float:
        """Enough points to outlast the making of a batch, and no more, since they grow stale.

        Workers come free at random, so the count that they take meanwhile is taken to be Poisson.
        """
        workers = self._evaluator.workers.count
        rate = max(self._handed_out - workers, 0) / max(monotonic() - self._began, 1e-3)
        mean, most = rate * self._batch_seconds, workers + self._run.search.evolution.loop.batch
        return min(max(mean + 2 * math.sqrt(mean), 1), most)

    def _room(self) -> int | None:
        """How many more values the budget allows."""
        budget = self._stopping.evaluations
        return None if budget is None else max(budget - self._run.table.evaluations, 0)
