"""The points that a run measured, as its figures count them."""

from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.replicates import mean_violation, means, point_numbers
from .._core.values import Floats, Ints
from .trials import DONE, FAILED


class Measured(NamedTuple):
    """The distinct points within the bounds that have values, in the order first read.

    Attributes:
        x, f, violation: replicates are one point, with the means of their objectives and
            constraints.
        extras: for each point, its latest reading's.
        when: how many trials were done or had failed, up to and with each point's first reading.
        evaluations: how many were in all.
        has_replicates: whether any point was read more than once.
    """

    x: Floats
    f: Floats
    violation: Floats
    extras: list[dict[str, Any]]
    when: Ints
    evaluations: int
    has_replicates: bool


def measured(columns: dict[str, Any]) -> Measured:
    """From the trials' columns. It raises an `InputError` if there is no such point."""
    if not columns:
        raise InputError("this result has no trials")
    state, violation = columns["state"], columns["violation"]
    violation = np.zeros(len(state)) if violation is None else violation
    spent = np.isin(state, (DONE, FAILED)).cumsum()
    counts = (state == DONE) & np.isfinite(violation)  # an added row may lack its constraints
    if columns.get("outside") is not None:
        counts &= ~columns["outside"]
    rows = np.flatnonzero(counts)
    if not len(rows):
        raise InputError("this result has no trials with values within the bounds")
    point, g = point_numbers(columns["x"][rows]), columns["g"]
    first = np.unique(point, return_index=True)[1]
    extras: list[dict[str, Any]] = [{}] * len(first)
    if columns["extras"]:
        for row, number in zip(rows.tolist(), point.tolist(), strict=True):
            extras[number] = columns["extras"][row] or {}
    return Measured(
        x=columns["x"][rows[first]],
        f=means(point, columns["f"][rows]),
        violation=mean_violation(point, violation[rows], None if g is None else g[rows]),
        extras=extras,
        when=spent[rows[first]],
        evaluations=int(spent[-1]),
        has_replicates=len(first) < len(rows),
    )


def extent_of(front: Floats, f: Floats) -> tuple[Floats, Floats]:
    """The worst value and the width of a minimised `front` in each objective, less its outliers.

    `f` is all the points. They give the scale if the front has fewer than ten, or no width.
    """
    worst, width = np.empty((2, front.shape[1]))
    for j, own in enumerate(front.T):
        best, every = own.min(), np.union1d(own, f[f[:, j] >= own.min(), j])
        values = np.unique(own) if len(own) >= 10 else every
        # An outlier is ten times as far from the best as the value before it. Neither most of
        # the values nor over a quarter of the front can be outliers.
        usual = max(np.quantile(own, 0.75, method="lower"), values[(len(values) - 1) // 2])
        values = values[(values >= usual) & (values > best)]
        before_gaps = values[:-1][(values[1:] - best) / 10 > values[:-1] - best]
        worst[j] = own[own <= before_gaps.min(initial=np.inf)].max()
        width[j] = worst[j] - best or every[len(every) // 2] - best or abs(best) or 1
    return worst, width
