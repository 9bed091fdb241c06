"""Finding the pending point that each told row is for."""

from collections import defaultdict, deque

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .ledger import Ledger
from .measurements import Measurements
from .rounding import near, tolerances

SAME = 1e-6  # of each range: points that are no further apart may take each other's values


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
        self._rows, self._x, self._pending, self._told = rows, rows.x, pending, ledger.told()
        self._tolerances = tolerances(rows.x, ledger.designs)
        self._range = ledger.designs.upper - ledger.designs.lower

    def places(self) -> list[int]:
        """Among the pending points."""
        taken: dict[int, int] = {}  # by which row
        for row in range(len(self._x)):
            fitting = self._fitting(row)
            if (np.ptp(self._pending[fitting], axis=0) > SAME * self._range).any():
                raise self._refusal(row, f"fits {len(fitting)} pending points; give it more digits")
            if not (free := [k for k in fitting.tolist() if k not in taken]):
                raise self._refusal(row, f"repeats {self._rows.place(taken[fitting[0]])}")
            taken[min(free, key=lambda k: abs(self._pending[k] - self._x[row]).sum())] = row
        return list(taken)

    def _fitting(self, row: int) -> Ints:
        for tolerance in self._tolerances:
            pending = near(self._x[row], tolerance[row], self._pending)
            told = near(self._x[row], tolerance[row], self._told.x)
            if len(told) and (not len(pending) or self._has_the_values_of(row, told)):
                advice = "leave it out or, if it is a new measurement, give it to `add`"
                raise self._refusal(row, f"has been told already; {advice}")
            if len(pending):
                return pending
        advice = "If it was rounded, give it more digits; if it was not asked for, give it to `add`"
        raise self._refusal(
            row, f"matches none of the {len(self._pending)} pending points. {advice}"
        )

    def _has_the_values_of(self, row: int, told: Ints) -> bool:
        f, earlier = self._rows.values.f, self._told.values.f
        if f is None or earlier is None or f.shape[1:] != earlier.shape[1:]:
            return False
        return bool((earlier[told] == f[row]).all(axis=1).any())

    def _refusal(self, row: int, reason: str) -> InputError:
        return InputError(f"{self._rows.place(row)} {reason}. Nothing was told")
