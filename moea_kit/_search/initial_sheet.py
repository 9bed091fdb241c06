"""Starting rows from a sheet: by the header's names, or by position if there are none."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._core.designs import Designs
from .._core.errors import InputError, RunWarning
from .._core.names import are_names, find, listed, match
from .._core.space import Space, designs_of
from .._core.values import Bools, Floats
from .._core.variables import Binary, Choice, Permutation
from .._files.tables import Table, read_table

FAILED = "failed"  # in place of an objective


class Sheet(NamedTuple):
    x: Floats
    f: Floats | None
    violation: Floats | None


def read_sheet_table(path: Path, space: Space) -> Table:
    """Without the rows that are marked as failed."""
    table = read_table(path, space.variable_names)
    objectives = table.without(table.named(space.variable_names)).objectives(space.objective_names)
    if objectives is None:
        return table
    return replace(table, rows=list(compress(table.rows, ~objectives.rows_with([FAILED]))))


def read_sheet(path: Path, space: Space) -> Sheet:
    designs, table = designs_of(space), read_sheet_table(path, space)
    if (variables := table.named(space.variable_names)) is not None:
        rest = table.without(variables)
        objectives = rest.objectives(space.objective_names)
        violations = rest.without(objectives).named(["violation"])
        if objectives is None:
            _warn_of_unused(rest.without(violations), space.objective_names)
        x = rows_by_name(variables, designs)
        f = None if objectives is None else objectives.numbers_in(~objectives.blank_rows())
    else:
        violations = table.named(["violation"])
        x, f = _by_position(table.without(violations), designs)
    x = designs.checked(x, table.lines)
    if f is None or violations is None:
        return Sheet(x, f, None)
    return Sheet(x, f, _violations_in(violations, ~np.isnan(f[:, 0])))


def _violations_in(column: Table, is_read: Bools) -> Floats:
    violation = column.numbers_in(is_read)[:, 0]
    if (is_negative := violation < 0).any():
        raise InputError(
            f"line {column.lines[is_negative.argmax()]}: a violation cannot be below 0"
        )
    return violation


def rows_by_name(table: Table, designs: Designs) -> Floats:
    """`table` has the variables' columns, in their order."""
    kinds, names = designs.variables or {}, designs.names
    as_text = Choice | Binary | Permutation
    of_text = [k for k, name in enumerate(names) if isinstance(kinds.get(name), as_text)]
    of_numbers = sorted(set(range(len(names))) - set(of_text))
    columns = {names[k]: table.texts(k) for k in of_text}
    columns |= zip(
        (names[k] for k in of_numbers), table.numbers(of_numbers).T.tolist(), strict=True
    )
    rows = zip(*columns.values(), strict=True)
    return designs.to_rows((dict(zip(columns, row, strict=True)) for row in rows), table.lines)


def _warn_of_unused(rest: Table, names: Sequence[str] | None) -> None:
    """One column of numbers may number the rows; more may be objectives under other names."""
    unused = rest.numeric.header or []
    has_some = any(place is not None for place in find(names or (), unused))
    if has_some or len(unused) > 1:
        warnings.warn(
            f"{rest.path}: the columns {listed(unused)} are not used, so the rows are evaluated. "
            f"If they are the objectives, name them {listed(names or ('f1', 'f2'))}",
            RunWarning,
            stacklevel=2,
        )


def _by_position(table: Table, designs: Designs) -> tuple[Floats, Floats | None]:
    names, header = designs.names, table.numeric.header
    places = find(names, table.header or [])
    missing = [name for name, place in zip(names, places, strict=True) if place is None]
    if missing and (designs.variables or (len(missing) < len(names) and are_names(table.header))):
        found = ", ".join(table.header or ["no header"])
        raise InputError(f"the column {missing[0]!r} is missing; the file has {found}")
    values = table.values
    if header is None:
        x, f = np.hsplit(values, [len(names)])
        return x, f if f.size else None
    if len(header) != len(names):
        raise InputError(
            f"cannot tell which of {len(header)} columns are the {len(names)} variables; name them "
            f"{', '.join(names[:3])} and so on"
        )
    return values[:, match(names, header, f"columns of {table.path}", strict=False)], None
