"""The one driver: ask, tell and add, each of which goes to the log, the table and the search."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np

from .._core.errors import RunWarning
from .._core.space import Space
from .._core.version import versions
from .._files.references import portable
from .._result.result import Result
from .._search.search import Search
from .._search.setup import Setup
from .._trials.adding import new_rows
from .._trials.events import Added, Asked, Evaluated, Restart, Told
from .._trials.log import Lines, Log
from .._trials.reading import read_rows
from .._trials.rounding import has_any_of
from .._trials.table import Table
from .._trials.trials import Trials
from .copying import deep_copy
from .replay import Replay

SLOW_BATCHES = 10  # the most that are replayed, if a search's steps are slow
FIRST_FEW = 8  # points of a sample, which show whether it has been drawn before


class Run:
    """The log and the table are the record. The search only follows them, and can be made anew.

    A call takes effect by one append to the record. If anything is raised in it, the next `call`
    or `catch_up` makes all else anew from the record, so a call happens whole or not at all.

    Attributes:
        replay: the logged events that the table and the search have still to take.
        evaluates: whether `minimize` is driving. It logs each evaluation as a line, and no ask.
        is_following: whether the search is where replaying the record would put it.
    """

    def __init__(self, space: Space, constrained: bool, setup: Setup, log: Log | None) -> None:
        self.setup, self.log, self._constrained = setup, log, constrained
        self.table = Table(space, constrained, keeps_all=log is not None)
        self.replay: Replay | None = None
        self.evaluates, self.is_following, self.problem_seconds = False, True, 0.0
        self._search: Search | None = None  # None if a warm start is due
        self._is_used = False  # whether it has handed out a point since it was made
        self._is_reseeded = self._is_changing = False
        self._attempt = self._failed_asks = self._failures_warned_of = 0

    @property
    def search(self) -> Search:
        return self._search or self._warm_start(reseed=self.table.asked > 0)

    def ask(self, limit: int | None = None, count: int | None = None) -> Trials:
        self._is_changing = True
        self._failed_asks += 1
        if not self.is_following:
            self._restart()
        trials = self.hand_out(limit, count)
        event = Asked(trials, limit, count)
        if self.log is not None and not self.evaluates:
            self.log.append(event)
        self.table.take(event)
        self._is_changing, self._failed_asks = False, 0
        return trials

    def tell(self, trials: Trials) -> None:
        """`trials` are pending, and have passed the table's `outputs`."""
        self._is_changing = True
        event = Told(trials)
        if self.log is not None and not (trials.failure and trials.failure.signalled):
            self.log.append(Evaluated(trials) if self.evaluates else event)
        self.table.take(event)
        self.follow_told(trials)
        self._is_changing = False

    def add(self, rows: Trials, is_initial: bool = False) -> None:
        if len(rows := new_rows(rows, self.table, is_initial)):
            self._is_changing = True
            event = Added(self.table.outputs.checked_added(rows))
            if self.log is not None:
                self.log.append(event)
            self.table.take(event)
            self.follow_added(event.trials)
            self._is_changing = False

    def result(self, stop_reason: str = "running", first_error: str = "") -> Result:
        """While it is running, looking changes nothing: the loop's next values go to a copy."""
        search, is_running = self.search, stop_reason == "running"
        has_enough = search.evolution.start.count >= self.setup.recipe.first_points
        if is_running and (search.holds_values or has_enough):
            search = self._copy_of(search)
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
            if not any("x" in entry for _, entry in lines):  # which may replace earlier lines
                self.read(lines)
                self._is_changing = False
        if self._is_changing:
            self._start_over()
        self.finish_replay()

    def read(self, lines: Lines) -> None:
        """Make these lines of the log the next to be replayed."""
        assert self.log is not None
        if events := self.log.events(lines):
            self.replay = Replay(self, events)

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

    def settings(self) -> dict[str, Any]:
        """Those that decide which points are asked for, as a log has them."""
        recipe = self.setup.recipe.to_dict()
        if self.log is not None:
            recipe = portable(recipe, self.log.journal.path.parent)
        return {"seed": self.setup.seed, "recipe": recipe, "versions": versions()}

    def hand_out(self, limit: int | None, count: int | None) -> Trials:
        """The search's next points. The record does not have them yet."""
        search = self._search or self.search
        if (
            count
            and self.setup.recipe.repeats != "allow"
            and not search.evolution.candidates.redraws
        ):
            table = self.table
            measured = (rows.x for rows in table.added() if table.outputs.is_measured(rows))
            search.avoid_repeats(
                table.stacked([table.told().x, *table.pending.values(), *measured])
            )
        trials, self._is_used = search.ask(limit, count), True
        if not (self._is_reseeded or search.evaluations) and self._repeats_added_rows(trials):
            self._warm_start(reseed=True)
            return self.hand_out(limit, count)
        return trials

    def follow_told(self, trials: Trials) -> None:
        search = self._search
        if search is None or not self._is_used:
            self._search = None  # a search that has done nothing yet is as good as a new one
        elif search.evolution.start.awaits_constraints and self.table.outputs.constraints:
            self._search = None
            self._warn_of_rows_without_violation()
        else:
            search.tell(trials)

    def follow_added(self, rows: Trials) -> None:
        if self._search is not None and self._is_used and self._search.evolution.started:
            self._search.add(rows)
        else:
            self._search = None  # they are starting rows

    def follow_restart(self, event: Restart) -> None:
        self._search, self.is_following = None, True
        self._attempt = event.settings.get("attempt", 0)

    def stop_following(self) -> None:
        """The search is warm-started, which the next `ask` puts on record."""
        self._search, self.is_following = None, False

    def _restart(self) -> None:
        event = Restart(
            self.settings() | {"attempt": self._attempt + max(self._failed_asks - 2, 0)}
        )
        if self.log is not None:
            self.log.append(event)
        self.table.take(event)
        self.follow_restart(event)

    def _warm_start(self, reseed: bool) -> Search:
        """`reseed` gives it random numbers that no earlier search of this run has had."""
        table, stream = self.table, self._attempt << 32
        if reseed:
            stream += table.asked + sum(map(len, table.added()))
        search = Search(self.setup, table, stream)
        self._search, self._is_used, self._is_reseeded = search, False, reseed
        return search

    def _start_over(self) -> None:
        """Replay the record. An `ask` that has failed twice gets other points."""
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
            self.replay = Replay(self, events) if events else None
            self.table = Table(table.space, self._constrained, keeps_all=self.log is not None)
            self.follow_restart(Restart({}))
        if events is None or self._failed_asks > 1:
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

    def _repeats_added_rows(self, first: Trials) -> bool:
        """Whether the user's rows came from this very seed, as its `first` points show."""
        table, evolution = self.table, self.search.evolution
        if not (added := table.added()):
            return False
        drawn = evolution.encoding.decode(evolution.candidates.first_drawn)
        asked = first.x if evolution.started else first.x[:FIRST_FEW]
        return any(
            has_any_of(
                rows.x,
                np.vstack([drawn, asked]) if table.outputs.is_measured(rows) else drawn,
                table.designs,
            )
            for rows in added
        )

    def _warn_of_rows_without_violation(self) -> None:
        table = self.table
        has_some = any(rows.f is not None and rows.violation is None for rows in table.added())
        if has_some and self.replay is None:
            warnings.warn(
                "the problem has constraints, and some rows came without their violation or their "
                "constraints' columns, so they are evaluated again",
                RunWarning,
                stacklevel=5,
            )
