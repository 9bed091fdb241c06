"""RVEA's selection."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.errors import ComponentError
from .._core.settings import Configurable, Count, NonNegative, Probability, documented
from .._core.values import Context, Floats, Offspring, Population, Replacements


@documented
@dataclass
class AnglePenalty(Configurable):
    """Keeps one point for each reference vector that has any, so often fewer than N.

    It is the least violating, and then the nearest to the ideal point, with a penalty for its
    angle that grows until `horizon`. Only the N least violating take part. RVEA: Cheng, Jin,
    Olhofer and Sendhoff (2016), IEEE Trans. Evolutionary Computation 20(5).
    """

    horizon: Annotated[Count, Doc("the length of the run, in generations (t_max)")] = 300
    alpha: Annotated[NonNegative, Doc("larger lets the penalty grow later")] = 2.0
    adapt: Annotated[Probability, Doc("the part of the horizon between rescalings (f_r)")] = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._vectors, self._period = np.empty((0, 0)), 0

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        if not np.isfinite(pool.f).all():
            raise ComponentError("angles need finite objectives")
        size, m = context.size or len(population), pool.f.shape[1]
        period = context.generation // max(round(self.adapt * self.horizon), 1) * (self.adapt > 0)
        if self._vectors.shape != (size, m):
            self._aim(pareto.weights(size, m))
        elif period != self._period and (extent := np.ptp(population.f, axis=0)).all():
            self._aim(pareto.weights(size, m) * extent / extent.max())
        self._period = period

        f = pool.f - pool.f.min(axis=0)
        length = np.linalg.norm(f, axis=1)
        cosine = (f / np.where(length > 0, length, 1)[:, None]) @ self._vectors.T
        nearest = cosine.argmax(axis=1)
        angle = np.arccos(np.minimum(cosine.max(axis=1), 1))
        progress = min(context.generation / self.horizon, 1) ** self.alpha
        steepness = m if m > 2 else 1  # pymoo's, which converges sooner in two objectives
        distance = (1 + steepness * progress * angle / self._gaps[nearest]) * length  # APD
        order = np.lexsort((distance, pool.violation, nearest))
        order = order[pool.violation[order] <= np.sort(pool.violation)[:size][-1]]
        winners = order[np.unique(nearest[order], return_index=True)[1]]
        return Replacements.from_survivors(winners, len(population))

    def _aim(self, directions: Floats) -> None:
        self._vectors = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        cosine = self._vectors @ self._vectors.T
        np.fill_diagonal(cosine, 0)
        self._gaps = np.maximum(np.arccos(np.minimum(cosine.max(axis=1), 1)), 1e-8)  # gamma
