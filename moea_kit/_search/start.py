"""The first population: sampled, or warm from what the table already has."""

import numpy as np

from .._core.protocols import Sampling
from .._core.values import EXTRAS, Floats, Offspring, Population, floats, joined
from .._recipes.recipe import Recipe
from .._trials.adding import same_points
from .._trials.table import TrialTable
from .._trials.trials import Trials
from ..pareto._ranking import by_rank_and_crowding
from .candidates import Candidates
from .encoding import Encoding


class Start:
    """It takes the table's rows, and samples as many more as it needs.

    Attributes:
        waiting: the points still to evaluate, of which the first are those that were pending.
        known, failed: those that have usable values, and those that have failed.
        archived: an earlier result's points, from outside its population.
        awaits_constraints: whether the first constraints that are told will show some of the
            user's rows to be infeasible, or to need evaluating.
    """

    def __init__(
        self, recipe: Recipe, candidates: Candidates, encoding: Encoding, table: TrialTable
    ) -> None:
        self._size, self._first_points = recipe.population, recipe.first_points
        self._sampling: Sampling = recipe.components["sampling"].build()
        self._candidates, self._outputs = candidates, table.outputs
        self.known: list[Population] = []
        self.archived: list[Population] = []
        waiting = [candidates.given(table.pending_trials().x, evaluated=True)]
        added, undecided = table.added(), 0
        is_open = table.outputs.constraints is None
        self.awaits_constraints = is_open and any(map(_may_need_constraints, added))
        for rows in added:
            if table.outputs.is_measured(rows):
                self._take_added(rows, has_archive=bool(recipe.archive))
            elif is_open and rows.extras:  # they may be its constraints, whose names are not known
                undecided += len(rows)
            else:
                waiting.append(candidates.given(_still_wanted(rows.x, table), evaluated=False))
        told = table.told()
        if len(usable := told.take(told.usable())):
            self.known.append(self.members_of(usable.with_violation()))
        self.failed = candidates.given(told.x[~told.usable()], evaluated=True)
        count = sum(map(len, waiting)) + self.count + undecided
        room = self._first_points - count - (len(self.failed) if self.known else 0)
        waiting.append(candidates.sample(self._sampling, max(room, int(undecided > 0))))
        self.waiting = floats(np.concatenate(waiting))

    @property
    def count(self) -> int:
        return sum(map(len, self.known))

    def members_of(self, rows: Trials) -> Population:
        """Rows that all have values, as components see them."""
        assert rows.f is not None
        columns = self._candidates.given(rows.x, evaluated=True)
        data = {EXTRAS: np.fromiter(rows.extras, object)} if rows.extras else {}
        f = self._outputs.flipped(rows.f)
        return Population(columns, f, rows.violation, g=rows.g, data=data)

    def take(self, usable: Offspring, failed: Floats | None) -> None:
        if len(usable):
            self.known.append(joined([usable]))
        if failed is not None:
            self.failed = floats(np.concatenate([self.failed, failed]))

    def sample_again(self, count: int | None) -> None:
        self.waiting = self._candidates.sample(self._sampling, count or self._first_points)

    def evaluated(self) -> Population:
        return joined(self.known)

    def population(self) -> Population:
        """The best N of too many members, or too few repeated."""
        members, size = self.evaluated(), self._size
        if len(members) > size:
            return members.take(np.sort(by_rank_and_crowding(members.f, members.violation)[:size]))
        return members.take(np.arange(size) % len(members))

    def _take_added(self, rows: Trials, has_archive: bool) -> None:
        points, is_archived = self.members_of(rows), rows.archived
        if has_archive and is_archived is not None and 0 < is_archived.sum() < len(rows):
            self.archived.append(points.take(is_archived))
            points = points.take(~is_archived)
        self.known.append(points)


def _may_need_constraints(rows: Trials) -> bool:
    return rows.f is not None and rows.g is None and (rows.violation is None or bool(rows.extras))


def _still_wanted(x: Floats, table: TrialTable) -> Floats:
    """The user's rows that have neither been asked for, nor been added with values."""
    if len(table.events) == 1:
        return x
    outputs = table.outputs

    def is_done(row: Floats) -> bool:
        points = same_points(row, table)
        values = (reading for point in points for reading in point.readings(outputs))
        return any(point.was_asked for point in points) or any(map(outputs.is_measured, values))

    return x[[not is_done(row) for row in x]]
