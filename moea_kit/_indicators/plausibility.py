"""Noticing points and a reference front that cannot belong together."""

import moocore
import numpy as np

from .._core.values import Floats
from ..pareto._ranking import unit_box

MARGIN = 0.1  # of the front's extent
ADVICE = "Give a maximised objective with its own sign, and the objectives in the problem's order"


def fault_of_front(front: Floats) -> str | None:
    """A message if half of `front` is dominated, and almost none once an objective is negated."""
    distinct = np.unique(front, axis=0)
    if len(distinct) <= 4 or _share_non_dominated(distinct) > 0.5:
        return None
    for j in range(front.shape[1]):
        negated = distinct.copy()
        negated[:, j] = -negated[:, j]
        if _share_non_dominated(negated) > 0.95:
            return f"the reference front is one only with a sign reversed. {ADVICE}"
    return None


def fault_of_pair(f: Floats, front: Floats) -> str | None:
    """A message if `f` is far better than `front`. An approximate front may be beaten a little."""
    if len(front) < 2 or not len(f):
        return None
    low, width = unit_box(front)
    stride = len(front) // 200 + 1  # at most 200 points are compared
    f, front = (f - low) / width, (front[::stride] - low) / width
    far_below_in_an_objective = (f.max(axis=0) < -0.5).any()
    share_beaten = np.mean([(f + MARGIN <= point).all(axis=1).any() for point in front])
    if far_below_in_an_objective or (share_beaten > 0.5 and _share_non_dominated(front) > 0.9):
        return f"the points are far better than the reference front. {ADVICE}"
    return None


def _share_non_dominated(f: Floats) -> float:
    if f.shape[1] == 1:
        return 0.0
    return float(moocore.is_nondominated(f).mean())
