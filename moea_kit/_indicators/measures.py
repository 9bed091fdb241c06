"""Quality indicators, computed by moocore. Every objective is minimised."""

import moocore
import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.values import Floats

EXACT_OBJECTIVES = 6


def hypervolume(f: ArrayLike, reference_point: ArrayLike) -> float:
    """The volume that the rows of `f` dominate, up to the reference point. Larger is better.

    It is exact up to six objectives, and beyond that moocore's deterministic approximation.
    """
    points, (reference,) = _matching(f, np.atleast_2d(reference_point))
    points = points[(points < reference).all(axis=1)]
    if not len(points):
        return 0.0
    if len(reference) > EXACT_OBJECTIVES:
        return float(moocore.hv_approx(points, ref=reference, nsamples=2**14))
    return float(moocore.hypervolume(points, ref=reference))


def igd(f: ArrayLike, front: ArrayLike) -> float:
    """The mean distance from each point of `front` to the nearest row of `f`."""
    points, reference = _matching(f, front)
    return float(moocore.igd(points, ref=reference)) if len(points) else np.inf


def igd_plus(f: ArrayLike, front: ArrayLike) -> float:
    """IGD, counting only the objectives in which a row is worse (Ishibuchi et al., 2015)."""
    points, reference = _matching(f, front)
    return float(moocore.igd_plus(points, ref=reference)) if len(points) else np.inf


def _matching(f: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    a, b = np.array(f, np.float64), np.array(reference, np.float64)
    if a.ndim != 2 or b.ndim != 2 or a.shape[1] != b.shape[1] or not b.size:
        raise InputError(f"points {a.shape} and reference {b.shape} need the same objectives")
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise InputError("an indicator needs finite points and a finite reference")
    return a, b
