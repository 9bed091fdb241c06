"""RVEA's selection."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.errors import ComponentError
from .._core.settings import Configurable, Count, NonNegative, Probability, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements


@documented
@dataclass
class AnglePenalty(Configurable):
    """Keeps one point for each reference vector that has any, so often fewer than N.

    It is the least violating, and then the one with the least angle-penalised distance: its
    distance from the ideal point, times 1 + m (t / `horizon`)^`alpha` theta / gamma. Only the N
    least violating take part. RVEA: Cheng, Jin, Olhofer and Sendhoff (2016), IEEE Trans.
    Evolutionary Computation 20(5).
    """

    horizon: Annotated[Count | None, Doc("t_max in generations, if not the budget")] = None
    alpha: Annotated[NonNegative, Doc("larger lets the penalty grow later")] = 2.0
    adapt: Annotated[Probability, Doc("the part of the horizon between rescalings (f_r)")] = 0.1

    @property
    def needs_progress(self) -> bool:
        return self.horizon is None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._vectors = np.empty((0, 0))  # V_t, of length 1
        self._gamma = np.empty(0)  # each vector's angle to its nearest neighbour
        self._period = 0  # the vectors are adapted once in each

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        if not np.isfinite(pool.f).all():
            raise ComponentError("angles need finite objectives")
        size = context.size or len(population)
        t, t_max = context.generation, self.horizon or context.horizon or 300
        self._adapt_vectors(population.f, size, t, t_max)
        vector, distance = self._penalised_distances(pool.f, t, t_max)

        most_violation = np.sort(pool.violation)[:size].max()
        order = np.lexsort((distance, pool.violation))
        order = order[pool.violation[order] <= most_violation]
        _, first_of_each = np.unique(vector[order], return_index=True)
        return Replacements.from_survivors(order[first_of_each], len(population))

    def _penalised_distances(self, f: Floats, t: int, t_max: int) -> tuple[Ints, Floats]:
        """Each point's nearest vector, and its angle-penalised distance (APD) for that one."""
        translated = f - f.min(axis=0)  # f' = f - z_min
        length = np.linalg.norm(translated, axis=1)
        cosine = (translated / np.where(length > 0, length, 1)[:, None]) @ self._vectors.T
        vector, theta = cosine.argmax(axis=1), _least_angles(cosine)

        m = f.shape[1]
        factor = m if m > 2 else 1  # the paper has m; pymoo's 1 converges sooner
        progress = min(t / t_max, 1) ** self.alpha
        penalty = factor * progress * theta / self._gamma[vector]  # P(theta)
        return vector, (1 + penalty) * length

    def _adapt_vectors(self, f: Floats, size: int, t: int, t_max: int) -> None:
        """Every f_r t_max generations, V_t = V_0 (z_max - z_min), for the members' extent."""
        m = f.shape[1]
        period = t // max(round(self.adapt * t_max), 1) if self.adapt > 0 else 0
        if self._vectors.shape != (size, m):
            self._set_vectors(pareto.weights(size, m))
        elif period != self._period:
            extent = np.ptp(f, axis=0)
            if extent.all():
                self._set_vectors(pareto.weights(size, m) * extent / extent.max())
        self._period = period

    def _set_vectors(self, directions: Floats) -> None:
        self._vectors = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        cosine = self._vectors @ self._vectors.T
        np.fill_diagonal(cosine, 0)
        self._gamma = np.maximum(_least_angles(cosine), 1e-8)


def _least_angles(cosine: Floats) -> Floats:
    """The least angle in each row. Rounding can take a cosine above 1."""
    return np.asarray(np.arccos(np.minimum(cosine.max(axis=1), 1)))
