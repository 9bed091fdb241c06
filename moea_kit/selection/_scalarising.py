"""The scalarising functions of MOEA/D (Zhang and Li, 2007), measured from the ideal point z."""

from typing import Literal

import numpy as np

from .._core.compile import kernel_helper
from .._core.values import Floats

Scalariser = Literal["tchebycheff", "pbi", "weighted-sum"]
_TCHEBYCHEFF, _PBI, _WEIGHTED_SUM = range(3)
SCALARISERS = {"tchebycheff": _TCHEBYCHEFF, "pbi": _PBI, "weighted-sum": _WEIGHTED_SUM}


@kernel_helper
def lower_ideal(ideal: Floats, f: Floats, violation: float) -> bool:
    """z = min(z, f), over the least violating points seen. Returns whether z has moved.

    The last entry of `ideal` is their violation.
    """
    if violation > ideal[-1]:
        return False
    moved = False
    for j in range(len(f)):
        if f[j] < ideal[j] or violation < ideal[-1]:
            ideal[j], moved = f[j], True
    ideal[-1] = violation
    return moved


@kernel_helper
def normalise(f: Floats, ideal: Floats, transform: Floats, out: Floats) -> None:
    """out = ((f - z) / width)^exponent, where `transform` is the widths over the exponents."""
    for j in range(len(f)):
        out[j] = (f[j] - ideal[j]) / transform[0, j]
        if transform[1, j] != 1 and out[j] > 0:
            out[j] = out[j] ** transform[1, j]


@kernel_helper
def scalarised(point: Floats, weights: Floats, row: int, scalariser: int, penalty: float) -> float:
    """With w a row of `weights`: max(w point), or d1 = w . point, or PBI's d1 + theta d2.

    d2 is the distance from the ray along w, which for PBI is a unit vector.
    """
    largest, d1, d2_squared = -np.inf, 0.0, 0.0
    for j in range(len(point)):
        largest = max(largest, point[j] * weights[row, j])
        d1 += point[j] * weights[row, j]
    if scalariser == _TCHEBYCHEFF:
        return largest
    if scalariser == _WEIGHTED_SUM:
        return d1
    for j in range(len(point)):
        d2_squared += (point[j] - d1 * weights[row, j]) ** 2
    return float(d1 + penalty * np.sqrt(d2_squared))
