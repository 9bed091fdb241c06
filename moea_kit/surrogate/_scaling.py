"""Variables scaled to [0, 1], which is where the models are fitted and distances are measured."""

import numpy as np

from .._core.values import Context, Floats


def scaled(x: Floats, context: Context) -> Floats:
    """(x - lower) / (upper - lower). A variable with equal bounds is 0."""
    width = context.upper - context.lower
    return np.asarray((x - context.lower) / np.where(width > 0, width, 1))


def distances(a: Floats, b: Floats, context: Context) -> Floats:
    """The Euclidean distance from each row of `a` to each row of `b`, once both are scaled."""
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(scaled(a, context), scaled(b, context)))


def distance_to_nearest(x: Floats, others: Floats, context: Context) -> Floats:
    return np.asarray(distances(x, others, context).min(axis=1))
