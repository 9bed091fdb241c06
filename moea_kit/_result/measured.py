"""The points that a run measured, as its figures count them."""

from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints, violation_of
from .trials import DONE, FAILED


class Measured(NamedTuple):
    """The distinct points within the bounds that have values, in the order first read.

    Attributes:
        x, f, violation: replicates are one point, with the means of their objectives and
            constraints.
        extras: for each point, each extra from the first reading that has it.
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
    numbers: dict[bytes, int] = {}
    keys = map(np.ndarray.tobytes, columns["x"][rows] + 0.0)  # adding 0 turns -0.0 into 0.0
    point = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    _, first, readings = np.unique(point, return_index=True, return_counts=True)

    def mean(values: Floats) -> Floats:
        sums = np.zeros((len(first), values.shape[1]))
        np.add.at(sums, point, values[rows])
        return np.asarray(sums / readings[:, None])

    violation = mean(violation[:, None])[:, 0]
    if columns["g"] is not None and columns["g"].size:
        of_means = violation_of(mean(columns["g"]))  # NaN, if a row gave only its violation
        violation = np.where(np.isnan(of_means), violation, of_means)
    extras: list[dict[str, Any]] = [{}] * len(first)
    if columns["extras"]:
        for row, number in zip(rows.tolist(), point.tolist(), strict=True):
            extras[number] = (columns["extras"][row] or {}) | extras[number]
    return Measured(
        x=columns["x"][rows[first]],
        f=mean(columns["f"]),
        violation=violation,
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
