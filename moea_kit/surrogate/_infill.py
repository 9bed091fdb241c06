"""The infill criterion: which of the points found on the models are worth an evaluation."""

import numpy as np

from .. import pareto
from .._core.values import Context, Floats, Ints, Population
from ._scaling import distance_to_nearest

MOST_EXACT_OBJECTIVES = 5  # beyond this many, the hypervolume costs too much
REFERENCE = 1.1  # each entry of the reference point, in normalised objectives
DUPLICATE_DISTANCE = 1e-4


def choose_infill(
    candidates: Population, samples: Population, failed: Floats, count: int, context: Context
) -> Ints:
    """The rows of `count` candidates, whose values are predictions, chosen one by one.

    Each is the best by these keys, in order:

    1. not being a duplicate of a sample, a failed point or an earlier choice;
    2. the least violation;
    3. the greatest `improvement` of the feasible samples' front;
    4. the greatest distance to the nearest sample, failed point or earlier choice.

    It then joins the front with its predicted values, so that the next goes elsewhere.
    """
    f, front = normalised(candidates, samples)
    distance = distance_to_nearest(candidates.x, np.vstack([samples.x, failed]), context)
    rows = []
    for _ in range(count):
        duplicate = distance < DUPLICATE_DISTANCE
        # The last key of `lexsort` decides first.
        row = np.lexsort((-distance, -improvement(f, front), candidates.violation, duplicate))[0]
        rows.append(row)
        to_choice = distance_to_nearest(candidates.x, candidates.x[[row]], context)
        distance = np.minimum(distance, to_choice)
        front = np.vstack([front, f[row]])
    return np.array(rows, np.int64)


def normalised(candidates: Population, samples: Population) -> tuple[Floats, Floats]:
    """The candidates' objectives and the feasible samples' front, as (f - low) / width.

    That front and the candidates' own together span [0, 1]. In an objective where they are
    constant, the width is that of all the samples too, or else 1.
    """
    feasible = samples.f[samples.violation == 0]
    front = feasible[pareto.front(feasible)]
    predicted_front = candidates.f[pareto.front(candidates.f, candidates.violation)]
    both = np.vstack([front, predicted_front])
    low, width = both.min(axis=0), np.ptp(both, axis=0)
    width = np.where(width > 0, width, np.ptp(np.vstack([samples.f, both]), axis=0))
    width = np.where(width > 0, width, 1)
    return (candidates.f - low) / width, (front - low) / width


def improvement(f: Floats, front: Floats) -> Floats:
    """The hypervolume that each row of `f` would add to `front`.

    In many objectives it is the maximin improvement: min over p in `front` of max_j (p_j - f_j).
    """
    if f.shape[1] <= MOST_EXACT_OBJECTIVES or not len(front):
        return pareto.improvements(f, front, np.full(f.shape[1], REFERENCE))
    return np.asarray((front[:, None] - f).max(axis=2).min(axis=0))
