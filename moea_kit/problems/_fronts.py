"""Evenly spaced samples of a true front, from its parametric form or from a dense sample."""

from collections.abc import Callable
from typing import NamedTuple

import moocore
import numpy as np

from .._core.values import Floats, floats
from ..pareto._weights import farthest_first

FINE_STEPS = 200_001  # values tried along one parameter


class Gaps(NamedTuple):
    """Where a disconnected front is dominated.

    Each of its first `n_parameters` is optimal only at values t where `last_objective(t)` is
    lower than at every smaller value.
    """

    last_objective: Callable[[Floats], Floats]
    n_parameters: int = 1


def even_front(
    surface: Callable[[Floats], Floats], dimensions: int, points: int, gaps: Gaps | None = None
) -> Floats:
    """Points spread evenly over the non-dominated part of `surface`, a map from the unit cube.

    A curve's gaps are found by dominance. Those of a surface must be given.
    """
    line = np.linspace(0, 1, FINE_STEPS)
    if dimensions == 1:
        return _by_arc_length(surface(line[:, None]), points)
    count = max(30 * points, 30_000)
    # Stretched and clipped, so that the front's edges and corners are sampled too.
    cube = np.clip(np.random.default_rng(0).uniform(-0.05, 1.05, (count, dimensions)), 0, 1)
    if gaps is not None:
        values = gaps.last_objective(line)
        lowest_before = np.minimum.accumulate(np.append(np.inf, values[:-1]))
        optimal = line[values < lowest_before]
        indices = (cube[:, : gaps.n_parameters] * (len(optimal) - 1)).astype(int)
        cube[:, : gaps.n_parameters] = optimal[indices]
    sample = np.unique(surface(cube), axis=0)
    return sample[farthest_first(sample, points)]


def even_subset(sample: Floats, points: int) -> Floats:
    """Points of the non-dominated part of a dense sample, with every isolated one among them."""
    sample = np.unique(sample, axis=0)
    sample = sample[moocore.is_nondominated(sample.round(12))]
    # One point from each cell of a fine grid, so that a tiny piece of the front gets few.
    cells = np.round(sample / np.ptp(sample, axis=0) * 5 * points)
    _, first_in_cell = np.unique(cells, axis=0, return_index=True)
    sample = sample[np.sort(first_in_cell)]
    return floats(sample[np.sort(farthest_first(sample, points))])


def _by_arc_length(curve: Floats, points: int) -> Floats:
    # Rounded, so that a flat stretch is not taken for a slope because of its last digits.
    curve = curve[moocore.is_nondominated(curve.round(13))]
    steps = np.linalg.norm(np.diff(curve, axis=0), axis=1)
    steps[steps > 0.02 * steps.sum()] = 0  # a jump over a gap has no length
    length = np.append(0, steps.cumsum())
    return np.asarray(curve[length.searchsorted(np.linspace(0, length[-1], points))])
