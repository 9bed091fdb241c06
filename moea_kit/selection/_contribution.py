"""MO-CMA-ES's selection."""

from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.settings import documented
from .._core.values import Context, Offspring, Population, Replacements


@documented
@dataclass
class Contribution:
    """Keeps the best fronts. Of the last, the least hypervolume contributor leaves, until N remain.

    Unlike `hypervolume`, it ranks all the children at once, and the best point in each objective
    is the last to leave. Igel, Hansen and Roth (2007), Evolutionary Computation 15(1).
    """

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        rank = pareto.ranks(pool.f, pool.violation)
        last = np.sort(rank)[size - 1]
        kept, front = np.flatnonzero(rank < last), np.flatnonzero(rank == last)
        f = pareto.scaled(pool.f[front])
        reference = np.full(f.shape[1], 2.0)
        while len(kept) + len(front) > size:
            volume = pareto.contributions(f, reference).copy()
            volume[f.argmin(axis=0)] = np.inf
            stays = np.arange(len(front)) != len(front) - 1 - volume[::-1].argmin()  # ties: latest
            front, f = front[stays], f[stays]
        return Replacements.from_survivors(np.concatenate([kept, front]))
