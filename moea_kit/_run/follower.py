"""Keeping a search in step with a table, and making it anew from the table where it cannot be."""

import warnings
from typing import Any

import numpy as np

from .._core.errors import RunWarning
from .._core.version import versions
from .._files.references import portable
from .._search.search import Search
from .._search.setup import Setup
from .._trials.events import Restart
from .._trials.log import Log
from .._trials.rounding import has_any_of
from .._trials.state import Status
from .._trials.table import TrialTable
from .._trials.trials import Trials

FIRST_FEW = 8  # points of a sample, which show whether it has been drawn before


class Follower:
    """What each event does to the search, whether it is new or replayed. It writes no record.

    Attributes:
        is_following: whether the search is where replaying the record would put it.
    """

    def __init__(self, setup: Setup, table: TrialTable, log: Log | None) -> None:
        self.setup, self.table, self.log = setup, table, log
        self.is_following = True
        self._search: Search | None = None  # None if a warm start is due
        self._is_used = False  # whether it has handed out a point since it was made
        self._is_reseeded, self._attempt = False, 0

    @property
    def search(self) -> Search:
        return self._search or self._warm_start(reseed=self.table.asked > 0)

    @property
    def next_ask_reads_table(self) -> bool:
        """Whether `hand_out` may look there for points to avoid, or warm-start the search."""
        return not (self._is_used and self.search.evaluations)

    def settings(self) -> dict[str, Any]:
        """The settings that decide which points are asked for, as a log has them."""
        recipe = self.setup.recipe.to_dict()
        if self.log is not None:
            recipe = portable(recipe, self.log.journal.path.parent)
        settings = {"seed": self.setup.seed, "recipe": recipe, "versions": versions()}
        return settings | {"asynchronous": True} if self.setup.asynchronous else settings

    def hand_out(self, limit: int | None, count: int | None) -> Trials:
        """The search's next points. The record does not have them yet."""
        search = self._search or self.search
        if (
            (count or self.setup.asynchronous)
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

    def follow_told(self, trials: Trials, is_new: bool = False) -> None:
        search = self._search
        if search is None or not self._is_used:
            self._search = None  # a search that has done nothing yet is as good as a new one
        elif search.evolution.start.awaits_constraints and self.table.outputs.constraints:
            self.stop_following()
            if is_new:
                self._warn_of_rows_without_violation()
        elif search.may_repeat and self._changes_a_mean(trials, search.evolution.start.has_noise):
            self.follow_revision()
        else:
            search.tell(trials)

    def follow_added(self, rows: Trials) -> None:
        search, table, measured = self._search, self.table, rows.x[rows.has_values()]
        if search is None or not (self._is_used and search.evolution.started):
            self._search = None  # they are starting rows
        elif table.designs.contains(measured).all() and not any(map(table.is_shared, measured)):
            search.add(rows)
        else:
            self.follow_revision()

    def follow_revision(self) -> None:
        """A search can take back no value, so it is warm-started from those that now count."""
        self._search = None

    def follow_restart(self, event: Restart) -> None:
        self._search, self.is_following = None, True
        self._attempt = event.settings.get("attempt", 0)

    def stop_following(self) -> None:
        """The search is warm-started, which the next `ask` puts on record."""
        self._search, self.is_following = None, False

    def _warm_start(self, reseed: bool) -> Search:
        """`reseed` gives it random numbers that no earlier search of this run has had."""
        table, stream = self.table, self._attempt << 32
        if reseed:
            stream += table.asked + len(table.state().added)
        search = Search(self.setup, table, stream)
        self._search, self._is_used, self._is_reseeded = search, False, reseed
        return search

    def _changes_a_mean(self, told: Trials, has_noise: bool) -> bool:
        """Without noise so far, the first reading of a point stands for all its earlier ones."""
        for row in np.flatnonzero(told.usable()).tolist():
            own = told.take([row]).with_violation()
            done = (t for t in self.table.trials_at(told.x[row]) if t.status is Status.DONE)
            others = (t.reading(self.table.outputs) for t in done if t.number != own.numbers[0])
            first = next((each for each in others if each.usable()[0]), None)
            if first and (has_noise or not first.has_values_of(own)):
                return True
        return False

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
        if any(rows.f is not None and rows.violation is None for rows in self.table.added()):
            warnings.warn(
                "the problem has constraints, and some rows came without their violation or their "
                "constraints' columns, so they are evaluated again",
                RunWarning,
                stacklevel=5,
            )
