"""From the arguments of `tell` to trials, or to an error after which nothing has changed."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import records_of
from .._core.errors import InputError, RunWarning
from .._core.names import listed
from .._core.numbers import as_numbers
from .._core.space import Space
from .._files.tables import read_table
from . import in_order
from .columns import InMemory, in_memory, length_of
from .labelled import (
    are_column_names,
    constraint_columns,
    has_states,
    required,
    told_rows,
    variables_in,
)
from .matching import pending_numbers
from .outputs import Outputs
from .reading import is_stored, read_rows
from .returns import read_values
from .table import TrialTable
from .trials import Trials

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
    """Their `x` has no columns if they are for all the pending points, in order."""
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
            variables = variables_in(sheet, space) or required(sheet, space.variable_names)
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
        in_order.refuse_if_shuffled(columns, table)
        if are_column_names(constraints) or has_states(columns):
            return told_rows(columns, None, space, constraints, usual)
    return read_values(_NO_POINTS, objectives, constraints, space.objective_names)


def matched(
    rows: Trials, table: TrialTable, file: str, echoes: in_order.EchoCheck | None
) -> Trials:
    """The pending trials that `rows` are for, with their values, which have passed the checks.

    With `echoes`, rows that match no points may still be for all the pending ones, in order.
    """
    outputs, numbers = table.outputs, None
    if rows.x.shape[1]:
        try:
            numbers = pending_numbers(rows, table, file)
        except InputError:
            if not (echoes and echoes.accept(rows.x, table.pending_trials().x, table.designs)):
                raise
            warnings.warn(_ECHOED, RunWarning, stacklevel=3)
    pending = table.pending
    numbers = numbers or list(pending)
    told = replace(rows, x=np.array([pending[n] for n in numbers]), numbers=numbers, lines=())
    is_violation = told.g is not None and told.constraint_names == ("violation",)
    if is_violation and outputs.constraints == 0 and not np.greater(told.g, 0).any():  # type: ignore[arg-type]
        told.g = told.constraint_names = None  # zeros say nothing where there are no constraints
    if outputs.constraints is None and told.g is None and told.extras:
        _check_for_unnamed_constraints(told, table)
    try:
        return outputs.checked(told)
    except InputError as error:
        raise InputError(f"{error}{_advice(told, outputs)}") from None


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
        has_states(columns) or constraint_columns(constraints, columns, usual)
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
