"""The first population: sampled, or warm from what the table already has."""

import numpy as np

from .._core.protocols import Sampling
from .._core.replicates import averaged
from .._core.values import EXTRAS, Floats, Offspring, Population, floats, joined
from .._recipes.recipe import Recipe
from .._trials.adding import same_points
from .._trials.state import Status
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
        outside: measured points that may not be in a result, and are only for a variation's models.
        has_repeats: whether a point that is waiting has other trials too.
        has_noise: whether any point has readings that differ.
        awaits_constraints: whether the first constraints that are told will show some of the
            user's rows to be infeasible, or to need evaluating.
    """

    def __init__(
        self, recipe: Recipe, candidates: Candidates, encoding: Encoding, table: TrialTable
    ) -> None:
        self._size, self._first_points = recipe.population, recipe.first_points
        self._sampling: Sampling = recipe.components["sampling"].build()
        self._candidates, self._outputs, self._encoding = candidates, table.outputs, encoding
        self.known: list[Population] = []
        self.archived: list[Population] = []
        self.outside: list[Population] = []
        waiting = [candidates.given(table.pending_trials().x, evaluated=True)]
        added, undecided = table.added(), 0
        is_open = table.outputs.constraints is None
        self.awaits_constraints = is_open and any(map(_may_need_constraints, added))
        for rows in added:
            if table.outputs.is_measured(rows):
                self._take_rows(rows, table, has_archive=bool(recipe.archive))
            elif is_open and rows.extras:  # they may be its constraints, whose names are not known
                undecided += len(rows)
            else:
                waiting.append(candidates.given(_still_wanted(rows.x, table), evaluated=False))
        told = table.told()
        if len(usable := told.take(told.usable())):
            self._take_rows(usable.with_violation(), table, has_archive=False)
        self.failed = candidates.given(told.x[~told.usable()], evaluated=True)
        self.has_noise = self._average_replicates()
        self.has_repeats = _has_repeats(encoding.decode(np.concatenate(waiting)), table)
        # Replicates are one member, but each of their evaluations counts towards the first points.
        spent = int(table.designs.contains(usable.x).sum())
        count = sum(map(len, waiting)) + max(self.count, spent) + undecided
        room = self._first_points - count - (len(self.failed) if self.known else 0)
        waiting.append(candidates.sample(self._sampling, max(room, int(undecided > 0))))
        self.waiting = floats(np.concatenate(waiting))

    @property
    def count(self) -> int:
        return sum(map(len, self.known))

    def members_of(self, rows: Trials) -> Population:
        """Rows that all have values, as components see them."""
        return self._with_values(self._candidates.given(rows.x, evaluated=True), rows)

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

    def _with_values(self, columns: Floats, rows: Trials) -> Population:
        assert rows.f is not None
        data = {EXTRAS: np.fromiter(rows.extras, object)} if rows.extras else {}
        f = self._outputs.flipped(rows.f)
        return Population(columns, f, rows.violation, g=rows.g, data=data)

    def _average_replicates(self) -> bool:
        """Whether there were any."""
        inside, outside = _means([*self.known, *self.archived]), _means(self.outside)
        if inside:
            self.known, self.archived = inside, []
        self.outside = outside or self.outside
        return bool(inside or outside)

    def _take_rows(self, rows: Trials, table: TrialTable, has_archive: bool) -> None:
        if not (is_inside := table.designs.contains(rows.x)).all():
            others, rows = rows.take(~is_inside), rows.take(is_inside)
            self.outside.append(self._with_values(self._encoding.encode(others.x), others))
        if not len(rows):
            return
        points, is_archived = self.members_of(rows), rows.archived
        if has_archive and is_archived is not None and 0 < is_archived.sum() < len(rows):
            self.archived.append(points.take(is_archived))
            points = points.take(~is_archived)
        self.known.append(points)


def _means(parts: list[Population]) -> list[Population]:
    """Empty if there is nothing to average."""
    if parts and (means := averaged(readings := joined(parts))) is not readings:
        return [means]
    return []


def _has_repeats(waiting: Floats, table: TrialTable) -> bool:
    if len({row.tobytes() for row in waiting}) < len(waiting):
        return True
    earlier = (trial for x in waiting for trial in table.trials_at(x)) if table.asked else ()
    return any(trial.status is Status.DONE for trial in earlier)


def _may_need_constraints(rows: Trials) -> bool:
    return rows.f is not None and rows.g is None and (rows.violation is None or bool(rows.extras))


def _still_wanted(x: Floats, table: TrialTable) -> Floats:
    """The user's rows that have neither been asked for, nor been added with values.

    A point that they have three times is asked for three times.
    """
    if len(table.events) == 1:
        return x
    outputs, used, is_wanted = table.outputs, set[int | None]([None]), []
    for row in x:
        trials = [trial for point in same_points(row, table) for trial in point.trials]
        added = (trial.reading(outputs) for trial in trials if trial.number is None)
        asked = [trial.number for trial in trials if trial.number not in used]
        used.update(asked[:1])
        is_wanted.append(not (asked or any(map(outputs.is_measured, added))))
    return x[is_wanted]
