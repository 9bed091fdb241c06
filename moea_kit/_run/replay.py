"""Bringing a run's table and search up to its record, by making the same calls again."""

import warnings
from bisect import bisect_left
from collections.abc import Collection

import numpy as np

from .._core.errors import EvaluationError, InputError, RunWarning
from .._trials.events import Added, Asked, Cancelled, Corrected, Evaluated, Event, Restart, Told
from .._trials.trials import Trials
from .follower import Follower


class _Diverged(Exception):
    """The search asks for other points than the record has."""


class Replay:
    """The table takes every event. The search follows those since the last restart, if it can.

    Attributes:
        events: each with its line in the log.
        retried: the numbers of logged evaluations that are to be made again.
    """

    def __init__(self, run: Follower, events: list[tuple[int, Event]]) -> None:
        self._run, self.events = run, events
        self.retried: Collection[int] = ()
        self._next = self._row = 0  # the event, and the row of an `Evaluated`
        restarts = (k for k, (_, event) in enumerate(events) if isinstance(event, Restart))
        self._last_restart = max(restarts, default=-1)
        if run.log is not None and run.log.is_asynchronous:
            self._last_restart = len(events)

    @property
    def is_done(self) -> bool:
        return self._next == len(self.events)

    @property
    def has_calls(self) -> bool:
        """Whether anything is left besides the last evaluations of `minimize`."""
        return self._next < len(self.events) - isinstance(self.events[-1][1], Evaluated)

    @property
    def has_values_for_pending(self) -> bool:
        """Whether the next logged evaluation is of a point that has been asked for already."""
        event, asked = self.events[self._next][1], self._run.table.asked
        return isinstance(event, Evaluated) and event.trials.numbers[self._row] < asked

    def rest(self) -> list[Event]:
        return [event for _, event in self.events[self._next :]]

    def step(self, limit: int | None = None) -> None:
        """One event or, of an `Evaluated`, at most `limit` points of one batch."""
        run, (_, event) = self._run, self.events[self._next]
        if self._next < self._last_restart:
            run.stop_following()
        self._check(event)
        try:
            if run.is_following or isinstance(event, Restart):
                self._follow(event, limit)
            else:
                self._skip()
        except Exception as error:
            self._diverge(error)

    def skip_the_rest(self) -> None:
        """Only the table takes it, and the search is warm-started."""
        self._run.stop_following()
        while not self.is_done:
            self._check(self.events[self._next][1])
            self._skip()

    def _check(self, event: Event) -> None:
        table, log = self._run.table, self._run.log
        try:
            if isinstance(event, Added):
                table.outputs.check_added(event.trials)
            elif isinstance(event, Told | Evaluated) and not self._row:
                self._values = table.outputs.checked(event.trials)
            elif isinstance(event, Corrected):
                table.checked(event)
            if not table.can_take(event):
                raise InputError("an event cannot follow the earlier ones")
        except InputError:
            if log is None:
                raise
            raise log.journal.damaged(self.events[self._next][0]) from None

    def _follow(self, event: Event, limit: int | None) -> None:
        run = self._run
        if isinstance(event, Evaluated):
            self._follow_evaluated(limit)
            return
        if isinstance(event, Asked):
            again = run.hand_out(event.limit, event.count)
            if again.numbers[0] != event.trials.numbers[0] or not np.array_equal(
                again.x, event.trials.x
            ):
                raise _Diverged
        taken = self._skip()
        if isinstance(taken, Restart):
            run.follow_restart(taken)
        elif isinstance(taken, Told):
            self._tell(taken.trials)
        elif isinstance(taken, Added):
            run.follow_added(taken.trials)
        elif isinstance(taken, Corrected | Cancelled):
            run.follow_revision()

    def _follow_evaluated(self, limit: int | None) -> None:
        """Points that the search asks for and the log lacks become pending."""
        run, logged, row = self._run, self._values, self._row
        first, asked = run.search.asked, None
        if logged.numbers[row] < first:
            points = run.table.pending
        else:
            most = logged.numbers[-1] + 1 - first
            asked = run.hand_out(min(most, limit or most), None)
            points = dict(zip(asked.numbers, asked.x, strict=True))
        stop = min(bisect_left(logged.numbers, run.search.asked), row + (limit or len(logged)))
        for number, x in zip(logged.numbers[row:stop], logged.x[row:stop], strict=True):
            if not np.array_equal(points.get(number, ()), x):
                raise _Diverged(number)
        if asked is not None:
            run.table.take(Asked(asked, len(asked)))
        told = logged.take([k for k in range(row, stop) if logged.numbers[k] not in self.retried])
        self._next, self._row = (self._next + 1, 0) if stop == len(logged) else (self._next, stop)
        if len(told):
            run.table.take(Told(told))
            self._tell(told)

    def _tell(self, trials: Trials) -> None:
        try:
            self._run.follow_told(trials)
        except EvaluationError:  # all the first points failed, and others are sampled instead
            if self._run.search.evolution.has_result:
                raise

    def _skip(self) -> Event:
        """The table alone takes what is left of the next event."""
        table, (_, event) = self._run.table, self.events[self._next]
        if isinstance(event, Told | Evaluated):
            event = Told(self._values.take(range(self._row, len(self._values))))
        else:
            event = table.checked(event)
        table.take(event)
        self._next, self._row = self._next + 1, 0
        return event

    def _diverge(self, error: Exception) -> None:
        run = self._run
        place = (
            run.table.asked if not isinstance(error, _Diverged) or not error.args else error.args[0]
        )
        self.skip_the_rest()
        cause = repr(error)
        if isinstance(error, _Diverged):
            now, logged = run.settings(), run.log.settings if run.log else run.settings()
            changed = " and ".join(key for key in now if logged.get(key) != now[key])
            cause = f"{changed} changed" if changed else _OTHER_CAUSES
        warnings.warn(
            f"the replay of {run.log.journal.name if run.log else 'the calls so far'} diverged at "
            f"evaluation {place} ({cause}); warm-starting from its {run.table.evaluations} "
            "evaluations instead, which count towards the budget. Pending points stay pending",
            RunWarning,
            stacklevel=5,
        )


_OTHER_CAUSES = (
    "another machine, start, repair, component or order of the variables, or a schedule over "
    "another budget"
)
