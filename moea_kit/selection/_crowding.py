"""Selection by non-dominated rank, then by crowding distance."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_selection
from .._core.settings import Configurable, documented
from .._core.values import Context, Ints, Offspring, Population, Replacements
from ..pareto._ranking import by_rank_and_crowding, ranks
from ..pareto._thinning import least_crowded


@documented
@dataclass
class Crowding(Configurable):
    """Keeps the best fronts, and the least crowded points of the front that does not fit.

    "one-pass" measures crowding once (NSGA-II; Deb et al., 2002). "repeated" drops the most
    crowded point and measures again (RM-MEDA; Zhang, Zhou and Jin, 2008), which spreads better.
    """

    removal: Annotated[Literal["one-pass", "repeated"], Doc("how the last front is cut")] = (
        "one-pass"
    )

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_selection(population, offspring)
        f = np.concatenate([population.f, offspring.f])
        violation = np.concatenate([population.violation, offspring.violation])
        size = len(population)
        if self.removal == "one-pass":
            return Replacements.from_survivors(by_rank_and_crowding(f, violation)[:size])
        kept, front = split_fronts(ranks(f, violation), size)
        stays = least_crowded(f[front], size - len(kept))
        return Replacements.from_survivors(np.concatenate([kept, front[stays]]))


def split_fronts(rank: Ints, size: int) -> tuple[Ints, Ints]:
    """The rows that are sure of one of `size` places, and the front that competes for the rest."""
    last = np.partition(rank, size - 1)[size - 1]
    return np.flatnonzero(rank < last), np.flatnonzero(rank == last)
