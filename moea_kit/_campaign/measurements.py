"""Reading what `tell` is given: values, and the points that they are for, if it says."""

from collections.abc import Mapping, Sequence
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np

from .._core.designs import Designs, records_of
from .._core.errors import InputError
from .._core.names import entry, find, find_all, labels_of, listed
from .._core.numbers import as_numbers
from .._core.values import Floats
from .._evaluation.returns import read_batch
from .._evaluation.values import Values
from .._search.initial import is_blank

Names = Sequence[str] | None
NAME_THE_OBJECTIVES = (
    "cannot tell which columns are the objectives; call them f1, f2 and so on, or give the space "
    "its objective_names"
)


class Measurements(NamedTuple):
    """`x` is None for values that are in the order of the pending points."""

    values: Values
    x: Floats | None = None
    file: str = ""
    lines: Sequence[int] = ()

    def place(self, row: int) -> str:
        if self.file:
            return f"{self.file}, line {self.lines[row]}"
        return f"row {row} (counting from 0)"


def rows_in(given: Any, names: Names) -> list[Any]:
    """Those of a table, of a list in which some have labels, or a lone one. Otherwise none."""
    labels = labels_of(given)
    if labels is None:
        has_labels = isinstance(given, list | tuple) and any(map(labels_of, given))
        return list(given) if has_labels else []
    if len(set(labels)) < len(labels):
        return []
    columns = {label: entry(given, label) for label in labels}
    first = find([names[0] if names else "f1"], labels)[0]
    if first is not None and not _length(columns[labels[first]]):
        return [columns]
    size = max(map(_length, columns.values()), default=0)
    columns = {
        label: list(c) if _length(c) == size > 0 else [c] * size for label, c in columns.items()
    }
    return [dict(zip(labels, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def have_their_variables(rows: list[Any], designs: Designs) -> bool:
    return bool(rows) and all(find_all(designs.names, labels_of(row) or []) for row in rows)


def from_rows(rows: list[Any], constraints: Any, designs: Designs, names: Names) -> Measurements:
    """Rows that have their variables. `constraints` are values, or the names of their columns."""
    outputs = [_without(row, designs.names) for row in rows]
    names = names or _numbered_objectives(outputs[0])
    columns = constraint_columns(constraints, list(outputs[0]))
    if columns is not None:
        constraints = [_constraints_in(row, columns) for row in outputs]
        outputs = [_without(row, columns) for row in outputs]
    for row in outputs:
        labels = list(row)
        for place in find(names, labels):
            if place is not None and is_blank(row[labels[place]]):
                row[labels[place]] = np.nan
    return Measurements(read_batch(outputs, constraints, names), designs.to_rows(rows))


def from_arrays(f: Any, constraints: Any, x: Any, designs: Designs, names: Names) -> Measurements:
    """`x` is rows, dictionaries or a table, or a single point."""
    f, constraints = (aligned_with(x, each) for each in (f, constraints))
    records = records_of(x, designs)
    points = as_numbers(x, "points") if records is None else designs.to_rows(records)
    if points.ndim == 1 and len(designs.lower) == 1 and len(points) != 1:
        points = points[:, None]
    if points.ndim == 1 or (records and isinstance(x, Mapping)):
        points, f = np.atleast_2d(points), _as_rows(f)
        constraints = constraints if constraints is None else _as_rows(constraints)
    if points.shape[1:] != designs.lower.shape or not len(points):
        raise InputError(f"expected x of shape (k, {len(designs.lower)}), not {points.shape}")
    return Measurements(read_batch(f, constraints, names), points)


def aligned_with(table: Any, other: Any) -> Any:
    """`other`, row by row beside `table`. If pandas indexes both alike, that decides."""
    if not (hasattr(table, "iloc") and hasattr(other, "iloc")):
        return other
    if table.index.is_unique and set(table.index) == set(other.index):
        return other.loc[table.index].reset_index(drop=True)
    return other


def constraint_columns(constraints: Any, labels: list[Any]) -> list[str] | None:
    """The names that `constraints` gives or, if it is None, any column `violation`."""
    if constraints is None:
        return None if find_all(["violation"], labels) is None else ["violation"]
    names = [constraints] if isinstance(constraints, str) else constraints
    if not (isinstance(names, list | tuple) and names and all(isinstance(n, str) for n in names)):
        return None
    if find_all(names, labels) is None:
        raise InputError(f"the constraints {listed(names)} are not among {listed(labels)}")
    return list(names)


def _constraints_in(row: dict[Any, Any], columns: list[str]) -> dict[str, Any]:
    labels = list(row)
    values = [None if k is None else row[labels[k]] for k in find(columns, labels)]
    return {
        n: np.nan if is_blank(value) else value for n, value in zip(columns, values, strict=True)
    }


def _without(row: Any, names: Sequence[str]) -> dict[Any, Any]:
    labels = labels_of(row) or []
    left_out = find_all(names, labels) or find(names, labels)
    return {label: entry(row, label) for k, label in enumerate(labels) if k not in left_out}


def _numbered_objectives(row: dict[Any, Any]) -> list[str]:
    names = list(
        takewhile(
            lambda name: find([name], list(row))[0] is not None,
            (f"f{j}" for j in count(0 if "f0" in row else 1)),
        )
    )
    if len(names) < 2:
        raise InputError(NAME_THE_OBJECTIVES)
    return names


def _as_rows(values: Any) -> Any:
    """One point's values, as a list of one row, unless they are that already."""
    first = values[0] if isinstance(values, list | tuple | np.ndarray) and _length(values) else None
    return values if _length(first) or hasattr(values, "columns") else [values]


def _length(value: Any) -> int:
    """0 for anything but a list, an array or the like."""
    is_single = isinstance(value, str) or getattr(value, "ndim", None) == 0
    return len(value) if hasattr(value, "__len__") and not is_single else 0
