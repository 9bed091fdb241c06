"""From the argument of `add` to the rows that are new to a campaign."""

import copy
import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import records_of
from .._core.errors import InputError, RunWarning
from .._core.names import find_all, labels_of, listed
from .._core.numbers import as_numbers
from .._core.space import Space
from .._core.values import Bools, Floats, violation_of
from .._evaluation.values import Extras
from .._search.initial import Initial, read_initial
from . import columns, sheet
from .ledger import Ledger
from .rounding import by_decimals, near
from .warm_start import as_asked, is_among


def read_added(given: Any, space: Space, ledger: Ledger) -> Initial:
    """As `initial` is read, but other columns are kept: as the constraints, or else as extras."""
    is_sheet = isinstance(given, str | PathLike) and Path(given).suffix.lower() != ".npz"
    is_table = not isinstance(given, str | PathLike | tuple)
    with warnings.catch_warnings(action="ignore"):  # `read_initial` gives them
        records = (records_of(given, ledger.designs) if is_table else None) or []
    if records and not space.objective_names:
        space = copy.copy(space)
        space.objective_names = (
            tuple(columns.numbered_objectives(labels_of(records[0]) or [])) or None
        )
    rows = read_initial(given, space, "add")
    taken = [*space.variable_names, *(space.objective_names or ()), "violation"]
    extras = (
        sheet.other_columns(Path(given), space) if is_sheet else columns.extras_of(records, taken)
    )
    unused = [k for k, v in ((extras and extras[0]) or {}).items() if isinstance(v, int | float)]
    if rows.f is None and records and len(unused) > 1:
        objectives = listed(space.objective_names or ["f1", "f2"])
        _warn(
            f"the rows will be asked for, since they have no {objectives}. If {listed(unused)} "
            "are the objectives, rename them"
        )
    if rows.f is not None and extras:
        rows = _with_extras(rows, extras, ledger)
    if ledger.is_constrained and rows.has_values().any() and rows.violation is None:
        raise InputError(
            "add: the problem has constraints, so rows with objectives need their `violation` too; "
            "give it, or leave the objectives out to have them asked for"
        )
    return rows


def new_rows(rows: Initial, ledger: Ledger, is_initial: bool) -> Initial:
    """Without those that the ledger has. `initial` may be given every day, and may repeat a row."""
    ledger.check_shapes(rows)
    if not len(rows.x) or (is_initial and not (ledger.asked or ledger.given)):
        return rows
    has_values, is_new = rows.has_values(), np.zeros(len(rows.x), np.bool_)
    if has_values.any():
        is_new[has_values] = _are_new_measurements(rows.only(has_values), ledger)
    if not has_values.all():
        is_new[~has_values] = _are_new_points(rows.x[~has_values], ledger)
    if (passed_over := ~has_values & ~is_new).any() and not is_initial:
        _warn(
            f"{passed_over.sum()} of the added rows have been asked for or added before, and are "
            "not asked for again. To repeat an experiment, run it and add it with its values"
        )
    return rows.only(is_new)


def _are_new_points(x: Floats, ledger: Ledger) -> list[bool]:
    designs, asked = ledger.designs, ledger.asked_x()
    wanted = [row for rows in ledger.given if not ledger.is_measured(rows) for row in rows.x]
    known = np.vstack([asked, ledger.measured_x(), *(as_asked(row, designs) for row in wanted)])
    are_new = []
    for row, tolerance in zip(x, by_decimals(x, designs), strict=True):
        are_new.append(not (is_among(row, known, designs) or len(near(row, tolerance, asked))))
        known = np.vstack([known, as_asked(row, designs)])
    return are_new


def _are_new_measurements(rows: Initial, ledger: Ledger) -> Bools:
    recorded, pending = ledger.recorded_rows(), ledger.pending_x()
    is_new, is_pending, is_replicate = np.zeros((3, len(rows.x)), np.bool_)
    tolerances = by_decimals(rows.x, ledger.designs)
    for k, (row, tolerance) in enumerate(zip(rows.x, tolerances, strict=True)):
        same = [_are_same(rows, k, part, near(row, tolerance, part.x)) for part in recorded]
        is_new[k] = not any(each.any() for each in same)
        is_replicate[k] = is_new[k] and any(
            (part.x == row).all(axis=1).any() for part in recorded if ledger.is_measured(part)
        )
        is_pending[k] = is_new[k] and len(near(row, tolerance, pending)) > 0
    if is_pending.any():
        _warn(
            f"{is_pending.sum()} of the added rows are pending points, and these stay pending. If "
            "the values are those that were asked for, give them to tell()"
        )
    if is_replicate.any():
        _warn(
            f"{is_replicate.sum()} of the added rows are points that have other values already. "
            "Both count, so the result has the better. To correct a value, edit it in the log"
        )
    return np.asarray(is_new)


def _are_same(rows: Initial, k: int, recorded: Initial, places: Any) -> Bools:
    """Whether those of `recorded` have the values of row k, and its violation if it has one."""
    assert rows.f is not None and recorded.f is not None
    is_same = (recorded.f[places] == rows.f[k]).all(axis=1)
    if rows.violation is not None:
        earlier = np.nan if recorded.violation is None else recorded.violation[places]
        is_same &= np.isclose(earlier, rows.violation[k], rtol=1e-9, atol=0)
    return np.asarray(is_same)


def _with_extras(rows: Initial, extras: list[Extras | None], ledger: Ledger) -> Initial:
    names, has_values = ledger.outcomes.constraint_order.names, rows.has_values()
    measured = [
        row or {} for row, is_measured in zip(extras, has_values, strict=True) if is_measured
    ]
    if not (names and measured and all(find_all(names, list(row)) for row in measured)):
        return rows._replace(extras=extras)
    values = [list(columns.values_under(row or {}, names).values()) for row in extras]
    g = as_numbers(values, "constraints")
    if not (g[has_values] < np.inf).all():
        raise InputError(f"add: a row with objectives needs numbers under {listed(names)}")
    others = columns.extras_of([row or {} for row in extras], names)
    return rows._replace(violation=violation_of(g), g=g, extras=others, constraint_names=names)


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=3)
