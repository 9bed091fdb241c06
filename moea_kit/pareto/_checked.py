"""The public functions: each checks its arguments, and then calls a kernel or moocore."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import ComponentError, InputError
from .._core.settings import MAX_OBJECTIVES, MAX_POPULATION
from .._core.values import Bools, Floats, Ints, floats, zeros
from . import _ranking
from ._regions import own_volume
from ._thinning import least_crowded
from ._weights import simplex_weights


class _Unfit(InputError, ComponentError):
    """Bad input to a script, and a broken contract to a component."""


def dominance(f: ArrayLike, violation: ArrayLike | None = None) -> Bools:
    """The matrix whose entry [i, j] says whether row i of `f` (N, m) dominates row j.

    With `violation` (N,), less violation dominates, and the objectives decide between equals.
    """
    f, violation = _points(f, violation)
    no_worse = np.ones((len(f), len(f)), np.bool_)
    for column in f.T:
        no_worse &= column[:, None] <= column
    beats: Bools = no_worse & ~no_worse.T
    if violation.any():
        beats = (violation[:, None] < violation) | (beats & (violation[:, None] == violation))
    return beats


def ranks(f: ArrayLike, violation: ArrayLike | None = None) -> Ints:
    """Each row's front, from 0 (Deb et al., 2002). `violation` counts as in `dominance`."""
    f, violation = _points(f, violation)
    return _ranking.ranks(f, violation) if len(f) else np.zeros(0, np.int64)


def front(f: ArrayLike, violation: ArrayLike | None = None) -> Ints:
    """The rows of rank 0, without duplicates, in the order of the first objective."""
    f, violation = _points(f, violation)
    return _ranking.best_rows(f, violation) if len(f) else np.zeros(0, np.int64)


def crowding(f: ArrayLike) -> Floats:
    """Each row's crowding distance (Deb et al., 2002), with all of `f` taken as one front.

    It is the sum over the objectives of the gap between the row's two neighbours, over the range.
    The ends are infinite, and a constant objective adds nothing.
    """
    return _ranking.crowding_in_one_front(_points(f)[0])


def thin(f: ArrayLike, count: int) -> Ints:
    """The `count` rows that stay when the most crowded is dropped again and again."""
    f = _points(f)[0]
    if not isinstance(count, int | np.integer) or count < 0:
        raise _Unfit(f"count must be a whole number, not {count!r}")
    return np.arange(len(f)) if count >= len(f) else least_crowded(f, int(count))


def contributions(f: ArrayLike, reference: ArrayLike) -> Floats:
    """The hypervolume, up to the point `reference`, that each row alone dominates.

    It is exact, so its cost climbs steeply beyond five or six objectives.
    """
    f, corner = _points(f)[0], np.array(_points(np.atleast_2d(reference))[0].ravel())
    if corner.shape != f.shape[1:]:
        raise _Unfit(f"the reference has {len(corner)} objectives, and the points {f.shape[1]}")
    volumes, rows = np.zeros(len(f)), np.flatnonzero((f < corner).all(axis=1))
    if len(rows):
        width = corner - f[rows].min(axis=0)
        points, ends = np.array(f[rows].T, order="C"), np.empty(len(corner))
        for place, row in enumerate(rows):
            volumes[row] = own_volume(points, place, corner, 1 / width, ends, np.empty(0))
        volumes[volumes > 0] *= width.prod()
    return volumes


def improvements(candidates: ArrayLike, f: ArrayLike, reference: ArrayLike) -> Floats:
    """The hypervolume that each row of `candidates` would add to that of `f`."""
    new, old = _points(candidates)[0], _points(f)[0]
    corner = np.array(_points(np.atleast_2d(reference))[0].ravel())
    if not corner.shape == new.shape[1:] == old.shape[1:]:
        raise _Unfit(f"{new.shape}, {old.shape} and {corner.shape} need the same objectives")
    points = np.array(np.vstack([corner, old[(old < corner).all(axis=1)]]).T, order="C")
    gains, scale, ends = np.zeros(len(new)), np.ones(len(corner)), np.empty(len(corner))
    for row in np.flatnonzero((new < corner).all(axis=1)):
        points[:, 0] = new[row]
        gains[row] = own_volume(points, 0, corner, scale, ends, np.empty(0))
    return gains


def weights(count: int, n_objectives: int) -> Floats:
    """`count` well-spread non-negative rows that each sum to 1.

    They are Das and Dennis's (1998) lattice when one has that many points.
    """
    for name, value, least, most in (
        ("count", count, 1, MAX_POPULATION), ("n_objectives", n_objectives, 2, MAX_OBJECTIVES),
    ):  # fmt: skip
        if not isinstance(value, int | np.integer) or not least <= value <= most:
            raise _Unfit(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return simplex_weights(int(count), int(n_objectives)).copy()


def scaled(f: ArrayLike) -> Floats:
    """`f` with each objective scaled to [0, 1]. A constant one becomes 0."""
    f = _points(f)[0]
    low, width = _ranking.unit_box(f) if len(f) else (0.0, 1.0)
    return (f - low) / width


def _points(f: ArrayLike, violation: ArrayLike | None = None) -> tuple[Floats, Floats]:
    try:
        points = floats(f)
        given = None if violation is None else floats(violation)
    except (TypeError, ValueError) as error:
        raise _Unfit(f"expected arrays of numbers: {error}") from None
    if points.ndim != 2 or not points.shape[1]:
        raise _Unfit(f"expected objectives of shape (N, m), not {points.shape}")
    if given is not None and given.shape != (len(points),):
        raise _Unfit(f"expected {len(points)} violations, not an array of shape {given.shape}")
    if not np.isfinite(points).all() or (given is not None and not np.isfinite(given).all()):
        raise _Unfit("objectives and violations must be finite")
    return points, zeros(len(points)) if given is None else given
