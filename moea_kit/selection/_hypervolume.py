"""Lines 1-6 of OCEA's Algorithm 4: SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007).

`leaver` in `tests/plain.py` is the same rule in ten lines, and the tests hold the two to the same
choices. What is here beyond it only saves work: `_fronts` keeps the ranks up to date, and
`_volumes` and `_many_volumes` the contributions.
"""

import warnings
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.contracts import check_contest
from .._core.errors import RunWarning
from .._core.settings import Configurable, Positive, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    replacements_of,
)
from . import _fronts, _many_volumes, _volumes

PRACTICAL_OBJECTIVES = 4

Offset = Annotated[
    Positive | Literal["range"], Doc("how far the reference point lies beyond the worst values")
]


@documented
@dataclass
class Hypervolume(Configurable):
    """Offers children one at a time, and drops the most dominated or the least contributor.

    Of the N + 1 points, the one in the last front that most others dominate leaves. If they form
    a single front, the one that adds least hypervolume leaves. A tie goes against the child, and
    then against the later row. Beume, Naujoks and Emmerich (2007), European Journal of
    Operational Research 181(3).
    """

    offset: Offset = "range"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._allocate(0, 0)

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_contest(population, offspring)
        size, m = population.f.shape
        if self._points.shape != (m + 1, size + 1):
            self._allocate(size, m)
        offset = None if isinstance(self.offset, str) else self.offset
        points, tallies, volume, reach = self._points, self._tallies, self._volume, self._reach
        fresh = _load(points, tallies, volume, reach, population.f, population.violation)
        if m in (2, 3):
            slot, child = _offer(
                points, tallies, volume, reach, self._reference, self._box, self._shape,
                offspring.f, offspring.violation, offset,
            )  # fmt: skip
        else:
            slot, child = _many_volumes.offer(
                points, tallies, volume, self._ends, self._scale, fresh,
                offspring.f, offspring.violation, offset,
            )  # fmt: skip
        return replacements_of(slot, child)

    def _allocate(self, size: int, m: int) -> None:
        """Working copies, kept between steps, with one column per member and one for the child."""
        self._points = np.full((m + 1, size + 1), np.nan)  # objectives, then violation
        self._tallies = np.zeros((_fronts.TALLIES, size + 1), np.int64)
        self._volume, self._reach = np.zeros(size + 1), np.zeros(size + 1, np.int64)
        self._reference, self._scale = np.zeros(m), np.zeros(m)
        self._box, self._ends = np.zeros((m, size + 1)), np.zeros((size + 1, m))
        self._shape = np.full((size + 1, _volumes.CORNERS, 3), np.inf) if m == 3 else None
        if m > PRACTICAL_OBJECTIVES:
            warnings.warn(
                f"exact hypervolume selection is very slow beyond {PRACTICAL_OBJECTIVES} "
                f"objectives, and this problem has {m}; use selection 'reference-directions'",
                RunWarning,
                stacklevel=2,
            )


@kernel
def _load(
    points: Floats, tallies: Ints, volume: Floats, reach: Ints, f: Floats, violation: Floats
) -> bool:
    """Start afresh, and say so, unless the working copy already holds this population."""
    same = True
    for row in range(len(f)):
        same &= points[-1, row] == violation[row]
        for j in range(f.shape[1]):
            same &= points[j, row] == f[row, j]
    if not same:
        for row in range(len(f)):
            _fronts.enter(points, tallies, row, f, violation, row)
            volume[row], reach[row] = 0.0, _volumes.UNSURE
    return not same


@kernel
def _offer(
    points: Floats, tallies: Ints, volume: Floats, reach: Ints, reference: Floats, box: Floats,
    shape: Floats | None, f: Floats, violation: Floats, offset: float | None,
) -> tuple[Ints, Ints]:  # fmt: skip
    """In two and three objectives. The child is in the `last` column."""
    slots, children = np.empty(len(f), np.int64), np.empty(len(f), np.int64)
    last, admitted = len(volume) - 1, 0
    ledger = (points[:-1], reference, volume, reach, box, np.empty((last + 1, 4)))
    near, before = np.empty((2, last), np.int64), np.empty(last)
    for child in range(len(f)):
        _fronts.enter(points, tallies, last, f, violation, child)  # line 1
        worst = _fronts.most_dominated(tallies)  # lines 2-3
        if worst == last:
            continue
        count = _volumes.arrive(ledger, shape, offset, worst < 0, near, before)
        if worst < 0:
            worst = _volumes.least_contributor(ledger, shape)  # line 5
        if worst == last:
            _volumes.turn_away(volume, reach, near, before, count)
        else:
            _volumes.leave(ledger, shape, worst, near)
            _fronts.settle(points, tallies, worst)
            slots[admitted], children[admitted] = worst, child
            admitted += 1
    return slots[:admitted], children[:admitted]
