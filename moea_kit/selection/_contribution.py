"""MO-CMA-ES's selection."""

import warnings
from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.errors import RunWarning
from .._core.settings import documented
from .._core.values import Context, Offspring, Population, Replacements
from ._hypervolume import PRACTICAL_OBJECTIVES


@documented
@dataclass
class Contribution:
    """Keeps the best fronts. Of the last, the least hypervolume contributor leaves, until N remain.

    Unlike `hypervolume`, it ranks all the children at once, and the best point in each objective
    is the last to leave. Igel, Hansen and Roth (2007), Evolutionary Computation 15(1).
    """

    def __post_init__(self) -> None:
        self._has_warned = False

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool, size = population.join(offspring), len(population)
        if (m := pool.f.shape[1]) > PRACTICAL_OBJECTIVES and not self._has_warned:
            self._has_warned = True
            message = f"exact hypervolume contributions are slow with {m} objectives"
            warnings.warn(f"{message}; use reference-directions", RunWarning, stacklevel=2)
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
