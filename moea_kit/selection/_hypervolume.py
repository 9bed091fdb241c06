"""Lines 1-6 of OCEA's Algorithm 4: SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007).

`leaver` in `tests/plain.py` is the same rule in ten lines, and the tests hold the two to the same
choices. What is here beyond it only saves work: `_fronts` keeps the ranks up to date, and
`_volumes` and `_many_volumes` the contributions.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.contracts import check_contest, comparable, refuse_contest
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
        self._pairs: Ints
        self._allocate(0, 0)

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        f, child_f = population.f, offspring.f
        if f.shape != self._members or child_f.ndim != 2 or len(child_f) != len(offspring.x):
            check_contest(population, offspring)
            self._allocate(*f.shape)
        if len(child_f) > self._pairs.shape[1]:
            self._pairs = np.empty((2, len(child_f)), np.int64)
        count = self._offer(
            f, population.violation, child_f, offspring.violation,
            None if self.offset == "range" else self.offset, self._pairs, *self._working,
        )  # fmt: skip
        if count < 0 or len(f) != len(population.x):
            refuse_contest(population, offspring)
        return replacements_of(self._pairs, count)

    def _allocate(self, size: int, m: int) -> None:
        """Working copies, kept between steps, with one column per member and one for the child."""
        self._members = (size, m)
        self._pairs = np.empty((2, 0), np.int64)
        points = np.full((m + 1, size + 1), np.inf)  # objectives, then violation
        tallies, volume = np.zeros((_fronts.TALLIES, size + 1), np.int64), np.zeros(size + 1)
        self._offer: Callable[..., int] = _offer if m in (2, 3) else _many_volumes.offer
        self._working: tuple[Any, ...] = (points, tallies, volume, np.zeros(m))
        if m in (2, 3):
            shape = np.full((size + 1, _volumes.CORNERS, 3), np.inf) if m == 3 else None
            self._working += (np.zeros(size + 1, np.int64), np.zeros((m, size + 1)), shape)
        else:
            self._working += (np.zeros((size + 1, m)),)
        if m > PRACTICAL_OBJECTIVES:
            warnings.warn(
                f"exact hypervolume selection is very slow beyond {PRACTICAL_OBJECTIVES} "
                f"objectives, and this problem has {m}; use selection 'reference-directions'",
                RunWarning,
                stacklevel=2,
            )


@kernel
def _offer(
    member_f: Floats, member_violation: Floats, f: Floats, violation: Floats, offset: float | None,
    pairs: Ints, points: Floats, tallies: Ints, volume: Floats, reference: Floats, reach: Ints,
    box: Floats, shape: Floats | None,
) -> int:  # fmt: skip
    """In two and three objectives. The child is in the `last` column.

    It lists slots and children in `pairs`, and returns how many, or -1 for unfit arguments.
    """
    if not comparable(member_f, member_violation, f, violation):
        return -1
    if _fronts.load(points, tallies, member_f, member_violation):
        for row in range(len(volume)):
            volume[row], reach[row] = 0.0, _volumes.UNSURE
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
            pairs[0, admitted], pairs[1, admitted] = worst, child
            admitted += 1
    return admitted
