"""Selection by non-dominated rank, then by crowding distance."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from .._core.compile import kernel
from .._core.settings import Configurable
from .._core.values import Bools, Context, Floats, Ints, Offspring, Population, Replacements
from ..pareto._ranking import by_rank_and_crowding, ranks


@dataclass
class Crowding(Configurable):
    """Keeps the best fronts, and the least crowded points of the front that does not fit.

    "one-pass" measures crowding once (NSGA-II; Deb et al., 2002). "repeated" drops the most
    crowded point and measures again (RM-MEDA; Zhang, Zhou and Jin, 2008), which spreads better.
    """

    removal: Annotated[Literal["one-pass", "repeated"], "how the last front is cut"] = "one-pass"

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        f = np.concatenate([population.f, offspring.f])
        violation = np.concatenate([population.violation, offspring.violation])
        size = len(population)
        if self.removal == "one-pass":
            return Replacements.from_survivors(by_rank_and_crowding(f, violation)[:size])
        kept, front = split_fronts(ranks(f, violation), size)
        stays = _thin(f[front], f[front].argsort(axis=0, kind="stable"), size - len(kept))
        return Replacements.from_survivors(np.concatenate([kept, front[stays]]))


def split_fronts(rank: Ints, size: int) -> tuple[Ints, Ints]:
    """The rows that are sure of one of `size` places, and the front that competes for the rest."""
    last = np.partition(rank, size - 1)[size - 1]
    return np.flatnonzero(rank < last), np.flatnonzero(rank == last)


@kernel
def _thin(f: Floats, order: Ints, keep: int) -> Bools:
    size, m = f.shape
    before, after = np.full((size, m), -1), np.full((size, m), -1)
    width = np.empty(m)
    for j in range(m):
        width[j] = f[order[-1, j], j] - f[order[0, j], j]
        for i in range(size - 1):
            after[order[i, j], j], before[order[i + 1, j], j] = order[i + 1, j], order[i, j]
    stays, distance = np.ones(size, np.bool_), np.full(size, -1.0)
    for _ in range(size - keep):
        worst = -1
        for row in range(size):
            if not stays[row]:
                continue
            if distance[row] < 0:
                distance[row] = 0.0
                for j in range(m):
                    low, high = before[row, j], after[row, j]
                    if width[j] > 0:
                        gap = np.inf if low < 0 or high < 0 else f[high, j] - f[low, j]
                        distance[row] += gap / width[j]
            if worst < 0 or distance[row] <= distance[worst]:
                worst = row
        stays[worst] = False
        for j in range(m):
            low, high = before[worst, j], after[worst, j]
            if low >= 0:
                after[low, j], distance[low] = high, -1.0
            if high >= 0:
                before[high, j], distance[high] = low, -1.0
    return stays
