"""The one driver: each call that changes a run goes to the log, the table and the search."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from .._core.errors import RunWarning
from .._core.space import Space
from .._result.result import Result
from .._search.search import Search
from .._search.setup import Setup
from .._trials.adding import new_rows
from .._trials.events import Added, Asked, Cancelled, Corrected, Evaluated, Event, Restart, Told
from .._trials.log import Lines, Log
from .._trials.reading import read_rows
from .._trials.table import TrialTable
from .._trials.trials import Trials, concatenated
from .copying import deep_copy
from .follower import Follower
from .replay import Replay

SLOW_BATCHES = 10  # the most that are replayed, if a search's steps are slow


class Run(Follower):
    """The log and the table are the record. The search only follows them, and can be made anew.

    A call takes effect by one append to the record. If anything is raised in it, the next `call`
    or `catch_up` makes all else anew from the record, so a call happens whole or not at all.

    Attributes:
        evaluates: whether `minimize` is driving. It logs each evaluation as a line, and no ask.
    """

    def __init__(self, space: Space, constrained: bool, setup: Setup, log: Log | None) -> None:
        super().__init__(setup, TrialTable(space, constrained, keeps_all=log is not None), log)
        self._constrained = constrained
        self._replay: Replay | None = None
        self.evaluates, self.problem_seconds = False, 0.0
        self._is_changing = False
        self._failed_asks = self._failures_warned_of = 0

    @property
    def replay(self) -> Replay | None:
        """The logged events that the table and the search have still to take, if there are any."""
        if self._replay is not None and self._replay.is_done:
            self._replay = None
        return self._replay

    def ask(self, limit: int | None = None, count: int | None = None) -> Trials:
        self._is_changing = True
        self.restart_if_not_following()
        try:
            trials = self.hand_out(limit, count)
        except Exception:
            self._failed_asks += 1
            raise
        self.record(Asked(trials, limit, count))
        self._is_changing, self._failed_asks = False, 0
        return trials

    def tell(self, trials: Trials) -> None:
        """`trials` are pending, and have passed the table's `outputs`."""
        self._is_changing = True
        self.record(Told(trials))
        self.follow_told(trials, is_new=True)
        self._is_changing = False

    def add(self, rows: Trials, is_initial: bool = False) -> None:
        if len(rows := new_rows(rows, self.table, is_initial)):
            self._is_changing = True
            self.record(event := Added(self.table.outputs.checked_added(rows)))
            self.follow_added(event.trials)
            self._is_changing = False

    def revise(self, event: Corrected | Cancelled) -> None:
        self._is_changing = True
        self.record(event)
        self.follow_revision()
        self._is_changing = False

    def record(self, event: Event) -> None:
        if self.log is not None:
            self._write(self.log, event)
        self.table.take(event)

    def _write(self, log: Log, event: Event) -> None:
        if not self.evaluates:
            if self.setup.asynchronous:  # a callback's call, whose ids count the pending points too
                log.append(self._restart_event(self.table.pending_trials()))
            log.append(event)
        elif isinstance(event, Told):
            failure = event.trials.failure
            if not (failure and failure.signalled):  # so that a resumed run evaluates it again
                log.append(Evaluated(event.trials))
        elif not isinstance(event, Asked):
            log.append(event)

    def still_to_evaluate(self) -> Trials:
        """The pending points. Any that `allowed` has come to reject are cancelled."""
        pending, by_number = self.table.pending_trials(), self.table.state().by_number
        is_allowed = self.table.designs.contains(pending.x)
        if not is_allowed.all():
            self.revise(Cancelled([by_number[n].id for n in pending.take(~is_allowed).numbers]))
        return pending.take(is_allowed)

    def has_new(self, initial: Trials) -> bool:
        with warnings.catch_warnings(action="ignore"):  # `add` will give the same warnings
            return bool(new_rows(initial, self.table, is_initial=True))

    def result(self, stop_reason: str = "running", first_error: str = "") -> Result:
        """While it is running, looking changes nothing: the loop's next values go to a copy."""
        search, is_running = self.search, stop_reason == "running"
        has_enough = search.evolution.start.count >= self.setup.recipe.first_points
        if not is_running or search.holds_values or has_enough:
            search = self._copy_of(search) if is_running else search
            search.pass_on()
        evolution = search.evolution
        if not evolution.started and evolution.start.count >= self.setup.recipe.first_points:
            evolution.begin()
        if evolution.failures > self._failures_warned_of and stop_reason != "error":
            self._failures_warned_of = evolution.failures
            warnings.warn(
                f"{evolution.failures} of {evolution.evaluations} evaluations failed (NaN, an "
                "infinity or a skipped error) and were left out"
                + (first_error and f"; the first error was {first_error}"),
                RunWarning,
                stacklevel=3,
            )
        return evolution.result(stop_reason, self.problem_seconds, self.table.columns(is_running))

    @contextmanager
    def call(self) -> Iterator[None]:
        """Around a user's call. Meanwhile nobody else changes the record."""
        evaluates, self.evaluates = self.evaluates, False
        try:
            with self.log.journal.locked() if self.log else nullcontext():
                self.catch_up()
                yield
        finally:
            self.evaluates = evaluates

    def catch_up(self) -> None:
        """Take in what others have logged, and recover from a call that failed."""
        if self.evaluates:
            return
        if self.log and not self._is_changing and self.log.journal.has_grown():
            self._is_changing = True
            lines = self.log.read()
            # An evaluation or starting rows may replace an earlier line, so all is read again.
            if not any("x" in entry or "initial" in entry for _, entry in lines):
                self.read(lines)
                self._is_changing = False
        has_failed = self._is_changing
        if has_failed:
            self._start_over()
        self.finish_replay()
        if has_failed and self._failed_asks > 1:  # the same points would fail for ever
            self.stop_following()

    def read(self, lines: Lines) -> None:
        """Make these lines of the log the next to be replayed."""
        assert self.log is not None
        self._replay = Replay(self, self.log.events(lines))

    def finish_replay(self) -> None:
        self._is_changing = True
        while self.replay is not None:
            self.replay.step()
        self._is_changing = False

    def restart_if_due(self, count: int | None) -> None:
        """So that opening a log stays quick, and so that a new seed becomes the log's."""
        if self.log is not None:
            is_long = self._is_slow_to_replay() and self.search.unasked < (count or 1)
            if is_long or self.setup.seed != self.log.settings["seed"]:
                self.stop_following()

    def restart_if_not_following(self) -> None:
        """It also restarts if the run is asynchronous and the log was not, or the reverse."""
        log, is_asynchronous = self.log, self.setup.asynchronous
        if not self.is_following or (log and log.is_asynchronous != is_asynchronous):
            self.restart()

    def restart(self, again: Trials | None = None) -> None:
        """Put a warm start on record, so that a replay makes it too. `again` become pending."""
        pending = self.table.pending_trials()
        if again is not None:
            pending = concatenated([pending, Trials(again.x, again.numbers)])
        self.record(event := self._restart_event(pending))
        self.follow_restart(event)

    def _restart_event(self, pending: Trials) -> Restart:
        attempt = self._attempt + max(self._failed_asks - 1, 0)
        return Restart(self.settings() | {"attempt": attempt}, pending)

    def _start_over(self) -> None:
        """Replay the record, or else warm-start from the table."""
        table, events = self.table, None
        if self.log is not None:
            self.log.journal.rewind()
            events = self.log.events(self.log.read())
        elif self.replay is not None:
            events = self.replay.events
        elif table.is_verbatim and not self._is_slow_to_replay():
            events = list(enumerate(table.events))
        elif table.forgotten and self._search and self._search.evolution.has_result:
            best = self._search.evolution.result("running", 0, dict)
            table.take(Added(read_rows(best, table.space)))
        if events is not None:
            self._replay = Replay(self, events)
            self.table = TrialTable(table.space, self._constrained, keeps_all=self.log is not None)
            self.follow_restart(Restart({}))
        else:
            self.stop_following()

    def _is_slow_to_replay(self) -> bool:
        search = self._search
        return bool(
            search and search.evolution.loop.has_slow_steps and search.batches > SLOW_BATCHES
        )

    def _copy_of(self, search: Search) -> Search:
        """Or itself, if a user's component holds something like a lock or an open file."""
        try:
            return deep_copy(search, shared=search.evolution.unchanging())
        except Exception:
            self.is_following = self.is_following and self.log is None
            return search
