"""NSGA-III's selection (Deb and Jain, 2014)."""

from dataclasses import dataclass

import numpy as np

from .._core.arguments import check_selection
from .._core.compile import kernel
from .._core.settings import Configurable, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements
from ..pareto._ranking import ranks
from ..pareto._weights import weights_for
from ._crowding import split_fronts
from ._intercepts import normalised


@documented
@dataclass
class ReferenceDirections(Configurable):
    """Keeps the best fronts, and fills up along the least used of N evenly spread directions.

    Its cost grows slowly with the number of objectives, so it is the choice for many. NSGA-III:
    Deb and Jain (2014), IEEE Trans. Evolutionary Computation 18(4).
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        self._extremes = np.empty((0, 0))  # the feasible points that fix the ideal and the scale
        self._directions = np.empty((0, 0))

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_selection(population, offspring)
        f = np.concatenate([population.f, offspring.f])
        violation = np.concatenate([population.violation, offspring.violation])
        size, m = population.f.shape
        if self._directions.shape != (m, size):
            weights = weights_for(size, m, None)
            self._directions = np.array(
                (weights / np.linalg.norm(weights, axis=1, keepdims=True)).T, order="C"
            )
        if self._extremes.shape[1] != m:
            self._extremes = np.empty((0, m))
        rank = ranks(f, violation)
        kept, front = split_fronts(rank, size)
        rows, best = np.concatenate([kept, front]), (rank == 0).nonzero()[0]
        known = np.concatenate([self._extremes, f.take(best, 0)])
        scaled, extremes = normalised(f.take(rows, 0), known, len(best))
        if violation[best[0]] == 0:
            self._extremes = known.take(extremes, 0)
        niche, distance = _associate(scaled, self._directions)
        chosen = _fill_niches(niche, distance, len(kept), size, context.rng.random((size, 2)))
        return Replacements.from_survivors(np.concatenate([kept, rows[chosen]]))


@kernel
def _associate(f: Floats, directions: Floats) -> tuple[Ints, Floats]:
    """Each point's nearest direction (a unit column), and its squared distance from that line."""
    niche, distance = np.zeros(len(f), np.int64), np.zeros(len(f))
    along = np.empty(directions.shape[1])
    for i in range(len(f)):
        for k in range(len(along)):
            along[k] = 0.0
        for j in range(f.shape[1]):
            for k in range(len(along)):
                along[k] += f[i, j] * directions[j, k]
        best, most = 0, along[0]
        for k in range(len(along)):
            if along[k] > most:
                best, most = k, along[k]
        niche[i] = best
        for j in range(f.shape[1]):
            distance[i] += (f[i, j] - along[best] * directions[j, best]) ** 2
    return niche, distance


@kernel
def _fill_niches(niche: Ints, distance: Floats, kept: int, size: int, rand: Floats) -> Ints:
    """Algorithm 4 of the paper. The first `kept` points are in; the rest compete."""
    rho, waiting = np.zeros(size, np.int64), np.zeros(size, np.int64)  # in each niche
    for i in range(len(niche)):
        if i < kept:
            rho[niche[i]] += 1
        else:
            waiting[niche[i]] += 1
    unchosen = np.ones(len(niche), np.bool_)
    chosen, emptiest = np.empty(size - kept, np.int64), np.empty(size, np.int64)
    ties = 0  # `emptiest[:ties]` is J_min: the niches of least rho that have a point waiting
    for step in range(size - kept):
        if ties == 0:
            for k in range(size):
                if waiting[k] and (ties == 0 or rho[k] <= rho[emptiest[0]]):
                    if ties and rho[k] < rho[emptiest[0]]:
                        ties = 0
                    emptiest[ties] = k
                    ties += 1
        place = int(rand[step, 0] * ties)
        ties -= 1
        k, emptiest[place] = emptiest[place], emptiest[ties]
        pick, turn = -1, int(rand[step, 1] * waiting[k])
        for i in range(kept, len(niche)):
            if niche[i] == k and unchosen[i]:
                if rho[k] == 0:  # an empty niche takes its nearest point
                    if pick < 0 or distance[i] < distance[pick]:
                        pick = i
                elif turn == 0:  # and any other, a random one
                    pick = i
                turn -= 1
        chosen[step], unchosen[pick] = pick, False
        rho[k] += 1
        waiting[k] -= 1
    return chosen
