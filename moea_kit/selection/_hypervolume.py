"""Lines 1-6 of OCEA's Algorithm 4: SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007)."""

import warnings
from dataclasses import dataclass
from typing import Annotated, Literal

import moocore
import numpy as np

from .._core.compile import kernel, scan
from .._core.errors import RunWarning
from .._core.settings import Configurable, Positive
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements
from . import _fronts
from ._volumes import CORNERS, UNSURE, crowd, free, least_contributor, measure, neighbours, settle

PRACTICAL_OBJECTIVES = 4


@dataclass
class Hypervolume(Configurable):
    """Offers children one at a time, and drops the most dominated or the least contributor.

    Of the N + 1 points, the one in the last front that most others dominate leaves. If they form
    a single front, the one that adds least hypervolume leaves. A tie goes against the child, and
    then against the later row.
    """

    offset: Annotated[
        Positive | Literal["range"], "how far the reference point lies beyond the worst values"
    ] = "range"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._allocate(0, 0)

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        size, m = population.f.shape
        if self._points.shape != (m + 1, size + 1):
            self._allocate(size, m)
        offset = 0.0 if isinstance(self.offset, str) else self.offset
        _load(self._points, self._tallies, self._volume, population.f, population.violation)
        if m > 3:
            return self._select_with_moocore(offspring, offset)
        slot, child = _offer(
            self._points, self._tallies, self._volume, self._reference, self._box, self._shape,
            offspring.f, offspring.violation, offset,
        )  # fmt: skip
        return Replacements(slot, child)

    def _allocate(self, size: int, m: int) -> None:
        """Working copies, kept between steps, with one column per member and one for the child."""
        self._points = np.full((m + 1, size + 1), np.nan)  # objectives, then violation
        self._tallies = np.zeros((_fronts.TALLIES + 1, size + 1), np.int64)  # then `reach`
        self._volume = np.zeros(size + 1)
        self._reference = np.zeros(m)
        self._box = np.zeros((m, size + 1))
        self._shape = np.full((size + 1, CORNERS, 3), np.inf) if m == 3 else None
        if m > PRACTICAL_OBJECTIVES:
            warnings.warn(
                f"exact hypervolume selection is very slow beyond {PRACTICAL_OBJECTIVES} "
                f"objectives, and this problem has {m}; use selection 'reference-directions'",
                RunWarning,
                stacklevel=2,
            )

    def _select_with_moocore(self, offspring: Offspring, offset: float) -> Replacements:
        points, tallies, last = self._points, self._tallies, len(self._volume) - 1
        slots, children = [], []
        for child in range(len(offspring)):
            _fronts.enter(points, tallies, last, offspring.f, offspring.violation, child)
            worst = _fronts.most_dominated(tallies)
            if worst < 0:
                _move_reference(points[:-1], offset, self._reference)
                volume = moocore.hv_contributions(points[:-1].T, ref=self._reference)
                worst = last - int(volume[::-1].argmin())
            if worst != last:
                _fronts.settle(points, tallies, worst)
                slots.append(worst)
                children.append(child)
        return Replacements(slots, children)


@kernel
def _load(points: Floats, tallies: Ints, volume: Floats, f: Floats, violation: Floats) -> None:
    """Start afresh unless the working copy already holds this population."""
    same = True
    for row in range(len(f)):
        same &= points[-1, row] == violation[row]
        for j in range(f.shape[1]):
            same &= points[j, row] == f[row, j]
    if not same:
        for row in range(len(f)):
            _fronts.enter(points, tallies, row, f, violation, row)
            volume[row], tallies[-1, row] = 0.0, UNSURE


@kernel
def _offer(
    points: Floats, tallies: Ints, volume: Floats, reference: Floats, box: Floats,
    shape: Floats | None, f: Floats, violation: Floats, offset: float,
) -> tuple[Ints, Ints]:  # fmt: skip
    slots, children = np.empty(len(f), np.int64), np.empty(len(f), np.int64)
    objectives, reach, last, admitted = points[:-1], tallies[-1], len(volume) - 1, 0
    corners, near = np.empty((last + 1, 4)), np.empty(last, np.int64)
    old_volume, old_reach = np.empty(last), np.empty(last, np.int64)
    for child in range(len(f)):
        _fronts.enter(points, tallies, last, f, violation, child)  # line 1
        worst = _fronts.most_dominated(tallies)  # lines 2-3
        if worst == last:
            continue
        moved = _move_reference(objectives, offset, reference) if worst < 0 else 0
        for q in range(last if moved else 0):
            if reach[q] & moved:
                volume[q], reach[q] = 0.0, UNSURE
        count = measure(objectives, last, reference, volume, reach, box, shape, corners)
        count = neighbours(objectives, last, count, box, corners, near)
        for i in range(count):
            old_volume[i], old_reach[i] = volume[near[i]], reach[near[i]]
            crowd(objectives, near[i], last, volume, reach, box, shape)
        if worst < 0:  # line 5
            worst = least_contributor(objectives, reference, volume, reach, box, shape, corners)
        else:  # the reference is out of date
            volume[last], reach[last] = 0.0, UNSURE
        if worst != last:
            count = measure(objectives, worst, reference, volume, reach, box, shape, corners)
            count = neighbours(objectives, worst, count, box, corners, near)
        for i in range(count):
            q = near[i]
            if worst == last and reach[q] == UNSURE:  # turned away, and q's region is as it was
                volume[q], reach[q] = old_volume[i], old_reach[i]
            else:
                free(q, volume, reach)
        if worst != last:
            _fronts.settle(points, tallies, worst)
            settle(worst, volume, box, shape)
            slots[admitted], children[admitted] = worst, child
            admitted += 1
    return slots[:admitted], children[:admitted]


@scan
def _move_reference(objectives: Floats, offset: float, reference: Floats) -> int:
    """Put the reference beyond the worst values; return a bit for each axis on which it moved."""
    moved = 0
    for j in range(len(objectives)):
        best, worst = np.inf, -np.inf
        for q in range(objectives.shape[1]):
            value = objectives[j, q]
            best = best if best < value else value
            worst = worst if worst > value else value
        margin = offset if offset > 0 else worst - best if worst > best else max(1.0, abs(worst))
        if reference[j] != worst + margin:
            reference[j] = worst + margin
            moved |= 1 << j
    return moved
