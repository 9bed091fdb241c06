"""The points of a front that are scored."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._core.values import Floats, Ints
from .._result.result import Result
from ..pareto._ranking import best_rows, unit_box
from ..pareto._subset import choose_subset
from ..pareto._weights import farthest_first


def scored_rows(f: Floats, maximize: Sequence[bool], result_size: int | None) -> Ints:
    """The distinct non-dominated rows or, if they are too many, a well-spread subset of them."""
    if not len(f):
        return np.arange(0)
    minimised = np.where(maximize, -f, f)
    rows = best_rows(minimised, np.zeros(len(f)))
    if result_size is not None and len(rows) > result_size:
        low, width = unit_box(minimised[rows])
        scaled = (minimised[rows] - low) / width
        rows = rows[choose_subset(scaled, result_size, farthest_first(scaled, result_size))]
    return np.sort(rows)


def cut_to_size(result: Result, result_size: int | None) -> Result:
    """Its final points, and the fronts of its history."""
    if result_size is None:
        return result

    def rows_of(f: Floats) -> Ints:
        if len(f) <= result_size:
            return np.arange(len(f))
        return scored_rows(f, result.maximize, result_size)

    rows = rows_of(result.f)
    return replace(
        result,
        **{name: getattr(result, name)[rows] for name in ("x", "f", "violation", "g")},
        extras=tuple(result.extras[row] for row in rows) if result.extras else (),
        history=tuple(replace(past, f=past.f[rows_of(past.f)]) for past in result.history),
    )
