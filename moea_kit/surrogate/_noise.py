"""The noise that replicates show.

A point that was read several times is one row, with the mean. Its `data` has the number of
`readings`, and their sample `variance` in each objective and then in each constraint.
"""

import numpy as np

from .._core.values import Floats, Population


def readings_of(points: Population) -> Floats:
    return np.asarray(np.nan_to_num(points.data.get("readings", np.ones(len(points))), nan=1))


def pooled_variance(points: Population) -> Floats | None:
    """Of one reading of each output: sum((n - 1) s^2) / sum(n - 1). None without replicates."""
    freedom = readings_of(points)[:, None] - 1
    if not freedom.any() or "variance" not in points.data:
        return None
    is_known = np.isfinite(variance := points.data["variance"])
    squares = (freedom * np.where(is_known, variance, 0)).sum(axis=0)
    return np.asarray(squares / np.maximum((freedom * is_known).sum(axis=0), 1))
