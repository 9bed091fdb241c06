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

    @property
    def habits(self) -> tuple[str, ...]:
        """If the child wins a tie, nothing holds a member to its place on the front."""
        return ("drops-ends",) if self.tie == "child" else ()

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        dominates = pareto.dominance(pool.f, pool.violation)
        holder = np.arange(size)  # of each row, as a row of the pool
        for child, row in enumerate(_parents(population, offspring).tolist(), start=size):
            wins, loses = dominates[child, holder[row]], dominates[holder[row], child]
            if wins or (self.tie == "child" and not loses):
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
        parent = _parents(population, offspring)
        children = size + np.arange(len(offspring))  # as rows of the pool

        dominating = np.flatnonzero(dominates[children, parent])
        _, first_of_each_parent = np.unique(parent[dominating], return_index=True)
        winners = dominating[first_of_each_parent]
        holder = np.arange(size)  # of each row, as a row of the pool
        holder[parent[winners]] = children[winners]

        undecided = ~dominates[parent, children]
        undecided[winners] = False
        if not undecided.any():
            return Replacements.from_rows(holder, size)
        chosen = self.selection.select(pool.take(holder), offspring.take(undecided), context)
        contestants = np.concatenate([holder, children[undecided]])
        return Replacements.from_rows(contestants[chosen.survivors(size)], size, data=chosen.data)


def _parents(population: Population, offspring: Offspring) -> Ints:
    if ((offspring.parent < 0) | (offspring.parent >= len(population))).any():
        raise ComponentError(f"parents must be rows in 0..{len(population) - 1}")
    return offspring.parent
