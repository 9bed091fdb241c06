"""Lines 1-6 of OCEA's Algorithm 4: SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007).

The rule is in `_offer`. The modules that it calls only save work: `_fronts` keeps the ranks up to
date, and `_volumes` and `_many_volumes` the contributions.
"""

import warnings
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_selection
from .._core.compile import entry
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
from ._volumes import INEXACT, Neighbours, Regions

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
        self._shape_of_f = (0, 0)

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_selection(population, offspring)
        size, m = shape = population.f.shape
        children = offspring.violation.size
        if shape != self._shape_of_f:
            self._allocate(size, m)
        offer = _offer if m in (2, 3) else _many_volumes.offer
        offset = None if self.offset == "range" else self.offset
        pairs = np.empty((2, children), np.int64)
        count = offer(
            population.f,
            population.violation,
            offspring.f,
            offspring.violation,
            offset,
            pairs,
            *self._records,
        )
        return replacements_of(pairs, count, (size, children))

    def _allocate(self, size: int, m: int) -> None:
        """The ranks and the contributions are kept from step to step."""
        self._shape_of_f = (size, m)
        points, tallies = _fronts.new_columns(size, m)
        volumes = (
            _volumes.new_regions(size, m) if m in (2, 3) else _many_volumes.new_bounds(size, m)
        )
        self._records: tuple[Any, ...] = (points, tallies, *volumes)
        if m > PRACTICAL_OBJECTIVES:
            warnings.warn(
                f"exact hypervolume selection is very slow beyond {PRACTICAL_OBJECTIVES} "
                f"objectives, and this problem has {m}; use selection 'reference-directions'",
                RunWarning,
                stacklevel=2,
            )


@entry
def _offer(
    f: Floats,
    violation: Floats,
    child_f: Floats,
    child_violation: Floats,
    offset: float | None,
    pairs: Ints,
    points: Floats,
    tallies: Ints,
    region_fields: tuple[Any, ...],
    shape: Floats | None,
    near_fields: tuple[Any, ...],
) -> int:
    """Offer each child in turn, in two or three objectives.

    It writes the slots in `pairs[0]` and their children in `pairs[1]`, and returns how many.
    The columns of `points` are the paper's archive A, and then the child y.
    """
    regions, near = Regions(points, *region_fields), Neighbours(*near_fields)
    y, admitted = len(f), 0
    if not _fronts.holds(points, f, violation):
        for row in range(len(f)):
            _fronts.enter(points, tallies, row, f, violation, row)
            regions.volume[row], regions.reach[row] = 0.0, INEXACT
    for child in range(len(child_f)):
        _fronts.enter(points, tallies, y, child_f, child_violation, child)  # line 1
        worst = _fronts.most_dominated(tallies)  # lines 2 and 3
        if worst == y:  # lines 20 and 21; y dominates nobody, so it has changed no rank
            continue
        if worst == _fronts.ONE_FRONT:  # line 4
            _volumes.move_reference(regions, offset)
            touched = _volumes.arrive(regions, shape, near)
            worst = _volumes.least_contributor(regions, shape)  # line 5
            if worst == y:  # lines 20 and 21
                _volumes.turn_away(regions.volume, regions.reach, near, touched)
                continue
        else:
            _volumes.arrive(regions, shape, near)
            regions.volume[y], regions.reach[y] = 0.0, INEXACT  # the reference is out of date
        _volumes.leave(regions, shape, worst, near.column)  # line 14: y takes the place of x*
        _fronts.settle(points, tallies, worst)
        pairs[0, admitted], pairs[1, admitted] = worst, child
        admitted += 1
    return admitted
