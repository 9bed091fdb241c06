"""Where hypervolume selection measures from. The OCEA paper is silent; SMS-EMOA's offset is 1."""

import numpy as np

from .._core.compile import inner
from .._core.values import Floats


@inner
def beyond_the_worst(objectives: Floats, j: int, offset: float | None) -> float:
    """Objective j's worst value, plus `offset` or, if that is None, plus its range."""
    best, worst = np.inf, -np.inf
    for q in range(objectives.shape[1]):
        value = objectives[j, q]
        best = best if best < value else value
        worst = worst if worst > value else value
    if offset is not None:
        return float(worst + offset)
    return worst + (worst - best if worst > best else max(1.0, abs(worst)))
