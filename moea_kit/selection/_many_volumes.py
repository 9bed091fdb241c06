"""Hypervolume selection in any number of objectives, measuring as few regions as it can.

Each member has a lower `bound` on its contribution: the volume that was last measured, up to
`ends`, less what newcomers have taken from it since. Only a member whose bound is below the least
contribution found so far is measured again.
"""

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats, Ints
from ..pareto._regions import own_volume
from . import _fronts
from ._reference_point import beyond_the_worst
from ._volumes import SHRINK


def new_bounds(size: int, m: int) -> tuple[Floats, Floats, Floats]:
    """`bound`, `scale` and `ends`, for the members and a child."""
    return np.zeros(size + 1), np.zeros(m), np.zeros((size + 1, m))


@kernel
def offer(
    members: tuple[Floats, Floats],
    children: tuple[Floats, Floats],
    offset: float,
    pairs: Ints,
    fronts: tuple[Floats, Ints],
    bound: Floats,
    scale: Floats,
    ends: Floats,
) -> int:
    """`_offer` of `_hypervolume`, for any number of objectives."""
    (points, ranking), (child_f, child_violation) = fronts, children
    if _fronts.load(points, ranking, *members):
        for j in range(len(scale)):
            scale[j] = 0.0  # which will void every bound
    objectives, last, admitted = points[:-1], len(bound) - 1, 0
    reference, taken = np.empty(len(scale)), np.empty(last + 1)
    for child in range(len(child_f)):
        _fronts.insert(points, ranking, last, child_f, child_violation, child)  # line 1
        worst = _fronts.most_dominated(ranking)  # line 3
        if worst == _fronts.ONE_FRONT:  # line 4
            _move_reference(objectives, offset, reference, scale, bound, ends)
            worst = _least_contributor(objectives, reference, scale, bound, ends, taken)  # line 5
        elif worst != last:
            _forget_overlaps(objectives, bound, ends)
        if worst != last:
            _fronts.replace(points, ranking, worst)
            bound[worst] = bound[last]
            for j in range(len(scale)):
                ends[worst, j] = ends[last, j]
            pairs[0, admitted], pairs[1, admitted] = worst, child
            admitted += 1
    return admitted


@kernel_helper
def _move_reference(
    objectives: Floats, offset: float, reference: Floats, scale: Floats, bound: Floats, ends: Floats
) -> None:
    """Volumes are measured in units of about the front's extent, so that none underflows."""
    for j in range(len(scale)):
        reference[j], best = beyond_the_worst(objectives, j, offset), np.inf
        for q in range(len(bound)):
            best = min(best, objectives[j, q])
        rescaled = not 0.25 < scale[j] * (reference[j] - best) < 4
        if rescaled:
            scale[j] = 1 / (reference[j] - best)
        for q in range(len(bound)):
            if rescaled or ends[q, j] > reference[j]:
                bound[q] = 0.0


@kernel
def _least_contributor(
    objectives: Floats, reference: Floats, scale: Floats, bound: Floats, ends: Floats, taken: Floats
) -> int:
    """The last point with the smallest contribution. The bounds are left right for the rest."""
    last = len(bound) - 1
    for q in range(last + 1):
        taken[q] = 0.0
    worst, smallest = last, own_volume(objectives, last, reference, scale, ends[last], taken)
    bound[last] = smallest * SHRINK
    measured = np.zeros(last, np.bool_)
    while True:
        next_up, lowest = -1, smallest
        for q in range(last):
            if not measured[q] and bound[q] - taken[q] <= lowest:
                next_up, lowest = q, bound[q] - taken[q]
        if next_up < 0:
            break
        volume = own_volume(objectives, next_up, reference, scale, ends[next_up], taken[:0])
        measured[next_up], bound[next_up] = True, volume * SHRINK
        if volume < smallest or (volume == smallest and next_up > worst):
            worst, smallest = next_up, volume
    if worst != last:  # the child stays, and keeps what it has taken
        for q in range(last):
            if not measured[q]:
                bound[q] -= taken[q]
    return worst


@kernel_helper
def _forget_overlaps(objectives: Floats, bound: Floats, ends: Floats) -> None:
    """The child enters unmeasured, so it may have taken all of any region that it reaches into."""
    last = len(bound) - 1
    bound[last] = 0.0
    for q in range(last):
        overlaps = True
        for j in range(len(objectives)):
            overlaps &= objectives[j, last] < ends[q, j]
        bound[q] = 0.0 if overlaps else bound[q]
