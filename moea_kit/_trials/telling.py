"""From the arguments of `tell` or `correct` to an event, or to an error that changes nothing."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import records_of
from .._core.errors import InputError, RunWarning
from .._core.names import find, listed
from .._core.numbers import as_numbers
from .._core.space import Space
from .._files.tables import Table, read_table
from .._result.trials import ID
from . import in_order
from .adding import check_measured
from .changes import changed_rows, corrections, told_changes
from .columns import InMemory, in_memory, length_of
from .events import Corrected, Told
from .labelled import (
    are_column_names,
    constraint_columns,
    names_trials,
    required,
    told_rows,
    variables_in,
)
from .matching import Matcher
from .outputs import Outputs
from .reading import is_stored, read_rows
from .returns import read_values
from .table import TrialTable
from .trials import NO_ID, Trials

_SWAPPED = (
    "tell() takes the objectives first, and then any constraints, but its first argument is the "
    "points themselves. For tell(x, y), write tell(y, x=x). If the objectives do equal the "
    "variables, write tell(f, g, x=x)"
)
_ECHOED = (
    "the variables that came with the values are not those that were asked for, though they follow "
    "them. The values are taken in order, for the points that were asked for"
)
_NO_POINTS = Trials(np.empty((0, 0)))


def file_in(objectives: Any) -> str:
    """The name of the sheet that the first argument of `tell` is, or else ""."""
    if isinstance(objectives, str) and not (Path(objectives).suffix or Path(objectives).is_file()):
        return ""
    return str(Path(objectives)) if isinstance(objectives, str | PathLike) else ""


def read_told(
    objectives: Any, constraints: Any, x: Any, table: TrialTable, is_logged: bool
) -> Trials:
    """Their `x` has no columns if they go by their ids, or to all the pending points in order."""
    space, usual = table.space, table.outputs.constraint_columns
    if x is not None:
        return _at_points(objectives, constraints, x, table)
    if objectives is None:
        raise InputError("the objectives must be an array of real numbers, not None")
    if is_stored(objectives):
        if constraints is not None:
            raise InputError("a result or a log has its own constraints, so give it alone")
        return _from_stored(objectives, space)
    if file := file_in(objectives):
        sheet = read_table(Path(file), space.variable_names)
        try:
            variables = variables_in(sheet, space)
            if variables is None and not _has_only_ids(sheet, space):
                required(sheet, space.variable_names)
            return told_rows(sheet, variables, space, constraints, usual)
        except InputError as error:
            is_line = str(error).startswith("line ")
            raise InputError(f"{file}, {error}" if is_line else str(error)) from None
    if in_order.are_swapped(objectives, constraints, table):
        if is_logged:  # the mistake would stay in the log
            raise InputError(_SWAPPED)
        warnings.warn(_SWAPPED, RunWarning, stacklevel=3)
    if (columns := in_memory(objectives, space)) is not None:
        found = variables_in(columns, space)
        has_variables = isinstance(found, InMemory) and not found.missing_rows().any()
        if has_variables and len(columns.places) > len(space.variable_names):
            return told_rows(columns, found, space, _beside(objectives, constraints), usual)
        if not _has_only_ids(columns, space):
            in_order.refuse_if_shuffled(columns, table)
        if are_column_names(constraints) or names_trials(columns):
            return told_rows(columns, None, space, constraints, usual)
    return read_values(_NO_POINTS, objectives, constraints, space.objective_names)


def _has_only_ids(columns: Table, space: Space) -> bool:
    """Whether it has the trials' ids, and none of their variables."""
    has_variables = any(k is not None for k in find(space.variable_names, columns.header or []))
    return columns.named([ID]) is not None and not has_variables


def told_event(
    rows: Trials, table: TrialTable, file: str, echoes: in_order.EchoCheck | None
) -> Told | Corrected | None:
    """None if the rows have nothing new. The values have passed the checks.

    With `echoes`, rows that match no points may still be for all the pending ones, in order.
    """
    if rows.x.shape[1] or rows.ids:
        rows = _shaped(rows, table)
        try:
            changes = told_changes(Matcher(rows, table, file))
        except InputError:
            if not (echoes and echoes.accept(rows.x, table.pending_trials().x, table.designs)):
                raise
            warnings.warn(_ECHOED, RunWarning, stacklevel=3)
        else:
            if not changes:
                return None
            event = _checked(*changed_rows(rows, changes), table)
            is_as_planned = all(c.trial and (c.x == c.trial.x).all() for c in changes)
            return Told(event.told) if is_as_planned else event
    pending = table.pending_trials()
    told = replace(rows, x=pending.x, numbers=pending.numbers, lines=(), ids=())
    return Told(_checked(told, Trials(pending.x[:0]), table).told)


def corrected_event(rows: Trials, table: TrialTable, file: str) -> Corrected | None:
    if not (rows.x.shape[1] or rows.ids):
        raise InputError("correct() needs each row's trial_id, or its variables")
    rows = _shaped(rows, table)
    if not (changes := corrections(Matcher(rows, table, file))):
        return None
    return _checked(*changed_rows(rows, changes), table)


def with_known_ids(rows: Trials, table: TrialTable) -> Trials:
    """A column that has an id of no trial may be the user's own numbering, and is then left aside.

    Rows with no variables go in order then, so their numbers must be in order too.
    """
    known = {} if table.forgotten else table.state().by_id
    unknown = [each for each in rows.ids if each != NO_ID and each not in known]
    if not rows.x.shape[1] and (unknown or NO_ID in rows.ids):
        if len(rows.ids) != len(table.pending) or any(a >= b for a, b in pairwise(rows.ids)):
            wrong = f"no trial has the {ID} {unknown[0]}" if unknown else f"a row has no {ID}"
            raise InputError(f"{wrong}. Nothing has changed")
    elif not unknown:
        return rows
    return replace(rows, ids=())


def _shaped(rows: Trials, table: TrialTable) -> Trials:
    """With a point, a row of objectives and a row of any constraints for each row."""
    if not rows.x.shape[1]:
        rows = replace(rows, x=table.stacked(table.state().trial(each).x for each in rows.ids))
    f, g = rows.f, rows.g
    if g is not None and g.ndim == 1:
        g = g[:, None]
    if all(a is None or (a.ndim == 2 and len(a) == len(rows)) for a in (f, g)):
        return replace(rows, g=g)
    checked = _checked(rows, Trials(rows.x[:0]), table).told  # which refuses all but failures
    return replace(checked, lines=rows.lines, ids=rows.ids)


def _checked(told: Trials, added: Trials, table: TrialTable) -> Corrected:
    outputs = table.outputs
    is_violation = told.g is not None and told.constraint_names == ("violation",)
    if is_violation and outputs.constraints == 0 and not np.greater(told.g, 0).any():  # type: ignore[arg-type]
        told.g = told.constraint_names = None  # zeros say nothing where there are no constraints
    if outputs.constraints is None and told.g is None and told.extras:
        _check_for_unnamed_constraints(told, table)
    if added and not told:
        check_measured(added := outputs.with_constraints(added), outputs, "correct")
    try:
        event = table.checked(Corrected(told, added))
    except InputError as error:
        raise InputError(f"{error}{_advice(told, outputs)}") from None
    assert isinstance(event, Corrected)
    return event


def _check_for_unnamed_constraints(told: Trials, table: TrialTable) -> None:
    """Refuse other columns that have the sign of the `violation` in the user's own rows."""
    names = {name for extras in told.extras or () for name in extras or ()}
    for rows in table.added():
        if rows.violation is None or rows.g is not None or not rows.extras:
            continue
        pairs = list(zip(rows.extras, rows.violation, strict=True))
        for name in sorted(names):
            cells = [((extras or {}).get(name), violation) for extras, violation in pairs]
            if all(_may_add_to(violation, cell) for cell, violation in cells):
                raise InputError(
                    f"the earlier rows have a violation, and {name!r} looks like a constraint. "
                    f"Name the constraints, as in tell(rows, [{name!r}]), or give a `violation`"
                )


def _may_add_to(violation: float, cell: Any) -> bool:
    return type(cell) in (int, float) and (cell <= 0 or violation > 0)


def _from_stored(given: Any, space: Space) -> Trials:
    rows = read_rows(given, space, "tell")
    if rows.f is None:
        raise InputError("tell() found no values there")
    if rows.g is None and rows.violation is not None:
        rows = replace(rows, g=rows.violation[:, None], constraint_names=("violation",))
    return replace(rows, violation=None, archived=None)


def _at_points(f: Any, constraints: Any, x: Any, table: TrialTable) -> Trials:
    """`x` is rows, dictionaries or a table, or a single point."""
    space, designs, usual = table.space, table.designs, table.outputs.constraint_columns
    f, constraints = _beside(x, f), _beside(x, constraints)
    records = records_of(x, designs)
    points = as_numbers(x, "points") if records is None else designs.to_rows(records)
    if points.ndim == 1 and len(designs.lower) == 1 and len(points) != 1:
        points = points[:, None]
    if points.ndim == 1 or (records and isinstance(x, Mapping)):
        points, f = np.atleast_2d(points), _as_rows(f)
        if constraints is not None and not are_column_names(constraints):
            constraints = _as_rows(constraints)
    if points.shape[1:] != designs.lower.shape or not len(points):
        raise InputError(f"expected x of shape (k, {len(designs.lower)}), not {points.shape}")
    columns = in_memory(f, space)
    if columns is not None and (
        names_trials(columns) or constraint_columns(constraints, columns, usual)
    ):
        return told_rows(columns, points, space, constraints, usual)
    return read_values(Trials(points), f, constraints, space.objective_names)


def _beside(table: Any, other: Any) -> Any:
    """`other`, which goes row by row beside `table`, unless pandas' indexes contradict that."""
    if not (hasattr(table, "iloc") and hasattr(other, "iloc")):
        return other
    if list(table.index) == list(other.index):
        return other.reset_index(drop=True)
    if set(table.index) == set(other.index):
        raise InputError(
            "the two tables have the same index in different orders. If rows belong together by "
            "their index, use .loc[other.index]; if by their position, use .to_numpy()"
        )
    return other


def _as_rows(values: Any) -> Any:
    """One point's values, as a list of one row, unless they are that already."""
    is_list = isinstance(values, list | tuple | np.ndarray) and length_of(values)
    return values if (is_list and length_of(values[0])) or hasattr(values, "columns") else [values]


def _advice(told: Trials, outputs: Outputs) -> str:
    """For values of the wrong shape."""
    if told.f is not None and told.f.ndim == 2 and len(told.f) < len(told):
        return ". To tell only some points, name them: tell(y, x=x)"
    if told.g is not None and outputs.constraints == 0:
        return ". The earlier values came with no constraints, so these need a new campaign"
    if told.g is None and outputs.constraint_names:
        return f". The earlier values came with {listed(outputs.constraint_names)}"
    return ""
