"""Quality indicators on arrays that are already checked and minimised.

moocore is only ever given values of about 1, since some of its thresholds are absolute.
"""

from collections.abc import Callable

import moocore
import numpy as np

from .._core.values import Floats
from ..pareto._ranking import unit_box
from ..pareto._weights import mean_tchebycheff

EXACT_OBJECTIVES = 6
SAMPLES = 2**14


def hypervolume(f: Floats, reference: Floats) -> float:
    f = f[(f < reference).all(axis=1)]
    if not len(f):
        return 0.0
    width = reference - f.min(axis=0)
    sides = (reference - f) / width
    if len(width) > EXACT_OBJECTIVES:
        logarithm = _log_of_union(sides) + np.log(width).sum()
        with np.errstate(over="ignore"):
            return float(np.exp(logarithm))
    width = 2.0 ** np.ceil(np.log2(width))  # so that scaling loses no digit
    return float(
        moocore.hypervolume((f - reference) / width, ref=np.zeros(len(width))) * width.prod()
    )


def _log_of_union(sides: Floats) -> float:
    """The volume of boxes that share a corner, estimated as by Karp and Luby (1983).

    A point is drawn from a box that is chosen by volume, and counts for one over the number of
    boxes that hold it. The error is relative, whatever the dimension (Bringmann and Friedrich,
    2010). moocore's `hv_approx` is 12% off for one box in 31 objectives, and stops there.
    """
    sides = np.unique(sides[moocore.is_nondominated(-sides)], axis=0)
    volumes = np.log(sides).sum(axis=1)
    shares = np.exp(volumes - volumes.max()).cumsum()
    chosen = shares.searchsorted((np.arange(SAMPLES) + 0.5) / SAMPLES * shares[-1])
    points = np.array(
        (np.random.default_rng(0).random((SAMPLES, sides.shape[1])) * sides[chosen]).T, order="C"
    )
    holders = sum((points <= side[:, None]).all(axis=0) for side in sides)
    return float(volumes.max() + np.log(shares[-1] * np.mean(1 / holders)))


def igd(f: Floats, front: Floats) -> float:
    return _distance(moocore.igd, f, front)


def igd_plus(f: Floats, front: Floats) -> float:
    return _distance(moocore.igd_plus, f, front)


def gd(f: Floats, front: Floats) -> float:
    return igd(front, f) if len(f) else np.inf


def epsilon(f: Floats, front: Floats) -> float:
    return _distance(moocore.epsilon_additive, f, front)


def r2(f: Floats, front: Floats) -> float:
    if not len(f):
        return np.inf
    low, width = unit_box(front)
    return mean_tchebycheff((f - low) / width)


def spacing(f: Floats) -> float:
    if len(f) < 2:
        return np.inf
    from scipy.spatial import KDTree

    return float(KDTree(f).query(f, k=2, p=1)[0][:, 1].std(ddof=1))


def _distance(measure: Callable[..., float], f: Floats, front: Floats) -> float:
    if not len(f):
        return np.inf
    origin = front.min(axis=0)
    unit = 2.0 ** np.frexp(max(np.abs(f - origin).max(), np.abs(front - origin).max()))[1]
    if front.shape[1] == 1:  # moocore wants two columns
        f, front, origin = (
            np.hstack([f, 0 * f]),
            np.hstack([front, 0 * front]),
            np.append(origin, 0),
        )
    return float(measure((f - origin) / unit, ref=(front - origin) / unit) * unit)
