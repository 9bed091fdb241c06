"""Finding the pending point that each told row is for."""

from collections import defaultdict, deque

import numpy as np

from .._core.designs import column_names
from .._core.errors import InputError
from .._core.values import Floats, Ints
from .ledger import Ledger
from .measurements import Measurements
from .rounding import near, tolerances

SAME_POINT = 1e-6  # of each range: points that are no further apart may take each other's values


def pending_numbers(rows: Measurements, ledger: Ledger) -> list[int]:
    """The number of each row's point. An error names the first row that has none of its own."""
    assert rows.x is not None
    numbers = list(ledger.pending)
    pending = ledger.pending_x()
    found = _exactly(rows.x, pending)
    if found is None:
        found = _Rounded(rows, pending, ledger).places()
    return [numbers[k] for k in found]


def _exactly(x: Floats, pending: Floats) -> list[int] | None:
    places: dict[tuple[float, ...], deque[int]] = defaultdict(deque)
    for k, point in enumerate(pending.tolist()):
        places[tuple(point)].append(k)
    try:
        return [places[tuple(row)].popleft() for row in x.tolist()]
    except IndexError:
        return None


class _Rounded:
    """A row is compared at its column's precision and, if it then fits nothing, at its own."""

    def __init__(self, rows: Measurements, pending: Floats, ledger: Ledger) -> None:
        assert rows.x is not None
        self._rows, self._x, self._pending, self._designs = rows, rows.x, pending, ledger.designs
        self._tolerances = tolerances(rows.x, ledger.designs)
        self._range = np.maximum(ledger.designs.upper - ledger.designs.lower, 1e-300)
        told = ledger.told()
        self._known = [(told.x, told.values.f)]
        self._known += [(rows.x, rows.f) for rows in ledger.given if ledger.is_measured(rows)]

    def places(self) -> list[int]:
        """Among the pending points."""
        taken: dict[int, int] = {}  # by which row
        for row in range(len(self._x)):
            fitting = self._fitting(row)
            if (np.ptp(self._pending[fitting], axis=0) > SAME_POINT * self._range).any():
                raise self._refusal(row, f"fits {len(fitting)} pending points; give it more digits")
            if not (free := [k for k in fitting.tolist() if k not in taken]):
                raise self._refusal(row, f"repeats {self._rows.place(taken[fitting[0]])}")
            taken[free[self._distances(row, self._pending[free]).argmin()]] = row
        return list(taken)

    def _fitting(self, row: int) -> Ints:
        for tolerance in self._tolerances:
            pending = near(self._x[row], tolerance[row], self._pending)
            for x, f in self._known:
                known = near(self._x[row], tolerance[row], x)
                if len(known) and self._is_repeat(
                    row, x[known], None if f is None else f[known], pending
                ):
                    advice = "If it is a new measurement, give it to `add`"
                    if len(pending):
                        advice = "If it is the pending point beside it, give it more digits"
                    raise self._refusal(row, f"has been told already. {advice}")
            if len(pending):
                return pending
        raise self._refusal(row, self._no_match(row))

    def _is_repeat(self, row: int, x: Floats, f: Floats | None, pending: Ints) -> bool:
        """Of one of the known points that it fits, even if it fits some `pending` ones too."""
        if not len(pending):
            return True
        if (self._pending[pending] == self._x[row]).all(axis=1).any():
            return False
        own = self._rows.values.f
        if f is not None and own is not None and f.shape[1:] == own.shape[1:] and row < len(own):
            has_both_failed = np.isnan(f).any(axis=1) & np.isnan(own[row]).any()
            if ((f == own[row]).all(axis=1) | has_both_failed).any():
                return True
        is_whole_plan = len(self._x) == len(self._pending) > 1
        to_known, to_pending = (self._distances(row, p).min() for p in (x, self._pending[pending]))
        return bool(to_known < to_pending and not is_whole_plan)

    def _no_match(self, row: int) -> str:
        if not len(self._pending):
            return (
                "is not pending, nor is any other point. If it was not asked for, give it to `add`"
            )
        nearest = self._pending[self._distances(row, self._pending).argmin()]
        j = int(np.nan_to_num(abs(nearest - self._x[row]) / self._range, nan=np.inf).argmax())
        name = column_names(self._designs.kinds, numbered=False)[j]
        value = self._designs.labelled(nearest[None])[0][list(self._designs.names).index(name)]
        return (
            f"matches none of the {len(self._pending)} pending points; the nearest has {name} = "
            f"{value!r:.60}. If it was rounded, give it more digits; if it was not asked for, "
            "give it to `add`"
        )

    def _distances(self, row: int, points: Floats) -> Floats:
        return np.asarray(np.nansum(abs(points - self._x[row]) / self._range, axis=1))

    def _refusal(self, row: int, reason: str) -> InputError:
        return InputError(f"{self._rows.place(row)} {reason}. Nothing was told")
