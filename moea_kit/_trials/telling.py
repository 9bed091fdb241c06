"""From the arguments of `tell` or `correct` to rows, or to an error that changes nothing."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import records_of
from .._core.errors import InputError, RunWarning
from .._core.numbers import as_numbers
from .._core.space import Space
from .._files.tables import read_table
from . import in_order
from .columns import InMemory, in_memory, length_of
from .labelled import (
    are_column_names,
    constraint_columns,
    names_trials,
    required,
    told_rows,
    variables_in,
)
from .reading import is_stored, read_rows
from .returns import read_values
from .table import TrialTable
from .trial_ids import has_only_ids, with_planned_settings
from .trials import Trials

_SWAPPED = (
    "tell() takes the objectives first, and then any constraints, but its first argument is the "
    "points themselves. For tell(x, y), write tell(y, x=x). If the objectives do equal the "
    "variables, write tell(f, g, x=x)"
)
_NO_POINTS = Trials(np.empty((0, 0)))


def file_in(objectives: Any) -> str:
    """The name of the sheet that the first argument of `tell` is, or else ""."""
    if isinstance(objectives, str) and not (Path(objectives).suffix or Path(objectives).is_file()):
        return ""
    return str(Path(objectives)) if isinstance(objectives, str | PathLike) else ""


def read_told(
    objectives: Any,
    constraints: Any,
    x: Any,
    table: TrialTable,
    is_logged: bool,
    half_filled_wait: bool = True,
) -> Trials:
    """Their `x` has no columns if they go by their ids, or to all the pending points in order.

    A sheet's half-filled rows are left out if they may wait for the rest, and otherwise refused.
    """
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
            if variables is None and not has_only_ids(sheet, space):
                required(sheet, space.variable_names)
            return told_rows(sheet, variables, space, constraints, usual, half_filled_wait)
        except InputError as error:
            is_line = str(error).startswith("line ")
            raise InputError(f"{file}, {error}" if is_line else str(error)) from None
    if in_order.are_swapped(objectives, constraints, table):
        if is_logged:  # the mistake would stay in the log
            raise InputError(_SWAPPED)
        warnings.warn(_SWAPPED, RunWarning, stacklevel=3)
    if (columns := in_memory(objectives, space)) is not None:
        columns = with_planned_settings(columns, table)
        found = variables_in(columns, space)
        has_variables = isinstance(found, InMemory) and not found.missing_rows().any()
        if has_variables and len(columns.places) > len(space.variable_names):
            return told_rows(columns, found, space, _beside(objectives, constraints), usual)
        in_order.refuse_if_shuffled(columns, table)
        if are_column_names(constraints) or names_trials(columns):
            return told_rows(columns, None, space, constraints, usual)
    return read_values(_NO_POINTS, objectives, constraints, space.objective_names)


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
