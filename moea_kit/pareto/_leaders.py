"""Scoring many points by many weight vectors, to find those that lead the front."""

from collections.abc import Iterator

import numpy as np

from .._core.values import Floats
from ._checked import front, weights

LEAST_WEIGHT = 1e-3  # so that at an end of the front, the other objectives settle a tie
UTOPIA = 0.05  # of the front's extent: how far beyond its best values Tchebycheff measures from
AUGMENTATION = 0.01  # the part of the weighted sum that is added to Tchebycheff's function
SCORES_AT_ONCE = 1_000_000


def spread_weights(count: int, m: int) -> Floats:
    return weights(count, m) + LEAST_WEIGHT


def over_the_front(f: Floats, violation: Floats) -> Floats:
    """The objectives, scaled so that the non-dominated points span 0 to 1.

    Where those are all equal, the scale is the range of all the points.
    """
    best = f[front(f, violation)]
    low, width = best.min(axis=0), np.ptp(best, axis=0)
    if not width.all():
        width = np.where(width > 0, width, np.ptp(f, axis=0))
    return np.asarray((f - low) / np.where(width > 0, width, 1))


def weighted_sums(scaled: Floats, w: Floats) -> Floats:
    """Of each point (columns) for each weight vector (rows)."""
    return np.asarray(w @ scaled.T)


def augmented_tchebycheff(scaled: Floats, w: Floats) -> Floats:
    """max(w (f + UTOPIA)) + AUGMENTATION sum(w f), as `weighted_sums` (Steuer and Choo, 1983)."""
    largest = np.full((len(w), len(scaled)), -np.inf)
    for j in range(w.shape[1]):
        np.maximum(largest, w[:, j, None] * (scaled[:, j] + UTOPIA), out=largest)
    return largest + AUGMENTATION * weighted_sums(scaled, w)


def batches(vectors: int, points: int) -> Iterator[slice]:
    """The weight vectors, so few at a time that their scores fit in memory."""
    at_once = max(SCORES_AT_ONCE // points, 1)
    return (slice(start, start + at_once) for start in range(0, vectors, at_once))
