"""A plan as a sheet: the pending points, with columns in which to fill in their values."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import Designs, dictionaries
from .._core.errors import InputError
from .._core.names import find, listed
from .._core.space import Space
from .._core.values import Floats
from .._core.variables import as_cell
from .._evaluation.values import Extras, Values
from .._files.numerals import may_be_thousands, parsed
from .._files.table_writing import write_table
from .._files.tables import Table, read_table
from .._search.initial_sheet import FAILED, read_sheet_table, rows_by_name
from .columns import constraint_columns
from .ledger import Ledger
from .measurements import NAME_THE_OBJECTIVES, Measurements

_FAILED = {FAILED, "nan", "inf", "-inf"}


def write_plan(path: Path, x: Floats, designs: Designs, outputs: Sequence[str]) -> None:
    cells = dictionaries(designs.kinds, x, as_cell)
    rows = ([*design.values(), *[None] * len(outputs)] for design in cells)
    write_table(path, [*designs.names, *outputs], rows)


def read_sheet(path: Path, constraints: Any, ledger: Ledger) -> Measurements:
    """The rows that have been filled in. `constraints` are the names of columns."""
    designs, names = ledger.designs, ledger.objective_names
    table = read_table(path, designs.names)
    variables = _columns(table, designs.names)
    rest = table.without(variables)
    if (objectives := rest.objectives(names)) is None:
        _columns(rest, names or ())
        raise InputError(f"{path}: {NAME_THE_OBJECTIVES}")
    rest = rest.without(objectives)
    columns = constraint_columns(constraints, rest.header or [], ledger.constraint_columns)
    if columns is None and constraints is not None:
        raise InputError("with a file, `constraints` are the names of its columns")
    limits = None if columns is None else _columns(rest, columns)

    filled = np.flatnonzero(~objectives.blank_rows()).tolist()
    if not filled:
        raise InputError(f"{path}: no row has values under {listed(objectives.header or [])}")
    is_measured = ~objectives.blank_rows() & ~objectives.rows_with(_FAILED)
    try:
        f = objectives.numbers_in(is_measured)
    except InputError as error:
        raise InputError(f"{error}. Write `{FAILED}` for an evaluation that failed") from None
    g = None if limits is None else limits.numbers_in(is_measured)
    names = None if columns is None else tuple(columns)
    values = Values(f, g, _extras(rest.without(limits)), constraint_names=names)
    lines = [table.lines[row] for row in filled]
    try:
        x = rows_by_name(variables, designs)[filled]
    except InputError as error:
        raise InputError(f"{path}, {str(error).removeprefix(f'{path}, ')}") from None
    return Measurements(values.take(filled), x, str(path), lines)


def _columns(table: Table, names: Sequence[str]) -> Table:
    if (found := table.named(names)) is not None:
        return found
    places = find(names, table.header or [])
    missing = [name for name, place in zip(names, places, strict=True) if place is None]
    raise InputError(f"{table.path}: has no column {listed(missing or names)}")


def other_columns(path: Path, space: Space) -> list[Extras | None] | None:
    """Those of a sheet of starting rows, if it has a header."""
    table = read_sheet_table(path, space)
    if (variables := table.named(space.variable_names)) is None:
        return None
    rest = table.without(variables)
    rest = rest.without(rest.objectives(space.objective_names))
    return _extras(rest.without(rest.named(["violation"])))


def _extras(table: Table) -> list[Extras | None] | None:
    """Other columns, such as notes, are kept as text unless they are plain numbers."""
    extras: list[Extras] = [{} for _ in table.rows]
    for k, name in enumerate(table.header or ()):
        for row, cell in zip(extras, table.texts(k), strict=True):
            number = (
                None
                if ("," in cell and may_be_thousands(cell)) or cell.startswith("00")
                else parsed(cell)
            )
            if cell.strip():
                row[name] = str(cell) if number is None or not np.isfinite(number) else number
    return [row or None for row in extras] if any(extras) else None
