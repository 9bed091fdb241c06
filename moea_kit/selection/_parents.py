"""Selections in which a child meets its own parent."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.errors import ComponentError
from .._core.protocols import Selection
from .._core.settings import Configurable, documented
from .._core.values import Context, Ints, Offspring, Population, Replacements
from ._crowding import Crowding


@documented
@dataclass
class OneToOne(Configurable):
    """A child meets only its parent, and the one that dominates has the row.

    This is how a particle swarm keeps each particle's best (Nebro et al., 2009, SMPSO).
    """

    tie: Annotated[Literal["parent", "child"], Doc("has the row if neither dominates")] = "parent"

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        dominates = pareto.dominance(pool.f, pool.violation)
        holder = np.arange(size)
        for child, row in enumerate(_parents(population, offspring).tolist(), size):
            tied = self.tie == "child" and not dominates[holder[row], child]
            if tied or dominates[child, holder[row]]:
                holder[row] = child
        return Replacements.from_rows(holder, size)


@documented
@dataclass
class ParentFirst(Configurable):
    """A child that dominates its parent replaces it, and one that the parent dominates is dropped.

    Another selection decides on the rest. GDE3: Kukkonen and Lampinen (2005), IEEE Congress on
    Evolutionary Computation.
    """

    selection: Annotated[Selection, Doc("for the other children")] = field(
        default_factory=lambda: Crowding(removal="repeated")
    )

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        dominates = pareto.dominance(pool.f, pool.violation)
        parent, children = _parents(population, offspring), size + np.arange(len(offspring))
        winners = np.flatnonzero(dominates[children, parent])
        winners = winners[np.unique(parent[winners], return_index=True)[1]]  # one for each parent
        holder = np.arange(size)
        holder[parent[winners]] = children[winners]
        undecided = ~dominates[parent, children]
        undecided[winners] = False
        if not undecided.any():
            return Replacements.from_rows(holder, size)
        rest = self.selection.select(pool.take(holder), offspring.take(undecided), context)
        rows = np.concatenate([holder, children[undecided]])[rest.survivors(size)]
        return Replacements.from_rows(rows, size, data=rest.data)


def _parents(population: Population, offspring: Offspring) -> Ints:
    if ((offspring.parent < 0) | (offspring.parent >= len(population))).any():
        raise ComponentError(f"parents must be rows in 0..{len(population) - 1}")
    return offspring.parent
