"""Choosing the parents that are best for a weight vector."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_values, checked_targets
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Population, Structure
from ..pareto._leaders import (
    augmented_tchebycheff,
    batches,
    over_the_front,
    spread_weights,
    weighted_sums,
)

JITTER = 1e-10  # settles ties at random


@documented
@dataclass
class Scalarised(Configurable):
    """The first parent is the best member for a weight vector, and its mates are among the next.

    Target i has the i-th of N evenly spread weight vectors, as in genetic local search
    (Jaszkiewicz, 2002). Weighted sums keep the effort on the few points that lead the front, and
    Tchebycheff's function reaches the concave parts that they pass over. Less violation comes
    first.
    """

    tchebycheff: Annotated[Probability, Doc("its chance, in place of the weighted sum")] = 0.15
    concave: Annotated[Probability, Doc("that chance while the front is concave")] = 0.9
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
        f = over_the_front(population.f, population.violation)
        weights = spread_weights(size, f.shape[1])
        jitter = JITTER * rng.random(size)
        chance = self.concave if _is_concave(f, population.violation) else self.tchebycheff
        is_tchebycheff = rng.random(len(targets)) < chance
        elite = min(max(round(self.elite * size), 2), size)
        ranks = rng.integers(min(1, size - 1), elite, (len(targets), count))
        ranks[:, 0] = 0

        parents = np.empty_like(ranks)
        for rows in batches(len(targets), size):
            w, which = weights[targets[rows]], is_tchebycheff[rows]
            scores = weighted_sums(f, w)
            scores[which] = augmented_tchebycheff(f, w[which])
            scores = _behind_less_violation(scores, population.violation) + jitter
            best_first = scores.argsort(axis=1) if count > 1 else scores.argmin(axis=1)[:, None]
            parents[rows] = np.take_along_axis(best_first, ranks[rows], axis=1)
        return parents


def _is_concave(f: Floats, violation: Floats) -> bool:
    """Whether the middle of the scaled front is no nearer than the plane through its ends."""
    contenders = f[violation == violation.min()]
    return bool(contenders[contenders.max(axis=1).argmin()].sum() > 1 - 1e-9)


def _behind_less_violation(scores: Floats, violation: Floats) -> Floats:
    """Members that violate more than the least follow all others, in the order of violation."""
    is_least = violation == violation.min()
    if is_least.all():
        return scores
    level = np.unique(violation, return_inverse=True)[1]
    return np.where(is_least, scores, scores[:, is_least].max() + level)
