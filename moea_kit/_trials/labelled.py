"""The one reader of labelled columns: which are variables, objectives, constraints and extras."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import find, find_all, listed
from .._core.space import Space, designs_of
from .._core.values import Bools, Floats
from .._core.variables.numeric import float_or_none
from .._files.tables import Table
from .._result.trials import ID, STATE
from .columns import InMemory, extras_in, points_in
from .constraints import has_booleans, of_many_points
from .trials import NO_ID, Trials

FAILED = "failed"  # in place of an objective
_FAILURES = (FAILED, "nan", "inf", "-inf")


class _Roles(NamedTuple):
    objectives: Table | None
    constraints: Table | None
    extras: Table


def variables_in(table: Table, space: Space) -> Table | None:
    """A column that has exactly an objective's name is no variable, whatever it resembles."""
    names = space.objective_names or ()
    others = table.only(k for k, label in enumerate(table.header or ()) if label not in names)
    return others.named(space.variable_names)


def starting_rows(table: Table, variables: Table, space: Space) -> Trials:
    """Rows whose objectives are blank have no values yet, and those that failed are left out."""
    objectives, violations, others = _roles(table.without(variables), space, ["violation"])
    x = points_in(variables, designs_of(space))
    rows = Trials(x, lines=table.lines)
    if objectives is None:
        _warn_of_unused(others, space.objective_names)
        return rows
    is_failed = objectives.rows_with([FAILED])
    is_failed |= _marked_as_failed(table, objectives)
    has_values = ~objectives.blank_rows() & ~is_failed
    if isinstance(objectives, InMemory):
        has_values &= ~objectives.missing_rows()
    if isinstance(violations, InMemory) and (has_values & violations.missing_rows()).any():
        has_values &= ~violations.missing_rows()
        message = "some rows came without their violation, so they are evaluated again"
        warnings.warn(message, RunWarning, stacklevel=2)
    rows.f, rows.extras = objectives.numbers_in(has_values), extras_in(others, len(x))
    if violations is not None:
        rows.violation = violations.numbers_in(has_values)[:, 0]
    return rows.take(~is_failed & ~_marked(table, "cancelled"))


def told_rows(
    table: Table,
    points: Table | Floats | None,
    space: Space,
    constraints: Any,
    usual: Sequence[str],
    half_filled_wait: bool = True,
) -> Trials:
    """A row with a blank has failed in memory, and stays pending in a sheet, unless it is marked.

    `points` are the variables' columns, or an array beside the table, or None for all the pending.
    `constraints` are values, or the names of columns, which are otherwise the `usual` ones.
    """
    rest = table.without(points) if isinstance(points, Table) else table
    names = constraint_columns(constraints, rest, usual)
    objectives, limits, others = _roles(rest, space, names)
    if objectives is None:
        required(rest, space.objective_names or ())
        raise InputError(
            f"{table.path}: cannot tell which columns are the objectives; call them f1, f2 and so "
            "on, or give the space its objective_names"
        )
    is_failed = _marked_as_failed(table, objectives) | objectives.rows_with(_FAILURES)
    may_wait = _marked(table, "pending") if isinstance(table, InMemory) else True
    is_blank = _have_blanks(objectives, limits) if half_filled_wait else objectives.blank_rows()
    is_pending = may_wait & ~is_failed & is_blank
    is_left_out = is_pending | _marked(table, "cancelled")
    is_read = ~objectives.blank_rows() & ~is_failed & ~is_left_out
    x = points_in(points, designs_of(space)) if isinstance(points, Table) else points
    x = np.empty((len(is_read), 0)) if x is None else x
    rows = Trials(x, lines=table.lines, extras=extras_in(others, len(is_read)), ids=ids_in(table))
    if isinstance(objectives, InMemory) and objectives.missing_rows().any():
        row = objectives.missing_rows().argmax()
        raise InputError(
            f"row {row} (counting from 0) lacks one of {listed(objectives.header or ())}"
        )
    try:
        rows.f = objectives.numbers_in(is_read)
    except InputError as error:
        raise InputError(f"{error}. Write `{FAILED}` for an evaluation that failed") from None
    if limits is not None:
        rows.g, rows.constraint_names = limits.numbers_in(is_read), tuple(names or ())
        rows.has_booleans = isinstance(limits, InMemory) and has_booleans(limits.by_row())
    elif constraints is not None and not isinstance(table, InMemory):
        raise InputError("with a file, `constraints` are the names of its columns")
    elif constraints is not None:
        rows.g, rows.constraint_names = of_many_points(constraints)
        rows.has_booleans = has_booleans(constraints)
    if (is_pending & objectives.blank_rows()).all():
        raise InputError(f"{table.path}: no row has values under {listed(objectives.header or [])}")
    if not is_left_out.any():
        return rows
    if points is None and not rows.ids:
        raise InputError("some rows are still pending, so give the rows their variables too")
    for name, given in (("x", x), ("constraints", rows.g)):
        if given is not None and given.shape[:1] != is_pending.shape:
            raise InputError(f"expected {name} for {len(is_pending)} rows, not {given.shape}")
    return rows.take(~is_left_out)


def _have_blanks(*tables: Table | None) -> Bools:
    columns = (table.only([k]) for table in tables if table for k in range(len(table.places)))
    return np.asarray(np.any([column.blank_rows() for column in columns], axis=0))


def ids_in(table: Table) -> list[int]:
    """Empty unless the column is there, and has only whole numbers and blanks."""
    if (column := table.named([ID])) is None:
        return []
    cells = [
        row and next(iter(row.values())) for row in extras_in(column, len(table.blank_rows())) or ()
    ]
    numbers = [NO_ID if cell is None else float_or_none(cell) for cell in cells]
    ids = [int(number) for number in numbers if number is not None and number % 1 == 0]
    return ids if len(ids) == len(cells) else []


def names_trials(table: Table) -> bool:
    """Whether it has their ids or their states."""
    return table.named([ID]) is not None or table.named([STATE]) is not None


def _marked_as_failed(table: Table, objectives: Table) -> Bools:
    is_marked = _marked(table, FAILED)
    if (is_marked & ~objectives.blank_rows() & ~objectives.rows_with([FAILED])).any():
        message = f"some rows have values, but are left out since their {STATE} is `{FAILED}`"
        warnings.warn(message, RunWarning, stacklevel=2)
    return is_marked


def _marked(table: Table, state: str) -> Bools:
    """Which rows have this `trial_state`."""
    states = table.named([STATE])
    return np.zeros_like(table.blank_rows()) if states is None else states.rows_with([state])


def constraint_columns(constraints: Any, table: Table, usual: Sequence[str]) -> list[str] | None:
    """The names that `constraints` gives. If it is None: the `usual` ones, or else `violation`."""
    labels = (table.numeric if isinstance(table, InMemory) else table).header or []
    if constraints is None:
        there = (names for names in (usual, ["violation"]) if names and find_all(names, labels))
        return next(map(list, there), None)
    if not are_column_names(constraints):
        return None
    names = [constraints] if isinstance(constraints, str) else list(constraints)
    if find_all(names, labels) is None:
        raise InputError(f"the constraints {listed(names)} are not among {listed(labels)}")
    return names


def are_column_names(given: Any) -> bool:
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return isinstance(given, str) or (is_list and all(isinstance(each, str) for each in given))


def required(table: Table, names: Sequence[str]) -> Table:
    if (found := table.named(names)) is not None:
        return found
    places = find(names, table.header or [])
    missing = [name for name, place in zip(names, places, strict=True) if place is None]
    raise InputError(f"{table.path}: has no column {listed(missing or names)}")


def _roles(rest: Table, space: Space, constraints: Sequence[str] | None) -> _Roles:
    """`rest` is a table without its variables."""
    objectives = rest.objectives(space.objective_names)
    rest = rest.without(objectives)
    limits = None
    if constraints:
        limits = (rest.numeric if isinstance(rest, InMemory) else rest).named(constraints)
    rest = rest.without(limits)
    others = rest.only(k for k, label in enumerate(rest.header or ()) if label not in (ID, STATE))
    return _Roles(objectives, limits, others)


def _warn_of_unused(others: Table, names: Sequence[str] | None) -> None:
    """One column of numbers may number the rows; more may be objectives under other names."""
    unused = others.numeric.header or []
    if len(unused) > 1 or any(place is not None for place in find(names or (), unused)):
        warnings.warn(
            f"{others.path}: the numbers under {listed(unused)} are not used, so the rows are "
            f"evaluated. The objectives would be the columns {listed(names or ('f1', 'f2'))}",
            RunWarning,
            stacklevel=2,
        )
