"""Noticing points and a reference front that cannot belong together."""

import moocore
import numpy as np

from .._core.values import Floats
from ..pareto._ranking import unit_box

MARGIN = 0.1  # of the front's extent
ADVICE = "Give a maximised objective with its own sign, and the objectives in the problem's order"


def fault_of_front(front: Floats) -> str | None:
    """With one sign wrong, a front's own points dominate each other."""
    distinct, m = np.unique(front, axis=0), front.shape[1]
    if len(distinct) > 4 and _non_dominated(distinct) <= 0.5:
        for j in range(m):
            if _non_dominated(distinct * (1 - 2 * np.eye(m)[j])) > 0.95:
                return f"the reference front is one only with a sign reversed. {ADVICE}"
    return None


def fault_of_pair(f: Floats, front: Floats) -> str | None:
    """Nothing found can beat a true front, but a rough one may be beaten by a little."""
    if len(front) < 2 or not len(f):
        return None
    low, width = unit_box(front)
    f, front = (f - low) / width, (front[:: len(front) // 200 + 1] - low) / width
    beaten = np.mean([(f + MARGIN <= point).all(axis=1).any() for point in front])
    if (f.max(axis=0) < -0.5).any() or (beaten > 0.5 and _non_dominated(front) > 0.9):
        return f"the points are far better than the reference front. {ADVICE}"
    return None


def _non_dominated(f: Floats) -> float:
    return float(moocore.is_nondominated(f).mean()) if f.shape[1] > 1 else 0.0
