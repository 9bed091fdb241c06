"""Where hypervolume selection measures from. The OCEA paper is silent; SMS-EMOA's offset is 1."""

import numpy as np

from .._core.compile import kernel_helper
from .._core.values import Floats

RANGE = 0.0  # no real offset is 0, and None would have every caller compiled twice


@kernel_helper
def beyond_the_worst(objectives: Floats, j: int, offset: float) -> float:
    """Objective j's worst value, plus `offset` or, if that is RANGE, plus its range."""
    best, worst = np.inf, -np.inf
    for q in range(objectives.shape[1]):
        value = objectives[j, q]
        best = best if best < value else value
        worst = worst if worst > value else value
    if offset != RANGE:
        return float(worst + offset)
    return worst + (worst - best if worst > best else max(1.0, abs(worst)))
