"""The indicators as users call them: on an array or a result, with any objective maximised."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError, RunWarning
from .._core.names import in_order, labels_of, numbered
from .._core.space import Which, mask_of
from .._core.values import Floats
from . import measures
from .plausibility import fault_of_front, fault_of_pair

_DEPEND_ON_DIRECTION = (measures.igd_plus, measures.epsilon, measures.r2)


def hypervolume(f: Any, reference_point: ArrayLike, *, maximize: Which | None = None) -> float:
    """The volume that the points dominate, up to the reference point. Larger is better.

    It is exact up to six objectives, and beyond that a repeatable estimate, to about 2%.

    Args:
        f: the points (k, m), or a `Result`. An infeasible result counts as having none.
        reference_point: with the same signs as the points.
        maximize: which objectives are maximised, as for `Space`. A result knows this itself.
    """
    points, reference = _minimised(f, reference_point, maximize, np.atleast_2d)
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
    return _against_front(measures.igd, f, front, maximize)


def igd_plus(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """IGD, counting only the objectives in which a point is worse (Ishibuchi et al., 2015)."""
    return _against_front(measures.igd_plus, f, front, maximize)


def gd(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The mean distance from each point of `f` to the nearest of `front` (Van Veldhuizen, 1999)."""
    return _against_front(measures.gd, f, front, maximize)


def epsilon(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The least shift by which `f` would weakly dominate all of `front` (Zitzler et al., 2003)."""
    return _against_front(measures.epsilon, f, front, maximize)


def r2(f: Any, front: ArrayLike, *, maximize: Which | None = None) -> float:
    """The best Tchebycheff value in `f`, averaged over 105 weights (Hansen and Jaszkiewicz, 1998).

    Objectives are scaled so that `front` runs from 0 to 1. Smaller is better.
    """
    return _against_front(measures.r2, f, front, maximize)


def spacing(f: Any) -> float:
    """The deviation of each point's Manhattan distance to its nearest neighbour (Schott, 1995)."""
    shape = np.shape(f.f if _is_result(f) else f)
    points, _ = _minimised(f, np.zeros((1, *shape[1:])), None)  # any reference will do
    return measures.spacing(points)


def _against_front(
    measure: Callable[[Floats, Floats], float], f: Any, front: ArrayLike, maximize: Which | None
) -> float:
    points, reference = _minimised(f, front, maximize)
    if maximize is not None or _is_result(f):
        if fault := fault_of_front(reference) or fault_of_pair(points, reference):
            _warn(fault, depth=2)
    elif measure in _DEPEND_ON_DIRECTION and fault_of_front(reference):
        message = "an objective seems to be maximised; pass the result itself, or maximize=..."
        _warn(message, depth=2)
    return measure(points, reference)


def _is_result(f: Any) -> bool:
    """`Result` belongs to a higher layer, and cannot be imported here."""
    return hasattr(f, "maximize")


def _minimised(
    f: Any, reference: Any, maximize: Which | None, shaped: Callable[[Any], Any] = lambda rows: rows
) -> tuple[Floats, Floats]:
    """The points and the reference as checked arrays, with maximised objectives negated."""
    if _is_result(f):
        values = f.f if f.feasible else f.f[:0]
        names = getattr(f, "objective_names", None)
        if maximize is None:
            maximize = f.maximize
    else:
        values = f
        names = [str(name) for name in getattr(f, "columns", ())]
    if names := names or numbered("f", len(labels_of(reference) or ())):
        reference = in_order(reference, names, "reference's objectives")
    points, reference = _checked_arrays(values, shaped(reference))
    if maximize is None:
        return points, reference
    names = names or numbered("f", points.shape[1])
    signs = np.where(mask_of("maximize", maximize, names), -1, 1)
    return points * signs, reference * signs


def _checked_arrays(f: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    try:
        f, reference = np.array(f, np.float64), np.array(reference, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"an indicator needs arrays of numbers: {error}") from None
    if f.ndim != 2 or reference.ndim != 2 or f.shape[1] != reference.shape[1] or not reference.size:
        raise InputError(
            f"points {f.shape} and reference {reference.shape} need the same objectives"
        )
    if not (np.isfinite(f).all() and np.isfinite(reference).all()):
        raise InputError("an indicator needs finite points and a finite reference")
    return f, reference


def _warn(message: str, depth: int = 1) -> None:
    """Warn at the user's line, which is `depth` calls above the caller's."""
    warnings.warn(message, RunWarning, stacklevel=2 + depth)
