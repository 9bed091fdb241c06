"""Starting rows, in the forms that users have them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.designs import design_of
from .._core.errors import InputError
from .._core.numbers import as_numbers
from .._core.space import Space, designs_of
from .._core.values import EXTRAS, Floats, Population, floats, violation_of
from .._core.variables import Binary, Choice
from .._evaluation.log import Log
from .._evaluation.returns import is_labelled, read_batch
from .._files.tables import Table, read_table
from .._result.result import Result


class Initial(NamedTuple):
    """Starting rows and, if they are known, their objectives in the user's signs."""

    x: Floats
    f: Floats | None = None
    violation: Floats | None = None
    g: Floats | None = None
    extras: Any = None


def read_initial(initial: Any, space: Space) -> Initial:
    if initial is None:
        return Initial(np.empty((0, len(space.lower))))
    origin = str(initial) if isinstance(initial, str | PathLike) else "initial"
    try:
        return _checked(_read(initial, space), space)
    except InputError as error:
        message = str(error)
        raise InputError(
            message if message.startswith(origin) else f"{origin}: {message}"
        ) from None


def warm_start(log: Log) -> Initial | None:
    """The usable evaluations from before the last restart."""
    records = [record for record in log.earlier if record.usable]
    if not records:
        return None
    values = [record.values for record in records]
    f = np.concatenate([point.f for point in values])
    g = None if values[0].g is None else np.concatenate([point.g for point in values])
    violation = np.zeros(len(f)) if g is None else violation_of(g)
    extras = [point.extras[0] if point.extras else None for point in values]
    return Initial(log.rows(records), f, violation, g, extras if any(extras) else None)


def _read(initial: Any, space: Space) -> Initial:
    if isinstance(initial, str | PathLike):
        if Path(initial).suffix.lower() != ".npz":
            return _from_table(read_table(Path(initial), space.variable_names), space)
        initial = Result.load(initial)
    if isinstance(initial, Result):
        members, designs = initial.population, designs_of(space)
        if initial.variables and designs.variables:
            given = (design_of(initial.variables, row) for row in members.x.tolist())
            members = members.changed(x=designs.to_rows(given))
        initial = members
    if isinstance(initial, Population):
        g = initial.g if initial.g.shape[1] else None
        return Initial(initial.x, initial.f, initial.violation, g, initial.data.get(EXTRAS))
    if isinstance(initial, Initial):
        return initial
    if not (isinstance(initial, tuple) and 0 < len(initial) <= 3 and _is_many(initial[0])):
        initial = (initial,)
    return _from_arrays(space, *initial)


def _from_arrays(space: Space, rows: Any, f: Any = None, violation: Any = None) -> Initial:
    """`rows` may also be dictionaries or a DataFrame, which may hold the values too."""
    records, names = _records(rows, space), space.objective_names
    x = as_numbers(rows, "starting rows") if records is None else designs_of(space).to_rows(records)
    if f is None and records and names and all(n in row for row in records for n in names):
        f = [[row[name] for name in names] for row in records]
        if all("violation" in row for row in records):
            violation = [row["violation"] for row in records]
    if f is None:
        return Initial(x)
    values = read_batch(f, None, names)
    violation = None if violation is None else as_numbers(violation, "violations")
    return Initial(x, values.f, violation, extras=values.extras)


def _is_many(rows: Any) -> bool:
    return _are_dictionaries(rows) or np.ndim(rows) == 2


def _are_dictionaries(rows: Any) -> bool:
    return isinstance(rows, list | tuple) and len(rows) > 0 and isinstance(rows[0], Mapping)


def _records(rows: Any, space: Space) -> list[Mapping[str, Any]] | None:
    """Dictionaries, or a DataFrame whose columns have any of the variables' names."""
    if hasattr(rows, "columns") and is_labelled(rows):
        columns = list(rows.columns)
        from_zero = columns[: len(space.lower)] == [f"x{j}" for j in range(len(space.lower))]
        named = not from_zero and set(columns) & set(space.variable_names)
        return list(rows.to_dict("records")) if named else None
    rows = [rows] if isinstance(rows, Mapping) else rows
    return list(rows) if _are_dictionaries(rows) else None


def _from_table(table: Table, space: Space) -> Initial:
    """Columns by name if the header has the variables' names, and otherwise by position."""
    violation = table.columns(["violation"])
    if all(table.has(name) for name in space.variable_names):
        x, f = _by_name(table, space)
    else:
        x, f = _by_position(table, space, has_violation=violation is not None)
    return Initial(x, f, None if violation is None or f is None else violation[:, 0])


def _by_name(table: Table, space: Space) -> tuple[Floats, Floats | None]:
    designs, names = designs_of(space), space.variable_names
    kinds = designs.variables or {}
    columns = [
        table.texts(name)
        if isinstance(kinds.get(name), Choice | Binary)
        else np.ravel(table.columns([name]))  # type: ignore[arg-type]
        for name in names
    ]
    x = designs.to_rows(dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))
    objectives = space.objective_names or table.default_objectives
    return x, table.columns(objectives) if objectives else None


def _by_position(table: Table, space: Space, has_violation: bool) -> tuple[Floats, Floats | None]:
    n, names, header = len(space.lower), space.variable_names, table.numeric.header or []
    missing = [name for name in names if not table.has(name)]
    partly_named = len(missing) < n and header[:n] != [f"x{j}" for j in range(n)]
    if partly_named or designs_of(space).variables:
        found = ", ".join(table.header or ["no header"])
        raise InputError(f"the column {missing[0]!r} is missing; the file has {found}")
    x, rest = table.values[:, :n], table.values[:, n : -1 if has_violation else None]
    if rest.shape[1] and header:
        raise InputError(
            f"cannot tell which of {len(header)} columns are the {n} variables; name them "
            f"{', '.join(names[:3])} and so on"
        )
    return x, rest if rest.shape[1] else None


def _checked(start: Initial, space: Space) -> Initial:
    x, f, violation = floats(np.atleast_2d(start.x)), start.f, start.violation
    designs_of(space).check(x)
    if f is None or not len(x):
        return Initial(x)
    m = len(space.objective_names or ())
    if f.ndim != 2 or len(f) != len(x) or f.shape[1] < 2 or (m and f.shape[1] != m):
        raise InputError(f"expected objectives of shape ({len(x)}, {m or 'm'}), not {f.shape}")
    if not np.isfinite(f).all():
        row, j = np.argwhere(~np.isfinite(f))[0]
        raise InputError(
            f"row {row}, column {j} of the objectives, counting from 0, is {f[row, j]}"
        )
    if violation is not None and (
        violation.shape != (len(x),) or not (np.isfinite(violation) & (violation >= 0)).all()
    ):
        raise InputError(f"the violations must be {len(x)} finite numbers, none below 0")
    return start._replace(x=x)
