"""A guard against losing pieces of the front early in a run."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.compile import kernel
from .._core.errors import ComponentError
from .._core.protocols import Selection
from .._core.settings import Configurable, Natural, Probability, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements
from ._by_objectives import ByObjectives
from ._halves import first_rows, side_by_side


@documented
@dataclass
class Niches(Configurable):
    """Early on, keeps the best point in each direction of objective space, dominated or not.

    A piece of the front that converges first can dominate every point that is on its way to
    another. So for a while the last rows are set aside, one for each cone around an evenly spread
    direction, much as in MOEA/D-M2M (Liu, Gu and Zhang, 2014). Another selection has the rest.
    Less violation still comes first, in both parts.
    """

    selection: Annotated[Selection, Doc("for the other rows")] = field(default_factory=ByObjectives)
    share: Annotated[Probability, Doc("the part of the population that is set aside")] = 0.6
    generations: Annotated[Natural, Doc("for how long")] = 100

    @property
    def has_preference(self) -> bool | None:
        """False if it sets rows aside, since those ignore any preference of `selection`."""
        return False if self.share and self.generations else None

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        (size, m), full = population.f.shape, context.size or len(population)
        cones = min(int(self.share * full), size - 2)
        if cones < m or context.generation >= self.generations:
            return self.selection.select(population, offspring, context)
        rest = size - cones
        main = self.selection.select(
            *first_rows(population, offspring, context, rest, full - cones)
        )
        pool = population.join(offspring)
        scaled = _from_ideal(pool.f, size)[rest:]
        height, violation = scaled.sum(axis=1), pool.violation[rest:]
        cone = _nearest_cone(scaled, height, _directions(cones, m))
        stays = _best_of_each_cone(cone, violation, np.lexsort((height, violation)), cones)
        aside = Replacements.from_survivors(stays.nonzero()[0])
        return side_by_side(main, rest, aside, cones)


@lru_cache(maxsize=8)
def _directions(cones: int, m: int) -> Floats:
    """A column for each cone."""
    return np.array(pareto.weights(cones, m).T, order="C")


def _from_ideal(f: Floats, members: int) -> Floats:
    """`f` scaled from everyone's best to the members' worst."""
    columns = np.array(f.T, order="C")
    low = columns.min(axis=1, keepdims=True)
    width = columns[:, :members].max(axis=1, keepdims=True) - low
    if not np.isfinite(columns).all():
        raise ComponentError("niches need finite objectives")
    return np.array(((columns - low) / np.where(width > 0, width, np.inf)).T, order="C")


@kernel
def _nearest_cone(f: Floats, height: Floats, directions: Floats) -> Ints:
    """For each row, the column of `directions` that is nearest once scaled to the row's sum."""
    m, cones = directions.shape
    cone, miss = np.zeros(len(f), np.int64), np.empty(cones)
    for i in range(len(f)):
        for k in range(cones):
            miss[k] = 0.0
        for j in range(m):
            for k in range(cones):
                miss[k] += (f[i, j] - height[i] * directions[j, k]) ** 2
        least = np.inf
        for k in range(cones):
            if miss[k] < least:
                cone[i], least = k, miss[k]
    return cone


@kernel
def _best_of_each_cone(cone: Ints, violation: Floats, order: Ints, places: int) -> Ints:
    """Keep each cone's best, then each one's second, and so on, until `places` rows are marked."""
    stays, served = np.zeros(len(cone), np.int64), np.zeros(places, np.int64)
    kept = 0
    for turn in range(1, places + 1):
        level = np.inf
        for i in order:
            if not stays[i]:
                level = min(level, violation[i])
                if kept < places and violation[i] == level and served[cone[i]] != turn:
                    stays[i], served[cone[i]] = 1, turn
                    kept += 1
        if kept == places:
            break
    return stays
