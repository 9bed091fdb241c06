"""Finding the pending point that each told row is for."""

from collections.abc import Iterator

import numpy as np

from .._core.designs import column_names
from .._core.errors import InputError
from .._core.values import Floats
from .points import Point
from .rounding import tolerances
from .table import TrialTable
from .trials import Trials

SAME_POINT = 1e-6  # of each range: points that are no further apart may take each other's values


def pending_numbers(rows: Trials, table: TrialTable, file: str) -> list[int]:
    """The number of each row's point. An error names the first row that has none of its own."""
    return _exactly(rows.x, table) or _Rounded(rows, table, file).numbers()


def _exactly(x: Floats, table: TrialTable) -> list[int] | None:
    points, numbers = table.points(), []
    free: dict[Point, Iterator[int]] = {}
    for row in x:
        if (point := points.at(row)) is None:
            return None
        if point not in free:
            free[point] = iter(point.pending)
        if (number := next(free[point], None)) is None:
            return None
        numbers.append(number)
    return numbers


class _Rounded:
    """A row is compared at its column's precision and, if it then fits nothing, at its own."""

    def __init__(self, rows: Trials, table: TrialTable, file: str) -> None:
        self._rows, self._table, self._file, self._designs = rows, table, file, table.designs
        self._tolerances = tolerances(rows.x, table.designs)
        self._range = np.maximum(table.designs.upper - table.designs.lower, 1e-300)

    def numbers(self) -> list[int]:
        taken: dict[int, int] = {}  # by which row
        for row in range(len(self._rows)):
            points = self._fitting(row)
            points.sort(key=lambda point: (self._distance(row, point.x), min(point.pending)))
            fitting = [number for point in points for number in point.pending]
            if (np.ptp([point.x for point in points], axis=0) > SAME_POINT * self._range).any():
                raise self._refusal(row, f"fits {len(fitting)} pending points; give it more digits")
            if not (free := [number for number in fitting if number not in taken]):
                raise self._refusal(row, f"repeats {self._place(taken[fitting[0]])}")
            taken[free[0]] = row
        return list(taken)

    def _fitting(self, row: int) -> list[Point]:
        """The pending points that it may be."""
        for tolerance in self._tolerances:
            near = self._table.points().near(self._rows.x[row], tolerance[row])
            pending = [point for point in near if point.pending]
            known = [point for point in near if self._values_at(point)]
            if known and self._is_repeat(row, known, pending):
                advice = "If it is a new measurement, give it to `add`"
                if pending:
                    advice = "If it is the pending point beside it, give it more digits"
                raise self._refusal(row, f"has been told already. {advice}")
            if pending:
                return pending
        raise self._refusal(row, self._no_match(row))

    def _values_at(self, point: Point) -> list[Trials]:
        outputs = self._table.outputs
        return [row for row in point.readings(outputs) if row.numbers or outputs.is_measured(row)]

    def _is_repeat(self, row: int, known: list[Point], pending: list[Point]) -> bool:
        """Of one of the `known` points that it fits, even if it fits some `pending` ones too."""
        if not pending:
            return True
        if any((point.x == self._rows.x[row]).all() for point in pending):
            return False
        own = _objectives(self._rows, row)
        for point in known:
            for f in (_objectives(value, 0) for value in self._values_at(point)):
                if np.array_equal(f, own) or (np.isnan(f).any() and np.isnan(own).any()):
                    return True
        is_whole_plan = len(self._rows) == len(self._table.pending) > 1
        to_known, to_pending = (
            min(self._distance(row, p.x) for p in ps) for ps in (known, pending)
        )
        return to_known < to_pending and not is_whole_plan

    def _no_match(self, row: int) -> str:
        if not (pending := self._table.pending):
            return (
                "is not pending, nor is any other point. If it was not asked for, give it to `add`"
            )
        nearest = min(pending.values(), key=lambda x: self._distance(row, x))
        gaps = np.nan_to_num(abs(nearest - self._rows.x[row]) / self._range, nan=np.inf)
        name = column_names(self._designs.kinds, numbered=False)[int(gaps.argmax())]
        value = self._designs.labelled(nearest[None])[0][list(self._designs.names).index(name)]
        return (
            f"matches none of the {len(pending)} pending points; the nearest has {name} = "
            f"{value!r:.60}. If it was rounded, give it more digits; if it was not asked for, "
            "give it to `add`"
        )

    def _distance(self, row: int, x: Floats) -> float:
        return float(np.nansum(abs(x - self._rows.x[row]) / self._range))

    def _place(self, row: int) -> str:
        if self._file:
            return f"{self._file}, line {self._rows.lines[row]}"
        return f"row {row} (counting from 0)"

    def _refusal(self, row: int, reason: str) -> InputError:
        return InputError(f"{self._place(row)} {reason}. Nothing was told")


def _objectives(trials: Trials, row: int) -> Floats:
    """NaN if it has none. Their shape is yet to be checked."""
    has_row = trials.f is not None and trials.f.ndim == 2 and row < len(trials.f)
    return trials.f[row] if has_row and trials.f is not None else np.full(1, np.nan)
