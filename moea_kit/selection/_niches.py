"""A guard against losing pieces of the front early in a run."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from .._core.compile import kernel
from .._core.contracts import valid_replacements
from .._core.protocols import Selection
from .._core.settings import Configurable, Natural, Probability
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    floats,
    offspring_of,
    population_of,
    single_group,
)
from ..pareto._weights import simplex_weights
from ._by_objectives import ByObjectives


@dataclass
class Niches(Configurable):
    """Early on, keeps the best point in each direction of objective space, dominated or not.

    A piece of the front that converges first can dominate every point that is on its way to
    another. So for a while the last rows are set aside, one for each cone around an evenly spread
    direction, much as in MOEA/D-M2M (Liu, Gu and Zhang, 2014). Another selection has the rest.
    Less violation still comes first, in both parts.
    """

    selection: Annotated[Selection, "for the other rows"] = field(default_factory=ByObjectives)
    share: Annotated[Probability, "the part of the population that is set aside"] = 0.6
    generations: Annotated[Natural, "for how long"] = 100

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        size, m = population.f.shape
        cones = min(int(self.share * size), size - 2)
        if cones < m or context.generation >= self.generations:
            return self.selection.select(population, offspring, context)
        rest = size - cones
        others = population_of(
            population.x[:rest], population.f[:rest], population.violation[:rest]
        )
        offered = offspring_of(offspring.x, offspring.parent % rest, np.full(len(offspring), -1))
        offered._evaluated(offspring.f, offspring.violation, single_group(rest))
        main = valid_replacements(self.selection, self.selection.select(others, offered, context))

        f = np.concatenate([population.f, offspring.f])
        violation = np.concatenate([population.violation[rest:], offspring.violation])
        cone, height = _place(f, size, rest, floats(simplex_weights(cones, m).T))
        stays = _contest(cone, violation, np.lexsort((height, violation)), cones)
        aside = Replacements.from_survivors(stays.nonzero()[0])
        return Replacements(
            np.concatenate([main.slot, aside.slot + rest]),
            np.concatenate([main.child, aside.child]),
        )


@kernel
def _place(f: Floats, size: int, first: int, directions: Floats) -> tuple[Ints, Floats]:
    """The cone and the sum of each row from `first`, scaled to the first `size` rows' range."""
    m, cones = directions.shape
    point = np.empty((len(f) - first, m))
    for j in range(m):
        low, high = np.inf, -np.inf
        for row in range(len(f)):
            low, high = min(low, f[row, j]), max(high, f[row, j] if row < size else -np.inf)
        for i in range(len(point)):
            point[i, j] = (f[first + i, j] - low) / (high - low) if high > low else 0.0
    cone, height, miss = np.zeros(len(point), np.int64), np.zeros(len(point)), np.empty(cones)
    for i in range(len(point)):
        total = 0.0
        for j in range(m):
            total += point[i, j]
        for k in range(cones):
            miss[k] = 0.0
        for j in range(m):
            for k in range(cones):
                miss[k] += (point[i, j] - total * directions[j, k]) ** 2
        nearest, least = 0, np.inf
        for k in range(cones):
            if miss[k] < least:
                nearest, least = k, miss[k]
        cone[i], height[i] = nearest, total
    return cone, height


@kernel
def _contest(cone: Ints, violation: Floats, order: Ints, places: int) -> Bools:
    """Keep each cone's best, then each one's second, and so on, until `places` rows stay."""
    stays, served = np.zeros(len(cone), np.bool_), np.full(places, -1)
    kept = 0
    for turn in range(places):
        level = np.inf
        for i in order:
            if not stays[i]:
                level = min(level, violation[i])
                if kept < places and violation[i] == level and served[cone[i]] != turn:
                    stays[i], served[cone[i]] = True, turn
                    kept += 1
        if kept == places:
            break
    return stays
