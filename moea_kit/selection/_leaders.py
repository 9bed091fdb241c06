"""Selection of the points that are best for some weight vector."""

from dataclasses import dataclass

import numpy as np

from .._core.arguments import check_selection
from .._core.settings import documented
from .._core.values import Context, Offspring, Population, Replacements
from ..pareto._leaders import JITTER, batches, over_the_front, scores, spread_weights
from ..pareto._ranking import by_rank_and_crowding


@documented
@dataclass
class Leaders:
    """Keeps the best point for each of N weighted sums, then for each of N Tchebycheff functions.

    Any rows that are left go by rank and crowding, and less violation comes before all. A tie
    goes to the child, so that the search can cross a plateau. It keeps what the mating
    `scalarised` looks for (Jaszkiewicz, 2002).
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
        weights = np.tile(spread_weights(size, f.shape[1]), (2, 1))
        is_tchebycheff, age = np.arange(2 * size) >= size, JITTER * (1 - contenders / len(f))
        best = [
            scores(scaled, weights[rows], is_tchebycheff[rows], age).argmin(axis=1)
            for rows in batches(2 * size, len(scaled))
        ]
        by_sums, by_tchebycheff = contenders[np.concatenate(best)].reshape(2, size)

        merit = np.zeros(len(f))
        worst_first = by_rank_and_crowding(f[contenders], np.zeros(len(contenders)))[::-1]
        merit[contenders[worst_first]] = np.arange(len(contenders))
        merit[by_tchebycheff] += len(f)
        merit[by_sums] += 2 * len(f)
        return Replacements.from_survivors(np.lexsort((-merit, violation))[:size])
