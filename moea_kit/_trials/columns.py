"""Labelled columns, from a sheet or from memory, behind one interface."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from typing_extensions import override

from .._core.designs import Designs
from .._core.errors import InputError
from .._core.jsonable import output_as_json
from .._core.names import entry, find, labels_of
from .._core.space import Space, designs_of
from .._core.values import Bools, Floats
from .._core.variables import Binary, Choice, Permutation
from .._files.numerals import may_be_thousands, parsed
from .._files.tables import Table
from .forms import as_vector

MISSING: Any = object()  # the cell of a dictionary that lacks the column


@dataclass(frozen=True)
class InMemory(Table):
    """A table whose cells are Python's values. `cells` has a list for each place."""

    cells: list[list[Any]] = field(default_factory=list)

    @property
    @override
    def lines(self) -> list[int]:
        return []

    @property
    @override
    def numeric(self) -> Table:
        return self.only(
            k for k, j in enumerate(self.places) if all(map(_may_be_a_number, self.cells[j]))
        )

    def by_row(self) -> list[tuple[Any, ...]]:
        return list(zip(*(self.cells[place] for place in self.places), strict=True))

    def missing_rows(self) -> Bools:
        """Which lack any of these columns."""
        return np.array([any(cell is MISSING for cell in row) for row in self.by_row()])

    @override
    def blank_rows(self) -> Bools:
        return np.array([all(map(is_blank, row)) for row in self.by_row()])

    @override
    def rows_with(self, words: Container[str]) -> Bools:
        texts = ([c.strip().casefold() for c in row if isinstance(c, str)] for row in self.by_row())
        return np.array([any(text in words for text in row) for row in texts])

    @override
    def numbers_in(self, is_read: Bools) -> Floats:
        numbers, rows = np.full((len(is_read), len(self.places)), np.nan), self.by_row()
        for k in np.flatnonzero(is_read):
            cells = [np.nan if is_blank(cell) else cell for cell in rows[k]]
            if len(values := as_vector(cells, f"values of {', '.join(self.header or ())}")) != len(
                cells
            ):
                raise InputError(f"row {k}, counting from 0, has several numbers in one cell")
            numbers[k] = values
        return numbers


def in_memory(given: Any, space: Space) -> InMemory | None:
    """A DataFrame, a dictionary of columns, or labelled rows. None for anything else."""
    if (labels := labels_of(given)) is None:
        is_list = isinstance(given, list | tuple)
        columns = _of_rows(given) if is_list and any(map(labels_of, given)) else {}
    elif len(set(labels)) < len(labels):
        return None
    else:
        columns = {label: entry(given, label) for label in labels}
        size = 0 if _is_one_row(given, columns, space) else max(map(length_of, columns.values()))
        columns = {
            label: list(cells) if length_of(cells) == size > 0 else [cells] * (size or 1)
            for label, cells in columns.items()
        }
    if not columns:
        return None
    header, places = list(map(str, columns)), list(range(len(columns)))
    return InMemory(Path("the rows"), header, [], places, ",", set(), list(columns.values()))


def _of_rows(rows: Sequence[Any]) -> dict[Any, list[Any]]:
    """A row that has no labels, such as None for a failure, is blank."""
    columns: dict[Any, list[Any]] = {}
    for k, row in enumerate(rows):
        for label in labels_of(row) or ():
            if label not in columns:
                columns[label] = [MISSING if each is not None else None for each in rows]
            columns[label][k] = entry(row, label)
    return columns


def _is_one_row(given: Any, columns: Mapping[Any, Any], space: Space) -> bool:
    """An objective or a numeric variable shows it. Any other cell may be a list."""
    if hasattr(given, "columns") or not columns:
        return not columns
    kinds = designs_of(space).kinds
    numeric = [name for name, kind in kinds.items() if not isinstance(kind, Choice | Permutation)]
    places = find([*(space.objective_names or ("f1",)), *numeric[:1]], labels := list(columns))
    place = next((place for place in places if place is not None), None)
    return (
        not isinstance(given, np.ndarray)
        if place is None
        else not length_of(columns[labels[place]])
    )


def points_in(table: Table, designs: Designs) -> Floats:
    """`table` has the variables' columns, in their order."""
    names = designs.names
    if isinstance(table, InMemory):
        pairs = (zip(names, row, strict=True) for row in table.by_row())
        return designs.to_rows({n: c for n, c in row if c is not MISSING} for row in pairs)
    kinds = designs.variables or {}
    is_text = [isinstance(kinds.get(name), Choice | Binary | Permutation) for name in names]
    numeric = [k for k in range(len(names)) if not is_text[k]]
    numbers = iter(table.numbers(numeric).T.tolist())
    columns = [table.texts(k) if is_text[k] else next(numbers) for k in range(len(names))]
    rows = (dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))
    return designs.to_rows(rows, table.lines)


def extras_in(table: Table, count: int) -> list[dict[str, Any] | None] | None:
    """Each row's cells that are not empty. A heading that repeats gets a number."""
    extras: list[dict[str, Any]] = [{} for _ in range(count)]
    header = table.header or []
    for k, heading in enumerate(header):
        repeats = header[: k + 1].count(heading)
        name = heading if repeats == 1 else f"{heading} ({repeats})"
        if isinstance(table, InMemory):
            cells = [
                output_as_json(c) if not is_blank(c) else "" for c in table.cells[table.places[k]]
            ]
        else:
            cells = list(map(_number_or_text, table.texts(k)))
        for row, cell in zip(extras, cells, strict=True):
            if not is_blank(cell):
                row[name] = cell
    return [row or None for row in extras] if any(extras) else None


def _number_or_text(cell: str) -> float | str:
    """A number only if it gives the text back, as 1.10, 1E5 and 007 would not."""
    text = cell.strip()
    number = None if "," in text and may_be_thousands(text) else parsed(text)
    if number is None or not np.isfinite(number):
        return str(cell)
    if abs(number) < 2**53 and text == str(int(number)):
        return int(number)
    return number if text.replace(",", ".") == repr(number) else str(cell)


def is_blank(value: Any) -> bool:
    """An empty cell, as Python, `csv` or pandas has it."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or value is MISSING or type(value).__name__ == "NAType"


def length_of(value: Any) -> int:
    """0 for anything but a list, an array or the like."""
    is_single = isinstance(value, str) or getattr(value, "ndim", None) == 0
    return len(value) if hasattr(value, "__len__") and not is_single else 0


def _may_be_a_number(value: Any) -> bool:
    return not isinstance(value, str) or is_blank(value) or parsed(value) is not None
