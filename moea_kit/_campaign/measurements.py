"""What `tell` is given in memory: values, and the points that they are for, if it says."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core.designs import records_of
from .._core.errors import InputError
from .._core.names import find, find_all, labels_of
from .._core.numbers import as_numbers
from .._core.values import Floats
from .._evaluation.returns import read_batch
from .._evaluation.values import Values
from .._files.numerals import parsed
from .._search.initial import is_blank
from . import columns
from .columns import Names, Row, length_of
from .ledger import Ledger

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


def have_their_variables(rows: list[Any], ledger: Ledger) -> bool:
    """Whether each row has all of them, beside something else."""
    names, objectives = ledger.designs.names, ledger.objective_names or ()
    for row in rows:
        labels = labels_of(row) or []
        others = [label for label in labels if label not in objectives]
        if len(labels) <= len(names) or find_all(names, others) is None:
            return False
    return bool(rows)


def from_rows(rows: list[Any], constraints: Any, ledger: Ledger) -> Measurements:
    """Rows that have their variables."""
    names: Names = ledger.objective_names
    outputs = [columns.without(row, ledger.designs.names, kept=names) for row in rows]
    if not (names := names or columns.numbered_objectives(list(outputs[0]))):
        raise InputError(NAME_THE_OBJECTIVES)
    return Measurements(
        values_of(outputs, constraints, names, ledger), ledger.designs.to_rows(rows)
    )


def from_points(f: Any, constraints: Any, x: Any, ledger: Ledger) -> Measurements:
    """`x` is rows, dictionaries or a table, or a single point."""
    designs, names = ledger.designs, ledger.objective_names
    f, constraints = beside(x, f), beside(x, constraints)
    records = records_of(x, designs)
    points = as_numbers(x, "points") if records is None else designs.to_rows(records)
    if points.ndim == 1 and len(designs.lower) == 1 and len(points) != 1:
        points = points[:, None]
    if points.ndim == 1 or (records and isinstance(x, Mapping)):
        points, f = np.atleast_2d(points), _as_rows(f)
        if constraints is not None and not columns.are_column_names(constraints):
            constraints = _as_rows(constraints)
    if points.shape[1:] != designs.lower.shape or not len(points):
        raise InputError(f"expected x of shape (k, {len(designs.lower)}), not {points.shape}")
    rows = columns.rows_in(f, names)
    labels = next(filter(None, map(labels_of, rows)), [])
    if columns.constraint_columns(constraints, labels, ledger.constraint_columns):
        return Measurements(values_of(rows, constraints, names, ledger), points)
    return Measurements(read_batch(f, constraints, names), points)


def values_of(rows: list[Any], constraints: Any, names: Names, ledger: Ledger) -> Values:
    """Labelled rows, or None for a failure. `constraints` are values, or the names of columns."""
    outputs = [columns.without(row, ()) for row in rows]
    labels = [label for label, value in _merged(outputs).items() if _may_be_a_number(value)]
    if limits := columns.constraint_columns(constraints, labels, ledger.constraint_columns):
        constraints = [columns.values_under(row, limits) for row in outputs]
        outputs = [columns.without(row, limits) for row in outputs]
    names = names or columns.numbered_objectives(labels) or None
    return read_batch([_with_nan(row, names or ()) or None for row in outputs], constraints, names)


def beside(table: Any, other: Any) -> Any:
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


def _merged(rows: list[Row]) -> Row:
    return {label: value for row in rows for label, value in row.items()}


def _may_be_a_number(value: Any) -> bool:
    return is_blank(value) or not isinstance(value, str) or parsed(value) is not None


def _with_nan(row: Row, objectives: Sequence[str]) -> Row:
    labels = list(row)
    blank = [
        labels[k] for k in find(objectives, labels) if k is not None and is_blank(row[labels[k]])
    ]
    return row | dict.fromkeys(blank, np.nan)


def _as_rows(values: Any) -> Any:
    """One point's values, as a list of one row, unless they are that already."""
    is_list = isinstance(values, list | tuple | np.ndarray) and length_of(values)
    return values if (is_list and length_of(values[0])) or hasattr(values, "columns") else [values]
