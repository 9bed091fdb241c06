"""Evaluating stored points again, to see whether a problem is still the one that gave them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .trials import Trials

TOLERANCE = 1e-9  # relative: a batch and a single point may be rounded differently
SINGLE_TOLERANCE = 1e-5  # for a problem that computes in single precision


class StoredPoint(NamedTuple):
    """`values` are as `flat` gives them, and each may be off by its `tolerance`."""

    x: Floats
    values: Floats
    tolerance: Floats


class Mismatch(NamedTuple):
    """The problem now gives `values` at `point`. If `is_noisy`, it does not repeat them either."""

    point: StoredPoint
    values: Floats
    is_noisy: bool


def flat(values: Trials) -> Floats:
    """One point's objectives, then its constraints: by size, as their names may change places."""
    f = np.ravel([] if values.f is None else values.f)
    return np.concatenate([f, np.sort(np.ravel([] if values.g is None else values.g))])


def stored_points(x: Floats, values: Floats, rows: Iterable[int]) -> list[StoredPoint]:
    """Some rows of a run, whose `values` are `flat`. One near 0 is judged by the usual size."""
    sizes = np.where(np.isfinite(values), abs(values), 0)
    with np.errstate(over="ignore"):
        is_single = (sizes.astype(np.float32) == sizes).all(axis=0)
    has_many_digits = (np.frexp(sizes)[0] * 2**20 % 1 > 0).any(axis=0) & (sizes % 1 > 0).any(axis=0)
    relative = np.where(is_single & has_many_digits, SINGLE_TOLERANCE, TOLERANCE)
    usual = np.median(sizes, axis=0)
    return [
        StoredPoint(x[row], values[row], relative * np.maximum(sizes[row], usual))
        for row in dict.fromkeys(rows)
    ]


def first_mismatch(
    evaluate: Callable[[Floats], Floats], points: Iterable[StoredPoint]
) -> Mismatch | None:
    """`evaluate` takes one row, and gives its values as `flat` does."""
    for point in points:
        now = evaluate(point.x)
        if not _agree(now, point.values, point.tolerance):
            is_noisy = bool(np.isfinite(now).any()) and not _agree(now, evaluate(point.x), 0)
            return Mismatch(point, now, is_noisy)
    return None


def _agree(a: Floats, b: Floats, tolerance: Floats | float) -> bool:
    if a.shape != b.shape:
        return False
    with np.errstate(invalid="ignore"):  # infinities
        allowed = np.maximum(tolerance, TOLERANCE * np.minimum(abs(a), abs(b)))
        return bool(((a == b) | (abs(a - b) <= allowed)).all())
