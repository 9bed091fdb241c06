"""Lines 1-6 of OCEA's Algorithm 4: SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007).

The rule is in `_offer`. The modules that it calls only save work: `_fronts` keeps the ranks up to
date, and `_volumes` and `_many_volumes` the contributions. The specification is the plain version
in the tests, which ranks and measures everything anew for each child.
"""

import warnings
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_selection
from .._core.compile import nonallocating_kernel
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
from ._reference_point import RANGE
from ._volumes import Regions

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
        children = len(offspring.violation)
        if shape != self._shape_of_f:
            self._allocate(size, m)
        offer = _offer if m in (2, 3) else _many_volumes.offer
        offset = RANGE if self.offset == "range" else float(self.offset)
        members, pairs = (population.f, population.violation), np.empty((2, children), np.int64)
        count = offer(members, (offspring.f, offspring.violation), offset, pairs, *self._caches)
        return replacements_of(pairs, count, (size, children))

    def _allocate(self, size: int, m: int) -> None:
        """The ranks and the contributions are kept from step to step."""
        self._shape_of_f = (size, m)
        volumes = (
            _volumes.new_regions(size, m) if m in (2, 3) else _many_volumes.new_bounds(size, m)
        )
        self._caches: tuple[Any, ...] = (_fronts.new_columns(size, m), *volumes)
        if m > PRACTICAL_OBJECTIVES:
            warnings.warn(
                f"exact hypervolume selection is very slow beyond {PRACTICAL_OBJECTIVES} "
                f"objectives, and this problem has {m}; use selection 'reference-directions'",
                RunWarning,
                stacklevel=2,
            )


@nonallocating_kernel
def _offer(
    members: tuple[Floats, Floats],
    children: tuple[Floats, Floats],
    offset: float,
    pairs: Ints,
    fronts: tuple[Floats, Ints],
    volumes: tuple[Any, ...],
    shape: Floats | None,
) -> int:
    """Offer each child in turn, in two or three objectives. Each side is (f, violation).

    It writes the slots in `pairs[0]` and their children in `pairs[1]`, and returns how many.
    The columns of `points` are the paper's archive A, and then the child y.
    """
    points, ranking = fronts
    regions = Regions(points, *volumes)
    if _fronts.load(points, ranking, *members):
        _volumes.forget(regions)
    y, admitted = len(members[0]), 0
    for child in range(len(children[0])):
        _fronts.insert(points, ranking, y, children[0], children[1], child)  # line 1
        worst = _fronts.most_dominated(ranking)  # lines 2 and 3
        is_one_front = worst == _fronts.ONE_FRONT
        if is_one_front:  # line 4
            worst = _volumes.least_contributor(regions, shape, offset)  # line 5
        if worst != y:  # y takes the place of x*
            _volumes.replace(regions, shape, worst, is_one_front)
            _fronts.replace(points, ranking, worst)
            pairs[0, admitted], pairs[1, admitted] = worst, child
            admitted += 1
    return admitted
