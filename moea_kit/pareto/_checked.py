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


class _ArgumentError(InputError, ComponentError):
    """Both kinds of error, since the caller may be a user's script or a component."""


def dominance(f: ArrayLike, violation: ArrayLike | None = None) -> Bools:
    """The matrix whose entry [i, j] says whether row i of `f` (N, m) dominates row j.

    With `violation` (N,), less violation dominates, and the objectives decide between equals.
    """
    f = _points(f)
    violation = _violations(violation, len(f))
    no_worse = np.ones((len(f), len(f)), np.bool_)
    for column in f.T:
        no_worse &= column[:, None] <= column
    beats: Bools = no_worse & ~no_worse.T
    if violation.any():
        beats = (violation[:, None] < violation) | (beats & (violation[:, None] == violation))
    return beats


def ranks(f: ArrayLike, violation: ArrayLike | None = None) -> Ints:
    """Each row's front, from 0 (Deb et al., 2002). `violation` counts as in `dominance`."""
    f = _points(f)
    violation = _violations(violation, len(f))
    return _ranking.ranks(f, violation) if len(f) else np.zeros(0, np.int64)


def front(f: ArrayLike, violation: ArrayLike | None = None) -> Ints:
    """The rows of rank 0, without duplicates, in the order of the first objective."""
    f = _points(f)
    violation = _violations(violation, len(f))
    return _ranking.best_rows(f, violation) if len(f) else np.zeros(0, np.int64)


def crowding(f: ArrayLike) -> Floats:
    """Each row's crowding distance (Deb et al., 2002), with all of `f` taken as one front.

    It is the sum over the objectives of the gap between the row's two neighbours, over the range.
    The ends are infinite, and a constant objective adds nothing.
    """
    return _ranking.crowding_in_one_front(_points(f))


def thin(f: ArrayLike, count: int) -> Ints:
    """The `count` rows that stay when the most crowded is dropped again and again."""
    f = _points(f)
    if not isinstance(count, int | np.integer) or count < 0:
        raise _ArgumentError(f"count must be a whole number, not {count!r}")
    return np.arange(len(f)) if count >= len(f) else least_crowded(f, int(count))


def contributions(f: ArrayLike, reference: ArrayLike) -> Floats:
    """The hypervolume, up to the point `reference`, that each row alone dominates.

    It is exact, so its cost climbs steeply beyond five or six objectives.
    """
    f, corner = _points(f), _corner(reference)
    if corner.shape != f.shape[1:]:
        raise _ArgumentError(
            f"the reference has {len(corner)} objectives, and the points {f.shape[1]}"
        )
    volumes = np.zeros(len(f))
    inside = np.flatnonzero((f < corner).all(axis=1))
    if len(inside):
        width = corner - f[inside].min(axis=0)  # measured in these units, no side underflows
        columns = np.array(f[inside].T, order="C")
        for column, row in enumerate(inside):
            volumes[row] = _own_volume(columns, column, corner, 1 / width)
        volumes[volumes > 0] *= width.prod()  # which may be infinite
    return volumes


def improvements(candidates: ArrayLike, f: ArrayLike, reference: ArrayLike) -> Floats:
    """The hypervolume that each row of `candidates` would add to that of `f`."""
    new, old, corner = _points(candidates), _points(f), _corner(reference)
    if not corner.shape == new.shape[1:] == old.shape[1:]:
        raise _ArgumentError(
            f"{new.shape}, {old.shape} and {corner.shape} need the same objectives"
        )
    inside = old[(old < corner).all(axis=1)]
    columns = np.array(np.vstack([corner, inside]).T, order="C")  # the first is for a candidate
    gains, scale = np.zeros(len(new)), np.ones(len(corner))
    for row in np.flatnonzero((new < corner).all(axis=1)):
        columns[:, 0] = new[row]
        gains[row] = _own_volume(columns, 0, corner, scale)
    return gains


def weights(count: int, n_objectives: int) -> Floats:
    """`count` well-spread non-negative rows that each sum to 1.

    They are Das and Dennis's (1998) lattice when one has that many points.
    """
    _check_whole("count", count, 1, MAX_POPULATION)
    _check_whole("n_objectives", n_objectives, 2, MAX_OBJECTIVES)
    return simplex_weights(int(count), int(n_objectives)).copy()


def scaled(f: ArrayLike) -> Floats:
    """`f` with each objective scaled to [0, 1]. A constant one becomes 0."""
    f = _points(f)
    if not len(f):
        return f.copy()
    low, width = _ranking.unit_box(f)
    return (f - low) / width


def _own_volume(columns: Floats, column: int, corner: Floats, scale: Floats) -> float:
    """The volume that one column alone dominates, with each side multiplied by `scale`."""
    return own_volume(columns, column, corner, scale, np.empty(len(corner)), np.empty(0))


def _points(f: ArrayLike) -> Floats:
    points = _numbers(f)
    if points.ndim != 2 or not points.shape[1]:
        raise _ArgumentError(f"expected objectives of shape (N, m), not {points.shape}")
    return _finite(points)


def _violations(violation: ArrayLike | None, count: int) -> Floats:
    if violation is None:
        return zeros(count)
    given = _numbers(violation)
    if given.shape != (count,):
        raise _ArgumentError(f"expected {count} violations, not an array of shape {given.shape}")
    return _finite(given)


def _corner(reference: ArrayLike) -> Floats:
    return _points(np.atleast_2d(reference)).flatten()


def _numbers(values: ArrayLike) -> Floats:
    try:
        return floats(values)
    except (TypeError, ValueError) as error:
        raise _ArgumentError(f"expected arrays of numbers: {error}") from None


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise _ArgumentError("objectives and violations must be finite")
    return values


def _check_whole(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, int | np.integer) or not least <= value <= most:
        raise _ArgumentError(
            f"{name} must be a whole number from {least} to {most:,}, not {value!r}"
        )
