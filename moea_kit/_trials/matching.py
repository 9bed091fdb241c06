"""Finding the trials that each of a user's rows may be for: by its id, or else by its settings."""

from functools import cached_property

import numpy as np

from .._core.designs import column_names
from .._core.errors import InputError
from .._core.values import Floats
from .points import Point
from .rounding import FIFTEEN_DIGITS, tolerances
from .state import Status, Trial
from .table import TrialTable
from .trials import NO_ID, Trials

SAME_POINT = 1e-6  # of each range: points that are no further apart may take each other's values


class Matcher:
    """A row is compared at its column's precision and, if it then fits nothing, at its own.

    `rows` have one point each, and `file` is the sheet that they came from, or "".
    """

    def __init__(self, rows: Trials, table: TrialTable, file: str) -> None:
        self.rows, self.table, self._file, self._designs = rows, table, file, table.designs
        self._range = np.maximum(table.designs.upper - table.designs.lower, 1e-300)
        self._points = table.points()

    def named(self, row: int) -> Trial | None:
        """The trial whose id the row has."""
        ids = self.rows.ids
        return self.table.state().trial(ids[row]) if ids and ids[row] != NO_ID else None

    def candidates(self, row: int, prefers_pending: bool) -> list[Trial]:
        """With an id: that trial, then what it was before, and the added readings of its point."""
        if (own := self.named(row)) is not None:
            near = [self._points.at(own.x), *self._near(row, own)]
            there = dict.fromkeys(trial for point in near if point for trial in point.trials)
            return [own] + [
                trial
                for trial in there
                if trial is not own
                and (trial.id == own.id or (trial.number is None and (trial.x == own.x).all()))
            ]
        point = self._points.at(self.rows.x[row])
        if point and (point.pending if prefers_pending else self._is_known(point)):
            points = [point]
        else:
            points = self._fitting(row, prefers_pending)
        return [trial for point in self.table.with_rounded_forms(points) for trial in point.trials]

    def told_elsewhere(self, row: int) -> Trial | None:
        """A trial that has had this very row, although the row's id names a pending one."""
        own = self.named(row)
        if own is None or own.status is not Status.PENDING or self.fits(row, own.x):
            return None
        points = self._points.near(self.rows.x[row], self._tolerances[-1][row])
        return next((t for p in points for t in p.trials if self.has_values_of(row, t)), None)

    def other_trial_at(self, row: int, own: Trial) -> Trial | None:
        """One that is done, and has the row's settings although `own` has not."""
        points = [] if self.fits(row, own.x) else self._near(row, own)
        return next((t for p in points for t in p.trials if t.status is Status.DONE), None)

    def fits(self, row: int, x: Floats) -> bool:
        """Whether the row's settings may be `x`, rounded."""
        gaps = abs(self.rows.x[row] - x)
        return not gaps.any() or bool((gaps <= self._tolerances[-1][row]).all())

    def settings(self, row: int, trial: Trial) -> Floats:
        """The point that the row gives `trial`. Only a row with an id can give it another.

        Rounding alone takes no variable off its step, and no point out of the allowed region.
        """
        given, designs = self.rows.x[row], self._designs
        gaps = abs(given - trial.x)
        is_same = gaps <= FIFTEEN_DIGITS * abs(trial.x)
        if self.named(row) is None or is_same.all():
            return trial.x
        is_limited = (given < designs.lower) | (given > designs.upper)
        is_limited[list(designs.grids)] = True
        is_same |= is_limited & (gaps <= self._tolerances[-1][row])
        x = np.where(is_same, trial.x, self._checked[row])
        return trial.x if self.fits(row, trial.x) and not designs.contains(x[None])[0] else x

    def has_values_of(self, row: int, trial: Trial) -> bool:
        """Whether the row has the values that `trial` was given, or has failed as it did."""
        earlier = trial.reading(self.table.outputs)
        return trial.was_told and self.rows.take([row]).has_values_of(earlier)

    def refusal(self, row: int, reason: str) -> InputError:
        return InputError(f"{self.place(row)} {reason}. Nothing has changed")

    def place(self, row: int) -> str:
        if self._file:
            return f"{self._file}, line {self.rows.lines[row]}"
        return f"row {row} (counting from 0)"

    @cached_property
    def _tolerances(self) -> list[Floats]:
        return tolerances(self.rows.x, self._designs)

    @cached_property
    def _checked(self) -> Floats:
        return self._designs.checked_data(self.rows.x, self.rows.lines or None)

    def _near(self, row: int, own: Trial) -> list[Point]:
        if own.status is Status.PENDING or (self.rows.x[row] == own.x).all():
            return []
        return self._points.near(self.rows.x[row], self._tolerances[-1][row])

    def _fitting(self, row: int, prefers_pending: bool) -> list[Point]:
        """The pending points that it may be, the nearest first, or else the others."""
        for tolerance in self._tolerances:
            near = self._points.near(self.rows.x[row], tolerance[row])
            pending = [point for point in near if point.pending]
            known = [point for point in near if self._is_known(point)]
            if known and (not prefers_pending or self._is_repeat(row, known, pending)):
                return known
            if pending:
                if (np.ptp([p.x for p in pending], axis=0) > SAME_POINT * self._range).any():
                    count = sum(len(point.pending) for point in pending)
                    raise self.refusal(row, f"fits {count} pending points; give it more digits")
                return sorted(pending, key=lambda p: (self._distance(row, p.x), min(p.pending)))
        if not prefers_pending:
            raise self.refusal(row, "matches no trial; give its trial_id, from `trials()`")
        raise self.refusal(row, self._no_match(row))

    def _is_known(self, point: Point) -> bool:
        """Whether it has been told, added with values that the search can use, or cancelled."""
        outputs = self.table.outputs
        return any(
            trial.status is not Status.PENDING
            and (trial.number is not None or outputs.is_measured(trial.reading(outputs)))
            for trial in point.trials
        )

    def _is_repeat(self, row: int, known: list[Point], pending: list[Point]) -> bool:
        """Of one of the `known` points that it fits, even if it fits some `pending` ones too."""
        if not pending:
            return True
        told = (t for point in known for t in point.trials if t.status is not Status.PENDING)
        if any(self.has_values_of(row, trial) for trial in told):
            return True
        is_whole_plan = len(self.rows) == len(self.table.pending) > 1
        to_known, to_pending = (
            min(self._distance(row, p.x) for p in ps) for ps in (known, pending)
        )
        return to_known < to_pending and not is_whole_plan

    def _no_match(self, row: int) -> str:
        if not (pending := self.table.pending):
            return (
                "is not pending, nor is any other point. If it was not asked for, give it to `add`"
            )
        nearest = min(pending.values(), key=lambda x: self._distance(row, x))
        gaps = np.nan_to_num(abs(nearest - self.rows.x[row]) / self._range, nan=np.inf)
        name = column_names(self._designs.kinds, numbered=False)[int(gaps.argmax())]
        value = self._designs.labelled(nearest[None])[0][list(self._designs.names).index(name)]
        return (
            f"matches none of the {len(pending)} pending points; the nearest has {name} = "
            f"{value!r:.60}. If it was rounded, give it more digits; if it was made at other "
            "settings than planned, give its trial_id; if it was not asked for, give it to `add`"
        )

    def _distance(self, row: int, x: Floats) -> float:
        return float(np.nansum(abs(x - self.rows.x[row]) / self._range))
