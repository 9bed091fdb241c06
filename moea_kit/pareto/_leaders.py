"""Scoring many points by many weight vectors, to find those that lead the front."""

from collections.abc import Iterator

import numpy as np

from .._core.compile import nonallocating_kernel
from .._core.values import Bools, Floats
from ._ranking import best_rows
from ._weights import simplex_weights

LEAST_WEIGHT = 1e-3  # so that at an end of the front, the other objectives settle a tie
UTOPIA = 0.05  # of the front's extent: how far beyond its best values Tchebycheff measures from
AUGMENTATION = 0.01  # the part of the weighted sum that is added to Tchebycheff's function
JITTER = 1e-10  # a handicap of up to this settles ties
SCORES_AT_ONCE = 1_000_000


def spread_weights(count: int, m: int) -> Floats:
    return simplex_weights(count, m) + LEAST_WEIGHT


def over_the_front(f: Floats, violation: Floats) -> Floats:
    """The objectives, scaled so that the non-dominated points span 0 to 1.

    Where those are all equal, the scale is the range of all the points.
    """
    columns = np.array(f.T, order="C")  # NumPy is much faster along contiguous memory
    best = columns.take(best_rows(f, violation), axis=1)
    low = best.min(axis=1, keepdims=True)
    width = best.max(axis=1, keepdims=True) - low
    if not width.all():
        width = np.where(width > 0, width, np.ptp(columns, axis=1, keepdims=True))
        width[width == 0] = 1
    return np.asarray((columns - low) / width).T


def scores(scaled: Floats, weights: Floats, is_tchebycheff: Bools, handicap: Floats) -> Floats:
    """The score of each point (columns) for each weight w (rows), plus the point's `handicap`.

    It is sum(w f), or max(w (f + UTOPIA)) + AUGMENTATION sum(w f) (Steuer and Choo, 1983).
    """
    table = np.zeros((len(weights), len(scaled)))
    _score(table, np.array(scaled.T, order="C"), np.array(weights), is_tchebycheff, handicap)
    return table


def batches(vectors: int, points: int) -> Iterator[slice]:
    """The weight vectors, so few at a time that their scores fit in memory."""
    at_once = max(SCORES_AT_ONCE // points, 1)
    return (slice(start, start + at_once) for start in range(0, vectors, at_once))


@nonallocating_kernel
def _score(table: Floats, f: Floats, w: Floats, is_tchebycheff: Bools, handicap: Floats) -> None:
    """`f` has a row for each objective, and `table` starts as zeros."""
    m, count = f.shape
    for k in range(len(w)):
        if is_tchebycheff[k]:
            for j in range(m):
                for i in range(count):
                    table[k, i] = max(table[k, i], w[k, j] * (f[j, i] + UTOPIA))
        share = AUGMENTATION if is_tchebycheff[k] else 1.0
        for j in range(m):
            for i in range(count):
                table[k, i] += share * w[k, j] * f[j, i]
        for i in range(count):
            table[k, i] += handicap[i]
