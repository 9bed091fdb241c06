"""Which of a user's own rows are new to the table."""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import listed
from .._core.values import Floats
from .outputs import Outputs
from .points import Point, as_asked, key_of
from .rounding import by_decimals
from .state import Trial
from .table import TrialTable
from .trials import Trials


class Found(NamedTuple):
    """Which rows are new, and how many of the new rows are at pending and at measured points.

    In `x`, a row that is a rounded form of one told point has that point.
    """

    are_new: list[bool]
    x: Floats
    pending: int
    replicates: int


def new_rows(rows: Trials, table: TrialTable, is_initial: bool) -> Trials:
    """Without those that the table has. `initial` may be given every day, and may repeat a row."""
    outputs = table.outputs
    rows = outputs.with_constraints(rows)
    outputs.check_added(rows)
    if table.designs.allowed is not None:
        for x in rows.x[~rows.has_values()]:
            table.designs.check_allowed(as_asked(x, table.designs))
    if not is_initial:
        check_measured(rows, outputs, "add")
    if not len(rows) or (is_initial and not table.events):
        _warn_if_all_outside(rows, table)
        return rows
    has_values, is_new = rows.has_values(), np.zeros(len(rows), np.bool_)
    if has_values.any():
        found = find_values(rows.take(has_values), table)
        is_new[has_values] = found.are_new
        rows = replace(rows, x=rows.x.copy())
        rows.x[has_values] = found.x
        _warn_of(found)
    if not has_values.all():
        is_new[~has_values] = _are_new_points(rows.x[~has_values], table)
    if (passed_over := ~has_values & ~is_new).any() and not is_initial:
        _warn(
            f"{passed_over.sum()} of the added rows have been asked for or added before, and are "
            "not asked for again. To repeat an experiment, run it and add it with its values"
        )
    if is_new.all():
        _warn_if_all_outside(rows, table)
    return rows.take(is_new)


def check_measured(rows: Trials, outputs: Outputs, call: str) -> None:
    if rows.f is not None and not outputs.is_measured(rows):
        names = outputs.constraint_names
        raise InputError(
            f"{call}: the problem has constraints, so rows with objectives need their "
            "`violation` too"
            + (f", or numbers under {listed(names)}" if names else "")
            + "; give that"
            + (", or leave the objectives out to have them asked for" if call == "add" else "")
        )


def _warn_if_all_outside(rows: Trials, table: TrialTable) -> None:
    if len(rows) > 1 and not table.designs.contains(rows.x).any():
        _warn(
            f"all {len(rows)} rows are outside the bounds or not allowed, so none can be in the "
            "result. Check their units, and the order of their columns"
        )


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
    """Each earlier reading, even a corrected or a cancelled one, accounts for one equal row."""
    are_new, x, pending, replicates = [], rows.x.copy(), 0, 0
    outputs, used = table.outputs, set[Trial | None]()
    for k, tolerance in enumerate(by_decimals(rows.x, table.designs)):
        near = table.with_rounded_forms(table.points().near(rows.x[k], tolerance))
        row = rows.take([k])
        told = [t for point in near for t in point.trials if t.was_told and t not in used]
        same = next((t for t in told if _are_same(row, t.reading(outputs))), None)
        used.add(same)
        exact = [p for p in near if (p.x == x[k]).all() and any(t.counts for t in p.trials)]
        are_new.append(same is None and not any(_is_mean_at(p, row, outputs) for p in exact))
        if not are_new[-1]:
            continue
        asked = [point for point in near if point.was_asked and point.readings(outputs)]
        if len(points := exact or asked) == 1:
            x[k] = points[0].x
        pending += any(each.pending for each in near)
        earlier = (each for point in points for each in point.readings(outputs))
        replicates += any(each.usable()[0] and outputs.is_measured(each) for each in earlier)
    return Found(are_new, x, pending, replicates)


def _warn_of(found: Found) -> None:
    _, _, pending, replicates = found
    if pending:
        _warn(
            f"{pending} of the added rows are pending points, and these stay pending. If the "
            "values are those that were asked for, `cancel` the added trials and give "
            "the rows to tell()"
        )
    if replicates:
        warn_of_replicates(replicates)


def warn_of_replicates(count: int) -> None:
    _warn(
        f"{count} of the new rows are points that have values already. They count as replicates, "
        "so the result has the mean. If an earlier value was wrong, `cancel` the new trial and "
        "give the row to `correct`"
    )


def _is_mean_at(point: Point, row: Trials, outputs: Outputs) -> bool:
    """Then it is a row of the campaign's own result, and no further reading."""
    f = [each.f[0] for each in point.readings(outputs) if each.f is not None and each.usable()[0]]
    is_noisy = len(f) > 1 and bool(np.ptp(f, axis=0).any())
    return is_noisy and row.f is not None and np.allclose(np.mean(f, axis=0), row.f[0], 1e-12, 0)


def _are_same(row: Trials, earlier: Trials) -> bool:
    """In their objectives, and in their violation if `row` has one."""
    assert row.f is not None
    if earlier.f is None or not earlier.usable()[0]:
        return False
    if row.violation is None:
        return np.array_equal(row.f, earlier.f)
    violation = np.nan if earlier.violation is None else earlier.violation
    return np.array_equal(row.f, earlier.f) and np.allclose(row.violation, violation, 1e-9, 0)


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=4)
