"""Choosing the parents that are best for a weight vector."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_values, checked_targets
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Population, Structure
from ..pareto._leaders import JITTER, batches, over_the_front, scores, spread_weights


@documented
@dataclass
class Scalarised(Configurable):
    """The first parent is the best member for a weight vector, and its mates are among the next.

    Target i has the i-th of N evenly spread weight vectors, as in genetic local search
    (Jaszkiewicz, 2002). Weighted sums keep the effort on the few points that lead the front, and
    Tchebycheff's function reaches the concave parts that they pass over. While the front as a whole
    is concave, only that is used. Less violation comes first.
    """

    tchebycheff: Annotated[Probability, Doc("its chance, unless the front is concave")] = 0.15
    elite: Annotated[Probability, Doc("the best part of the members, which mates are from")] = 0.3

    def mate(
        self,
        population: Population,
        structure: Structure,
        targets: Ints,
        count: int,
        context: Context,
    ) -> Ints:
        targets = checked_targets(population, structure, targets, context)
        check_values(population)
        size, rng = len(population), context.rng
        f, violation = over_the_front(population.f, population.violation), population.violation
        is_contender = violation == violation.min()
        chance = 1 if _is_concave(f[is_contender]) else self.tchebycheff
        is_tchebycheff = rng.random(len(targets)) < chance
        weights, handicap = spread_weights(size, f.shape[1])[targets], JITTER * rng.random(size)
        if not is_contender.all():  # the others follow all contenders, in the order of violation
            f[~is_contender] = 0
            level = np.sort(violation).searchsorted(violation)
            handicap += level * (1 + 3 * f.max())

        elite = min(max(round(self.elite * size), 2), size)
        parents = np.empty((len(targets), count), np.int64)
        mate_ranks = rng.integers(min(1, size - 1), elite, (len(targets), count - 1))
        for rows in batches(len(targets), size):
            table = scores(f, weights[rows], is_tchebycheff[rows], handicap)
            parents[rows, 0] = table.argmin(axis=1)
            if count > 1:  # sorting the scores and finding one is much faster than argsort
                wanted = np.take_along_axis(np.sort(table), mate_ranks[rows], axis=1)
                parents[rows, 1:] = (table[:, None] == wanted[..., None]).argmax(axis=2)
        return parents


def _is_concave(scaled: Floats) -> bool:
    """Whether the middle of the front is no nearer than the plane through its ends."""
    return bool(scaled[scaled.max(axis=1).argmin()].sum() > 1 - 1e-9)
