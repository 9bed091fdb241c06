"""Which of a user's own rows are new to the table."""

import warnings
from typing import NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import listed
from .._core.values import Floats
from .points import Point, as_asked, key_of
from .rounding import by_decimals
from .table import TrialTable
from .trials import Trials


class Found(NamedTuple):
    """Which rows are new, and how many of the new rows are at pending and at measured points."""

    are_new: list[bool]
    pending: int
    replicates: int


def new_rows(rows: Trials, table: TrialTable, is_initial: bool) -> Trials:
    """Without those that the table has. `initial` may be given every day, and may repeat a row."""
    outputs = table.outputs
    rows = outputs.with_constraints(rows)
    outputs.check_added(rows)
    if not is_initial and rows.f is not None and not outputs.is_measured(rows):
        names = outputs.constraint_names
        raise InputError(
            "add: the problem has constraints, so rows with objectives need their `violation` too"
            + (f", or numbers under {listed(names)}" if names else "")
            + "; give that, or leave the objectives out to have them asked for"
        )
    if not len(rows) or (is_initial and not table.events):
        return rows
    has_values, is_new = rows.has_values(), np.zeros(len(rows), np.bool_)
    if has_values.any():
        found = find_values(rows.take(has_values), table)
        is_new[has_values] = found.are_new
        _warn_of(found)
    if not has_values.all():
        is_new[~has_values] = _are_new_points(rows.x[~has_values], table)
    if (passed_over := ~has_values & ~is_new).any() and not is_initial:
        _warn(
            f"{passed_over.sum()} of the added rows have been asked for or added before, and are "
            "not asked for again. To repeat an experiment, run it and add it with its values"
        )
    return rows.take(is_new)


def same_points(x: Floats, table: TrialTable) -> list[Point]:
    """The table's points that are `x`, as it is or once repaired. A log scale keeps 14 digits."""
    forms = x, as_asked(x, table.designs)
    return [point for form in forms for point in table.points().near(form, 1e-12 * abs(form))]


def _are_new_points(x: Floats, table: TrialTable) -> list[bool]:
    are_new, earlier = [], set()
    for row, tolerance in zip(x, by_decimals(x, table.designs), strict=True):
        key = key_of(as_asked(row, table.designs))
        was_asked = any(point.was_asked for point in table.points().near(row, tolerance))
        are_new.append(not (was_asked or key in earlier or same_points(row, table)))
        earlier.add(key)
    return are_new


def find_values(rows: Trials, table: TrialTable) -> Found:
    are_new, pending, replicates = [], 0, 0
    for k, tolerance in enumerate(by_decimals(rows.x, table.designs)):
        near = table.points().near(rows.x[k], tolerance)
        readings = ((point, each) for point in near for each in point.readings(table.outputs))
        values = [(point, each) for point, each in readings if each.usable()[0]]
        are_new.append(not any(_are_same(rows.take([k]), each) for _, each in values))
        if are_new[-1]:
            pending += any(point.pending for point in near)
            replicates += any(
                (point.x == rows.x[k]).all() and table.outputs.is_measured(each)
                for point, each in values
            )
    return Found(are_new, pending, replicates)


def _warn_of(found: Found) -> None:
    _, pending, replicates = found
    if pending:
        _warn(
            f"{pending} of the added rows are pending points, and these stay pending. If the "
            "values are those that were asked for, give them to tell()"
        )
    if replicates:
        _warn(
            f"{replicates} of the added rows are points that have other values already. Both "
            "count, so the result has the better. To correct a value, edit it in the log"
        )


def _are_same(row: Trials, earlier: Trials) -> bool:
    """In their objectives, and in their violation if `row` has one."""
    assert row.f is not None and earlier.f is not None
    if row.violation is None:
        return np.array_equal(row.f, earlier.f)
    violation = np.nan if earlier.violation is None else earlier.violation
    return np.array_equal(row.f, earlier.f) and np.allclose(row.violation, violation, 1e-9, 0)


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=4)
