"""Rows that are kept apart in the space of variables."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.errors import ComponentError
from .._core.protocols import Selection
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements
from ._by_objectives import ByObjectives
from ._halves import first_rows, side_by_side


@documented
@dataclass
class Lineages(Configurable):
    """Sets rows aside in which a child replaces only the nearest member, and only by dominating it.

    So each improves where it stands in the variables, and no region that leads can crowd it out:
    crowding, as in Thomsen (2004). They ignore the constraints, and can cross infeasible ground,
    as the second population of CCMO does (Tian, Zhang, Xiao, Zhang and Jin, 2021). Another
    selection has the other rows, and is offered every child too.
    """

    others: Annotated[Selection, Doc("for the other rows")] = field(default_factory=ByObjectives)
    portion: Annotated[Probability, Doc("the part of the population that is set aside")] = 0.4
    constrained: Annotated[bool, Doc("less violation comes first in these rows too")] = False
    discrete: Annotated[bool, Doc("set rows aside even if no variable is real")] = False

    @property
    def has_preference(self) -> bool | None:
        """False if it sets rows aside, since those ignore any preference of `others`."""
        return False if self.portion else None

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        size, full = len(population), context.size or len(population)
        count = min(int(self.portion * full), size - 2)
        if count < 1 or (context.integer.all() and not self.discrete):
            return self.others.select(population, offspring, context)
        rest = size - count
        main = self.others.select(*first_rows(population, offspring, context, rest, full - count))
        aside = population.take(slice(rest, None))
        if not offspring.x.shape[1:] == aside.x.shape[1:] == context.lower.shape or (
            offspring.f.shape != (len(offspring), aside.f.shape[1])
        ):
            raise ComponentError("the members, the evaluated children and the context must match")
        violation, child_violation = aside.violation, offspring.violation
        if not self.constrained:
            violation, child_violation = np.zeros(count), np.zeros(len(offspring))
        holder = _replace_nearest(
            aside.x.T.copy(),
            np.concatenate([aside.f, offspring.f]),
            np.concatenate([violation, child_violation]),
            offspring.x,
            context.upper - context.lower,
        )
        slots = (holder >= count).nonzero()[0]
        return side_by_side(main, rest, Replacements(slots, holder[slots] - count), count)


@kernel
def _replace_nearest(
    columns: Floats, f: Floats, violation: Floats, child_x: Floats, width: Floats
) -> Ints:
    """Who holds each row in the end, as a row of `f`: the members, and then the children.

    `columns` has each member's variables, and is overwritten. Distances are in units of `width`.
    """
    n, size = columns.shape
    distance, holder = np.empty(size), np.empty(size, np.int64)
    for row in range(size):
        holder[row] = row
    for i in range(len(child_x)):
        for row in range(size):
            distance[row] = 0.0
        for j in range(n):
            value, scale = child_x[i, j], 1 / width[j] ** 2 if width[j] > 0 else 0.0
            for row in range(size):
                distance[row] += (columns[j, row] - value) ** 2 * scale
        nearest = 0
        for row in range(size):
            nearest = row if distance[row] < distance[nearest] else nearest
        child, rival = size + i, holder[nearest]
        better = worse = False
        for j in range(f.shape[1]):
            better |= f[child, j] < f[rival, j]
            worse |= f[child, j] > f[rival, j]
        if violation[child] != violation[rival]:
            wins = violation[child] < violation[rival]
        else:
            wins = better and not worse
        if wins:
            holder[nearest] = child
            for j in range(n):
                columns[j, nearest] = child_x[i, j]
    return holder
