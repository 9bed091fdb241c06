"""The indicators as users call them: on an array or a result, with any objective maximised."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError, RunWarning
from .._core.space import Which, mask_of
from .._core.values import Floats
from . import measures
from .plausibility import fault_of_front, fault_of_pair


def hypervolume(f: Any, reference_point: ArrayLike, *, maximize: Which | None = None) -> float:
    """The volume that the points dominate, up to the reference point. Larger is better.

    It is exact up to six objectives, and beyond that a repeatable estimate, to about 1%.

    Args:
        f: the points (k, m), or a `Result`. An infeasible result counts as having none.
        reference_point: with the same signs as the points.
        maximize: which objectives are maximised, as for `Space`. A result knows this itself.
    """
    points, reference = _minimised(f, np.atleast_2d(reference_point), maximize)
    if len(reference) != 1:
        raise InputError(f"the reference must be one point, not {len(reference)}")
    volume = measures.hypervolume(points, reference[0])
    inside = (points < reference).all(axis=1).any()
    if len(points) and not inside:
        _warn(
            "no point dominates the reference point, so the hypervolume is 0. If an objective is "
            "maximised, pass the result itself, or maximize=..."
        )
    elif inside and not 0 < volume < np.inf:
        _warn("the hypervolume is beyond the range of a float; scale the objectives first")
    return volume


def igd(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The mean distance from each point of `front` to the nearest of `f`; see `hypervolume`."""
    return _against(measures.igd, f, front, maximize)


def igd_plus(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """IGD, counting only the objectives in which a point is worse (Ishibuchi et al., 2015)."""
    return _against(measures.igd_plus, f, front, maximize)


def gd(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The mean distance from each point of `f` to the nearest of `front` (Van Veldhuizen, 1999)."""
    return _against(measures.gd, f, front, maximize)


def epsilon(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The least shift by which `f` would weakly dominate all of `front` (Zitzler et al., 2003)."""
    return _against(measures.epsilon, f, front, maximize)


def r2(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The best Tchebycheff value in `f`, averaged over 105 weights (Hansen and Jaszkiewicz, 1998).

    Objectives are scaled so that `front` runs from 0 to 1. Smaller is better.
    """
    return _against(measures.r2, f, front, maximize)


def spacing(f: Any) -> float:
    """The deviation of each point's Manhattan distance to its nearest neighbour (Schott, 1995)."""
    shape = np.shape(getattr(f, "f", f))
    return measures.spacing(_minimised(f, np.zeros((1, *shape[1:])), None)[0])


def _against(
    measure: Callable[[Floats, Floats], float], f: Any, front: ArrayLike, maximize: Which | None
) -> float:
    points, reference = _minimised(f, front, maximize)
    if maximize is not None or hasattr(f, "maximize"):
        if fault := fault_of_front(reference) or fault_of_pair(points, reference):
            _warn(fault)
    elif measure in _ONE_SIDED and fault_of_front(reference):  # a distance needs no direction
        _warn("an objective seems to be maximised; pass the result itself, or maximize=...")
    return measure(points, reference)


_ONE_SIDED = (measures.igd_plus, measures.epsilon, measures.r2)


def _minimised(f: Any, reference: ArrayLike, maximize: Which | None) -> tuple[Floats, Floats]:
    names = getattr(f, "objective_names", None)
    if hasattr(f, "maximize"):
        maximize, f = f.maximize if maximize is None else maximize, f.f if f.feasible else f.f[:0]
    try:
        a, b = np.array(f, np.float64), np.array(reference, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"an indicator needs arrays of numbers: {error}") from None
    if a.ndim != 2 or b.ndim != 2 or a.shape[1] != b.shape[1] or not b.size:
        raise InputError(f"points {a.shape} and reference {b.shape} need the same objectives")
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise InputError("an indicator needs finite points and a finite reference")
    names = names or [str(name) for name in getattr(f, "columns", ())]
    names = names or [f"f{j + 1}" for j in range(a.shape[1])]
    signs = np.where(mask_of("maximize", False if maximize is None else maximize, names), -1, 1)
    return a * signs, b * signs


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=3)
