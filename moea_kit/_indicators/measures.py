"""Quality indicators on arrays that are already checked and minimised.

moocore is only ever given values of about 1, since some of its thresholds are absolute.
"""

from collections.abc import Callable

import moocore
import numpy as np

from .._core.values import Floats
from ..pareto._ranking import unit_box
from ..pareto._weights import mean_tchebycheff

EXACT_OBJECTIVES = 6  # beyond this, the hypervolume is estimated
SAMPLES = 2**14


def hypervolume(f: Floats, reference: Floats) -> float:
    f = f[(f < reference).all(axis=1)]
    if not len(f):
        return 0.0
    width = reference - f.min(axis=0)
    if len(width) > EXACT_OBJECTIVES:
        log_volume = _log_of_union((reference - f) / width) + np.log(width).sum()
        with np.errstate(over="ignore"):
            return float(np.exp(log_volume))
    scale = 2.0 ** np.ceil(np.log2(width))  # powers of 2, so that scaling loses no digit
    volume = moocore.hypervolume((f - reference) / scale, ref=np.zeros(len(scale)))
    return float(volume * scale.prod())


def _log_of_union(sides: Floats) -> float:
    """The log of the volume of the union of the boxes [0, side], as by Karp and Luby (1983).

    A point is drawn from a box that is chosen by volume, and counts for one over the number of
    boxes that hold it. The error is relative, whatever the dimension (Bringmann and Friedrich,
    2010). moocore's `hv_approx` is 12% off for one box in 31 objectives, and stops there.
    """
    sides = np.unique(sides[moocore.is_nondominated(-sides)], axis=0)
    log_volumes = np.log(sides).sum(axis=1)
    log_largest = log_volumes.max()
    cumulative = np.exp(log_volumes - log_largest).cumsum()
    total = cumulative[-1]
    boxes = cumulative.searchsorted((np.arange(SAMPLES) + 0.5) / SAMPLES * total)  # stratified
    points = np.random.default_rng(0).random((SAMPLES, sides.shape[1])) * sides[boxes]
    coordinates = np.ascontiguousarray(points.T)
    n_holding = sum((coordinates <= side[:, None]).all(axis=0) for side in sides)
    return float(log_largest + np.log(total * np.mean(1 / n_holding)))


def igd(f: Floats, front: Floats) -> float:
    return _at_unit_scale(moocore.igd, f, front)


def igd_plus(f: Floats, front: Floats) -> float:
    return _at_unit_scale(moocore.igd_plus, f, front)


def gd(f: Floats, front: Floats) -> float:
    return igd(front, f) if len(f) else np.inf


def epsilon(f: Floats, front: Floats) -> float:
    return _at_unit_scale(moocore.epsilon_additive, f, front)


def r2(f: Floats, front: Floats) -> float:
    if not len(f):
        return np.inf
    low, width = unit_box(front)
    scaled = (f - low) / width
    if f.shape[1] == 1:  # the only weight is 1
        return float(scaled.min())
    return mean_tchebycheff(scaled)


def spacing(f: Floats) -> float:
    if len(f) < 2:
        return np.inf
    from scipy.spatial import KDTree

    distances, _ = KDTree(f).query(f, k=2, p=1)  # a point's nearest is itself
    return float(distances[:, 1].std(ddof=1))


def _at_unit_scale(measure: Callable[..., float], f: Floats, front: Floats) -> float:
    """One of moocore's distances, computed on values that are shifted and scaled into [-1, 1]."""
    if not len(f):
        return np.inf
    origin = front.min(axis=0)
    f, front = f - origin, front - origin
    if front.shape[1] == 1:  # moocore wants two columns
        f, front = np.hstack([f, np.zeros_like(f)]), np.hstack([front, np.zeros_like(front)])
    _, exponent = np.frexp(max(np.abs(f).max(), np.abs(front).max()))
    scale = 2.0**exponent
    return float(measure(f / scale, ref=front / scale) * scale)
