"""A user's own rows, for `initial` and `add`, from every form in which users have them."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.declaration import declaration
from .._core.designs import Designs, dictionaries, records_of
from .._core.errors import InputError
from .._core.names import are_names, find, labels_of, listed, match
from .._core.numbers import as_numbers
from .._core.space import Space, designs_of
from .._core.values import Floats, Population, floats
from .._files.tables import Table, read_table
from .._result.result import Result
from .._result.stored import extras_of
from .columns import in_memory
from .journal import is_journal
from .labelled import starting_rows, variables_in
from .log import Log
from .log_header import order_of_names
from .returns import read_values
from .state import State, usable_values
from .trials import Trials


def read_rows(given: Any, space: Space, argument: str = "initial") -> Trials:
    """A row whose objectives are all NaN has no values yet."""
    origin = str(given) if isinstance(given, str | PathLike) else argument
    try:
        return _checked(_reader_of(given)(given, space), space)
    except InputError as error:
        message = str(error)
        raise InputError(
            message if message.startswith(origin) else f"{origin}: {message}"
        ) from None


def is_stored(given: Any) -> bool:
    """Whether it is a result or a log."""
    return _reader_of(given) in (_from_result, _from_log)


def _reader_of(given: Any) -> Callable[[Any, Space], Trials]:
    if not isinstance(given, str | PathLike):
        return _from_result if isinstance(given, Result) else _from_memory
    if Path(given).suffix.lower() == ".npz":
        return _from_result
    return _from_log if is_journal(Path(given)) else _from_sheet


def _from_memory(given: Any, space: Space) -> Trials:
    if given is None:
        return Trials(np.empty((0, len(space.lower))))
    if isinstance(given, Population):
        g, extras = given.g if given.g.shape[1] else None, extras_of(given) or None
        return Trials(given.x, (), given.f, g, extras, violation=given.violation)
    if isinstance(given, tuple) and 0 < len(given) <= 3 and _is_many(given[0]):
        return _from_arrays(space, *given)
    return _from_arrays(space, given)


def _from_arrays(space: Space, points: Any, f: Any = None, violation: Any = None) -> Trials:
    """`points` may also be labelled, and may then hold the values too."""
    designs, table = designs_of(space), None if f is not None else in_memory(points, space)
    if table is not None and (variables := variables_in(table, space)) is not None:
        return starting_rows(table, variables, space)
    records = records_of(points, designs)
    rows = Trials(
        as_numbers(points, "starting rows") if records is None else designs.to_rows(records)
    )
    if f is not None:
        rows = read_values(rows, f, None, space.objective_names)
        rows.violation = None if violation is None else as_numbers(violation, "violations")
    return rows


def _from_sheet(path: str | PathLike[str], space: Space) -> Trials:
    """By the header's names, or by position if there are none."""
    table = read_table(Path(path), space.variable_names)
    if (variables := variables_in(table, space)) is not None:
        return starting_rows(table, variables, space)
    violations = table.named(["violation"])
    x, f = _by_position(table.without(violations), designs_of(space))
    violation = None if f is None or violations is None else violations.numbers()[:, 0]
    return Trials(x, (), f, violation=violation, lines=table.lines)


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


def _from_log(path: str | PathLike[str], space: Space) -> Trials:
    """Its rows that have usable values. One whose violation is not known is evaluated again."""
    log = Log(Path(path), designs_of(space))
    lines = log.read()
    if log.header:
        log.order = order_of_names(log.header["problem"], declaration(space))
    state = State(event for _, event in log.events(lines))
    if (rows := usable_values(state.trials)) is None:
        return _from_memory(None, space)
    if (violation := rows.known_violation()) is None or rows.f is None:
        return rows
    return replace(
        rows, f=np.where(np.isnan(violation)[:, None], np.nan, rows.f), violation=violation
    )


def _from_result(given: Result | str | PathLike[str], space: Space) -> Trials:
    """Its population, and then its other points."""
    result = given if isinstance(given, Result) else Result.load(given)
    members, designs = result.population, designs_of(space)
    in_population = {row.tobytes() for row in members.x}
    others = [k for k, row in enumerate(result.x) if row.tobytes() not in in_population]
    x, f, violation, g = (
        np.concatenate([getattr(members, name), getattr(result, name)[others]])
        for name in ("x", "f", "violation", "g")
    )
    places = match(designs.names, result.variable_names, "result's variables")
    if len(places) < len(result.variable_names):  # its values depend on the others too
        raise InputError(f"the result has other variables too: {listed(result.variable_names)}")
    if result.variables and designs.variables:  # options may be in another order
        rows = (list(design.values()) for design in dictionaries(result.variables, x))
        x = designs.to_rows(
            {name: row[place] for name, place in zip(designs.names, places, strict=True)}
            for row in rows
        )
    elif x.shape[1] == len(places):
        x = x[:, places]
    names = space.objective_names or result.objective_names
    f = f[:, match(names, result.objective_names, "result's objectives")]
    extras = [
        *(extras_of(members) or [None] * len(members)),
        *(result.extras[k] if result.extras else None for k in others),
    ]
    # Its zeros say nothing of constraints that were added since. Version 0.1.0 stored no `g`.
    had_constraints = g.shape[1] or violation.any() or result.versions.get("moea-kit") == "0.1.0"
    return Trials(
        x,
        f=f,
        g=g if g.shape[1] else None,
        extras=extras if any(extras) else None,
        constraint_names=result.constraint_names or None,
        violation=violation if had_constraints else None,
        archived=np.arange(len(x)) >= len(members),
    )


def _is_many(rows: Any) -> bool:
    is_list = isinstance(rows, list | tuple) and len(rows) > 0
    is_labelled = is_list and labels_of(rows[0]) is not None
    is_structured = isinstance(rows, np.ndarray) and labels_of(rows) is not None
    return is_labelled or is_structured or np.ndim(rows) == 2


def _nearest(x: Floats, designs: Designs) -> Floats:
    nearest = np.clip(x, designs.lower, designs.upper)
    for j, grid in designs.grids.items():
        nearest[:, j] = grid.values(grid.indices(nearest[:, j]))
    return nearest


def _checked(rows: Trials, space: Space) -> Trials:
    designs, x, lines = designs_of(space), floats(np.atleast_2d(rows.x)), rows.lines or None
    f, violation = rows.f, rows.violation
    if f is None or not len(x):
        return Trials(floats(designs.checked(x, lines)))
    x = floats(designs.checked_data(x, lines))
    m = len(space.objective_names or ())
    if f.ndim != 2 or len(f) != len(x) or f.shape[1] < 2 or (m and f.shape[1] != m):
        raise InputError(f"expected objectives of shape ({len(x)}, {m or 'm'}), not {f.shape}")
    has_values = rows.has_values()
    if not has_values.all():  # the others will be asked for, and so must be points of the space
        designs.checked(np.where(has_values[:, None], _nearest(x, designs), x), lines)
    if (is_wrong := ~np.isfinite(f) & has_values[:, None]).any():
        row, j = np.argwhere(is_wrong)[0]
        raise InputError(
            f"row {row}, column {j} of the objectives, counting from 0, is {f[row, j]}"
        )
    if violation is not None:
        rule = f"the violations must be {len(x)} finite numbers, none below 0"
        if violation.shape != (len(x),):
            raise InputError(rule)
        for row in np.flatnonzero(
            has_values & ~(np.isfinite(violation) & (violation >= 0))
        ).tolist():
            raise InputError(f"line {rows.lines[row]}: {rule}" if rows.lines else rule)
    return replace(rows, x=x, lines=()) if has_values.any() else Trials(x)
