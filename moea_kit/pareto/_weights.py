"""Well-spread points: weights on the simplex, and subsets of a sample."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from .._core.errors import ComponentError, SettingError
from .._core.values import Floats, Ints, floats

_R2_WEIGHTS = 105  # a full lattice in two and in three objectives


@lru_cache(maxsize=32)
def simplex_weights(count: int, n_objectives: int) -> Floats:
    """`count` well-spread non-negative rows that each sum to 1.

    They are Das and Dennis's lattice when one has that many points, and otherwise the next larger
    lattice with evenly scattered inner points left out. A lattice too coarse to have inner points
    gets a second, half-size layer (Deb and Jain, 2014).
    """
    m, divisions = n_objectives, 1
    if m == 1:  # no lattice has more than one point
        return floats(np.ones((count, 1)))
    while _lattice_size(divisions, m) < count:
        divisions += 1
    if _lattice_size(divisions, m) == count:
        return floats(_lattice(divisions, m))
    if 1 < divisions <= m:
        return floats(_with_inner_layer(_lattice(divisions - 1, m), count))
    return floats(_thinned(_lattice(divisions, m), count))


def _lattice_size(divisions: int, m: int) -> int:
    return comb(divisions + m - 1, m - 1)


def _lattice(divisions: int, m: int) -> Floats:
    """All rows of multiples of 1 / `divisions` that sum to 1, by stars and bars."""
    places = divisions + m - 1
    bars = np.array(list(combinations(range(places), m - 1)))
    stars: Floats = np.diff(bars, prepend=-1, append=places, axis=1) - 1.0
    return stars / divisions


def _with_inner_layer(outer: Floats, count: int) -> Floats:
    """`outer`, filled up to `count` rows with weights that are moved halfway to the centre."""
    missing, m = count - len(outer), outer.shape[1]
    centre = np.full(m, 1 / m)
    inner = (simplex_weights(missing, m) + centre) / 2 if missing > 1 else centre
    return np.vstack([outer, inner])


def _thinned(lattice: Floats, count: int) -> Floats:
    """`count` rows. The boundary stays whole if at most a third of the inner rows must go."""
    surplus = len(lattice) - count
    inner = np.flatnonzero(lattice.min(axis=1) > 0)
    if 3 * surplus <= len(inner):
        return np.delete(lattice, inner[farthest_first(lattice[inner], surplus)], axis=0)
    return lattice[np.sort(farthest_first(lattice, count))]


def checked_weights(rows: list[list[float]]) -> Floats:
    """A user's own weights, from the setting `weights`."""
    if len({len(row) for row in rows}) == 1:
        weights = floats(rows)
        if np.isfinite(weights).all() and (weights >= 0).all() and weights.any(axis=1).all():
            return weights
    raise SettingError("weights", "needs equally long rows of numbers >= 0, none of them all 0")


def weights_for(size: int, n_objectives: int, own: Floats | None) -> Floats:
    """A weight for each member: the user's `own`, or else well-spread ones."""
    if own is None:
        return simplex_weights(size, n_objectives)
    if own.shape != (size, n_objectives):
        raise ComponentError(
            f"the weights have shape {own.shape}, for {size} members and {n_objectives} objectives"
        )
    return own


def r2_weights(n_objectives: int) -> Floats:
    return simplex_weights(_R2_WEIGHTS, n_objectives)


def mean_tchebycheff(f: Floats) -> float:
    """R2 (Hansen and Jaszkiewicz, 1998): the mean over weights w of the least max(w * row)."""
    weights = r2_weights(f.shape[1])
    worst = np.full((len(weights), len(f)), -np.inf)
    for weight, column in zip(weights.T, f.T, strict=True):
        np.maximum(worst, weight[:, None] * column, out=worst)
    return float(worst.min(axis=1).mean())


def farthest_first(points: Floats, count: int) -> Ints:
    """`count` rows, starting with row 0, each as far as possible from those before it."""
    columns = np.ascontiguousarray(points.T)
    chosen = np.zeros(min(count, len(points)), np.int64)
    gap = np.full(len(points), np.inf)  # the squared distance to the nearest chosen row
    for i in range(1, len(chosen)):
        offset = columns - columns[:, chosen[i - 1], None]
        np.minimum(gap, np.einsum("ij,ij->j", offset, offset), out=gap)
        gap[chosen[i - 1]] = -1  # below even a duplicate's
        chosen[i] = gap.argmax()
    return chosen
