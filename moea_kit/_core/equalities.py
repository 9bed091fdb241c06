"""An equality constraint h = 0, as the inequality |h| - tolerance <= 0."""

from typing import Any

import numpy as np

from .errors import InputError
from .numbers import as_numbers
from .values import Floats


def checked_tolerance(tolerance: Any) -> Floats:
    values = as_numbers(tolerance, "tolerance")
    if values.ndim > 1 or not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(f"a tolerance is a number >= 0, or one for each equality: {tolerance!r}")
    return values


def as_inequalities(h: Floats, tolerance: Floats) -> Floats:
    if tolerance.ndim and tolerance.shape != h.shape[-1:]:
        raise InputError(f"there are {len(tolerance)} tolerances for {h.shape[-1]} equalities")
    return np.asarray(np.abs(h) - tolerance)
