"""Well-spread points: weights on the simplex, and subsets of a sample."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from .._core.errors import ComponentError, SettingError
from .._core.values import Floats, Ints, floats


@lru_cache(maxsize=32)
def simplex_weights(count: int, n_objectives: int) -> Floats:
    """`count` well-spread non-negative rows that each sum to 1.

    They are Das and Dennis's lattice when one has that many points, and otherwise the next larger
    lattice with evenly scattered inner points left out. A lattice too coarse to have inner points
    gets a second, half-size layer (Deb and Jain, 2014).
    """
    m, divisions = n_objectives, 1
    while comb(divisions + m - 1, m - 1) < count:
        divisions += 1
    surplus = comb(divisions + m - 1, m - 1) - count
    if surplus and 1 < divisions <= m:
        outer = _lattice(divisions - 1, m)
        left = count - len(outer)
        inner = (simplex_weights(left, m) + 1 / m) / 2 if left > 1 else np.full((1, m), 1 / m)
        return floats(np.vstack([outer, inner]))
    weights = _lattice(divisions, m)
    if surplus:
        spare = np.flatnonzero(weights.min(axis=1) > 0)
        if len(spare) < 3 * surplus:
            return floats(weights[np.sort(farthest_first(weights, count))])
        weights = np.delete(weights, spare[farthest_first(weights[spare], surplus)], axis=0)
    return floats(weights)


def checked_weights(rows: list[list[float]]) -> Floats:
    """A user's own weights, from the setting `weights`."""
    weights = floats(rows if len(set(map(len, rows))) == 1 else [[]])
    if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any(axis=1).all()):
        raise SettingError("weights", "needs equally long rows of numbers >= 0, none of them all 0")
    return weights


def weights_for(size: int, n_objectives: int, own: Floats | None) -> Floats:
    """A weight for each member: the user's `own`, or else well-spread ones."""
    if own is None:
        return simplex_weights(size, n_objectives) if n_objectives > 1 else np.ones((size, 1))
    if own.shape != (size, n_objectives):
        raise ComponentError(
            f"the weights have shape {own.shape}, for {size} members and {n_objectives} objectives"
        )
    return own


def mean_tchebycheff(f: Floats) -> float:
    """The R2 indicator (Hansen and Jaszkiewicz, 1998) from the origin, over 105 weights."""
    worst = np.full((105, len(f)), -np.inf)
    for weight, column in zip(simplex_weights(105, f.shape[1]).T, f.T, strict=True):
        np.maximum(worst, weight[:, None] * column, out=worst)
    return float(worst.min(axis=1).mean())


def farthest_first(points: Floats, count: int) -> Ints:
    """`count` rows, starting with row 0, each as far as possible from those before it."""
    columns = np.ascontiguousarray(points.T)
    chosen = np.zeros(min(count, len(points)), np.int64)
    gap = np.full(len(points), np.inf)
    for i in range(1, len(chosen)):
        offset = columns - columns[:, chosen[i - 1], None]
        np.minimum(gap, np.einsum("ij,ij->j", offset, offset), out=gap)
        gap[chosen[i - 1]] = -1
        chosen[i] = gap.argmax()
    return chosen


def _lattice(divisions: int, m: int) -> Floats:
    bars = np.array(list(combinations(range(divisions + m - 1), m - 1)))
    steps: Floats = np.diff(bars, prepend=-1, append=divisions + m - 1, axis=1) - 1.0
    return steps / divisions
