"""Selection of the points that are best for some weight vector."""

from dataclasses import dataclass

import numpy as np

from .._core.arguments import check_selection
from .._core.settings import documented
from .._core.values import Context, Offspring, Population, Replacements
from ..pareto._leaders import (
    augmented_tchebycheff,
    batches,
    over_the_front,
    spread_weights,
    weighted_sums,
)
from ..pareto._ranking import by_rank_and_crowding

JITTER = 1e-10


@documented
@dataclass
class Leaders:
    """Keeps the best point for each of N weighted sums, then for each of N Tchebycheff functions.

    Any rows that are left go by rank and crowding. A tie goes to the child, so that the search can
    cross a plateau. It keeps what the mating `scalarised` looks for (Jaszkiewicz, 2002).
    """

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_selection(population, offspring)
        size = len(population)
        f = np.concatenate([population.f, offspring.f])
        violation = np.concatenate([population.violation, offspring.violation])
        contenders = np.flatnonzero(violation == violation.min())
        scaled = over_the_front(f, violation)[contenders]
        weights = spread_weights(size, f.shape[1])
        age = JITTER * (1 - contenders / len(f))

        ranking = []
        for score in (weighted_sums, augmented_tchebycheff):
            best = [
                (score(scaled, weights[rows]) + age).argmin(axis=1)
                for rows in batches(size, len(scaled))
            ]
            ranking.append(context.rng.permutation(contenders[np.concatenate(best)]))
        ranking.append(by_rank_and_crowding(f, violation))
        rows = np.concatenate(ranking)
        first_mentions = np.sort(np.unique(rows, return_index=True)[1])
        return Replacements.from_survivors(rows[first_mentions[:size]])
