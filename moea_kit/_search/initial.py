"""Starting rows, in the forms that users have them."""

from collections.abc import Sequence
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.designs import dictionaries, records_of
from .._core.errors import InputError
from .._core.names import entry, find_all, labels_of, listed, match
from .._core.numbers import as_numbers
from .._core.space import Space, designs_of
from .._core.values import EXTRAS, Bools, Floats, Population, floats, violation_of
from .._evaluation.constraints import ConstraintOrder, Names
from .._evaluation.log import Log
from .._evaluation.returns import read_batch
from .._result.result import Result
from .._result.stored import extras_of
from .initial_sheet import read_sheet


class Initial(NamedTuple):
    """Starting rows and, if they are known, their objectives in the user's signs.

    A row whose objectives are all NaN has no values yet. The last `archived` rows are points of a
    result that were no longer in its population.
    """

    x: Floats
    f: Floats | None = None
    violation: Floats | None = None
    g: Floats | None = None
    extras: Any = None
    constraint_names: Names = None
    archived: int = 0

    def has_values(self) -> Bools:
        if self.f is None:
            return np.zeros(len(self.x), np.bool_)
        return np.asarray(~np.isnan(self.f).all(axis=1))

    def only(self, is_kept: Bools) -> "Initial":
        values = (self.f, self.violation, self.g)
        f, violation, g = (None if each is None else each[is_kept] for each in values)
        extras = None if self.extras is None else list(compress(self.extras, is_kept))
        archived = int(is_kept[len(is_kept) - self.archived :].sum())
        return Initial(self.x[is_kept], f, violation, g, extras, self.constraint_names, archived)

    def parts(self) -> list["Initial"]:
        """The rows that have values, and then those that have none. Neither part is empty."""
        has_values = self.has_values()
        return [p for p in (self.only(has_values), Initial(self.x[~has_values])) if len(p.x)]


def read_initial(initial: Any, space: Space, argument: str = "initial") -> Initial:
    if initial is None:
        return Initial(np.empty((0, len(space.lower))))
    origin = str(initial) if isinstance(initial, str | PathLike) else argument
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
    order = ConstraintOrder()
    rows = [
        order.aligned(point.g, point.constraint_names) for point in values if point.g is not None
    ]
    g = np.concatenate(rows) if rows else None
    violation = np.zeros(len(f)) if g is None else violation_of(g)
    extras = [point.extras[0] if point.extras else None for point in values]
    return Initial(log.rows(records), f, violation, g, extras if any(extras) else None, order.names)


def _read(initial: Any, space: Space) -> Initial:
    if isinstance(initial, str | PathLike):
        if Path(initial).suffix.lower() != ".npz":
            return Initial(*read_sheet(Path(initial), space))
        initial = Result.load(initial)
    if isinstance(initial, Result):
        return _from_result(initial, space)
    if isinstance(initial, Population):
        g = initial.g if initial.g.shape[1] else None
        return Initial(initial.x, initial.f, initial.violation, g, initial.data.get(EXTRAS))
    if isinstance(initial, Initial):
        return initial
    if not (isinstance(initial, tuple) and 0 < len(initial) <= 3 and _is_many(initial[0])):
        initial = (initial,)
    return _from_arrays(space, *initial)


def _from_result(result: Result, space: Space) -> Initial:
    """Its population, and then its other points."""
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
    return Initial(
        x,
        f,
        violation if had_constraints else None,
        g if g.shape[1] else None,
        extras if any(extras) else None,
        result.constraint_names or None,
        archived=len(others),
    )


def _from_arrays(space: Space, rows: Any, f: Any = None, violation: Any = None) -> Initial:
    """`rows` may also be labelled, and may then hold the values too."""
    designs, names = designs_of(space), space.objective_names
    records = records_of(rows, designs)
    x = as_numbers(rows, "starting rows") if records is None else designs.to_rows(records)
    if f is None and records and names:
        f, violation = _values_in(records, names)
    if f is None:
        return Initial(x)
    values = read_batch(f, None, names)
    violation = None if violation is None else as_numbers(violation, "violations")
    return Initial(x, values.f, violation, extras=values.extras)


def _values_in(records: list[Any], names: Sequence[str]) -> tuple[Any, Any]:
    """Their objectives and violations. If some have a violation, those with none have no values."""
    f, violations = _named_values(records, names), _named_values(records, ["violation"])
    if f is None or violations is None:
        return f, None
    for row, record in enumerate(records):
        if find_all(["violation"], labels_of(record) or []) is None:
            f[row] = [np.nan] * len(names)
    return f, [row[0] for row in violations]


def _named_values(records: list[Any], names: Sequence[str]) -> list[list[Any]] | None:
    """NaN for a record that lacks any of them, and None if all the records do."""
    rows: list[list[Any] | None] = []
    for record in records:
        labels = labels_of(record) or []
        places = find_all(names, labels)
        rows.append(places and [entry(record, labels[place]) for place in places])
    if not any(rows):
        return None
    return [
        [np.nan if is_blank(value) else value for value in row or [None] * len(names)]
        for row in rows
    ]


def is_blank(value: Any) -> bool:
    """An empty cell, as Python, `csv` or pandas' nullable types have it."""
    return value is None or (isinstance(value, str) and not value.strip()) or repr(value) == "<NA>"


def _is_many(rows: Any) -> bool:
    is_list = isinstance(rows, list | tuple) and len(rows) > 0
    is_labelled = is_list and labels_of(rows[0]) is not None
    is_structured = isinstance(rows, np.ndarray) and labels_of(rows) is not None
    return is_labelled or is_structured or np.ndim(rows) == 2


def _checked(start: Initial, space: Space) -> Initial:
    x = floats(designs_of(space).checked(floats(np.atleast_2d(start.x))))
    f, violation = start.f, start.violation
    if f is None or not len(x):
        return Initial(x)
    m = len(space.objective_names or ())
    if f.ndim != 2 or len(f) != len(x) or f.shape[1] < 2 or (m and f.shape[1] != m):
        raise InputError(f"expected objectives of shape ({len(x)}, {m or 'm'}), not {f.shape}")
    has_values = start.has_values()
    if (is_wrong := ~np.isfinite(f) & has_values[:, None]).any():
        row, j = np.argwhere(is_wrong)[0]
        raise InputError(
            f"row {row}, column {j} of the objectives, counting from 0, is {f[row, j]}"
        )
    if violation is not None and (
        violation.shape != (len(x),)
        or not (np.isfinite(violation) & (violation >= 0))[has_values].all()
    ):
        raise InputError(f"the violations must be {len(x)} finite numbers, none below 0")
    return start._replace(x=x)
