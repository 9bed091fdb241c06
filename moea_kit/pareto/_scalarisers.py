"""The scalarising functions of MOEA/D (Zhang and Li, 2007), as `decomposition` uses them.

Objectives lie along the last axis, and the others broadcast: N points with N weights give N values,
and `f[:, None]` gives each point's value for every weight. Smaller is better.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import ComponentError
from .._core.values import Floats

_SMALLEST_WEIGHT = 1e-4  # a weight of 0 would accept weakly dominated points


def tchebycheff(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike = 0.0) -> Floats:
    """max(w (f - ideal)). A weight counts as at least 1e-4 of its vector's sum."""
    gaps, w = _checked(f, weights, ideal)
    return np.asarray((without_zeros(w) * gaps).max(axis=-1))


def weighted_sum(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike = 0.0) -> Floats:
    """sum(w (f - ideal)). A weight counts as at least 1e-4 of its vector's sum."""
    gaps, w = _checked(f, weights, ideal)
    return np.asarray((without_zeros(w) * gaps).sum(axis=-1))


def pbi(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike = 0.0, penalty: float = 5.0) -> Floats:
    """d1 + penalty d2: the distances along the ray from `ideal` in the direction w, and from it."""
    gaps, w = _checked(f, weights, ideal)
    direction = w / np.linalg.norm(w, axis=-1, keepdims=True)
    d1 = (gaps * direction).sum(axis=-1)
    d2 = np.linalg.norm(gaps - d1[..., None] * direction, axis=-1)
    return np.asarray(d1 + penalty * d2)


def without_zeros(weights: Floats) -> Floats:
    least = _SMALLEST_WEIGHT * weights.sum(axis=-1, keepdims=True).round(9)
    return np.asarray(np.maximum(weights, least))


def _checked(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike) -> tuple[Floats, Floats]:
    """f - ideal, and the weights."""
    points, w = np.asarray(f, np.float64), np.asarray(weights, np.float64)
    if (
        not w.ndim
        or points.shape[-1:] != w.shape[-1:]
        or np.shape(ideal)[-1:] not in ((), w.shape[-1:])
    ):
        raise ComponentError(
            f"f {points.shape}, the weights {w.shape} and the ideal point {np.shape(ideal)} need "
            "the same number of objectives, along their last axis"
        )
    if not ((w >= 0).all() and w.any(axis=-1).all()):
        raise ComponentError("weights must be numbers >= 0, and no vector may be all 0")
    return points - np.asarray(ideal, np.float64), w
