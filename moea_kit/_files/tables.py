"""Tables of numbers and text, read as people save them."""

import math
import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path

import numpy as np

from .._core.errors import InputError
from .._core.names import contradict, find, find_all, listed, numbered, plainly
from .._core.values import Bools, Floats
from .._core.variables import Cell
from .cells import Delimiter, cells_up_to, unescaped, without_empty_end
from .layout import Layout, find_layout
from .numerals import is_like_a_number, mark_of, may_be_thousands, parsed, sure_marks
from .rows import Row, read_rows, without_commented_out
from .text import read_text, refuse_undecoded, with_windows_1252

MAX_CSV_BYTES = 50_000_000

_ROW_LABEL = re.compile(r"\s*(\d+|.*[^-+.,\d\seE].*|)\s*", re.DOTALL)  # anything but a measurement


@dataclass(frozen=True)
class Table:
    """Cells, which are read as numbers only when asked for. `places` are the columns' in a row."""

    path: Path
    header: list[str] | None
    rows: list[Row]
    places: list[int]
    delimiter: Delimiter
    decimal_marks: set[str]  # those that the whole sheet shows

    @property
    def breaks(self) -> list[int]:
        """The rows that follow a blank or comment line, other than the first."""
        return [i for i, row in enumerate(self.rows) if i and row.after_gap]

    @property
    def numeric(self) -> "Table":
        """Without the named columns that have no number in them, or that number the rows."""
        if self.header is None:
            return self
        found = {j for row in self.rows for j, c in enumerate(row.cells) if is_like_a_number(c)}
        pairs = zip(self.header, self.places, strict=True)
        return self.only(k for k, (name, j) in enumerate(pairs) if j in found and name != "#")

    @property
    def values(self) -> Floats:
        return self._numbers(self.numeric.places)

    @property
    def default_objectives(self) -> list[str]:
        """f1, f2... as far as the header has them, or from f0."""
        header = [plainly(name) for name in self.header or ()]
        is_ours = "f2" in header and "violation" in header[header.index("f2") :]
        given = set(header[: header.index("violation")] if is_ours else header)  # extras follow
        names = (f"f{j}" for j in count(0 if "f0" in given else 1))
        return list(takewhile(given.__contains__, names))

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    def named(self, names: Sequence[str]) -> "Table | None":
        """Only those columns, in that order, or None unless all are there."""
        try:
            found = find_all(names, self.header or [])
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        return None if found is None else self.only(found)

    def without(self, other: "Table | None") -> "Table":
        taken = set(other.places if other else ())
        return self.only(k for k, place in enumerate(self.places) if place not in taken)

    def objectives(self, names: Sequence[str] | None) -> "Table | None":
        """The columns that have these names, or else f1, f2..."""
        if names and len(names) > 1 and (table := self.named(names)) is not None:
            return table
        table = self.named(self.default_objectives) if len(self.default_objectives) > 1 else None
        header = table.header if table else None
        if names and header and len(header) == len(names) and contradict(names, header):
            raise InputError(
                f"{self.path}: the columns {listed(header)} are numbered in one order and named in "
                f"another; call them {listed(names)}"
            )
        return table

    def numbers(self, columns: Iterable[int] | None = None) -> Floats:
        """Those of some columns, or of all."""
        return self._numbers(self.places if columns is None else [self.places[k] for k in columns])

    def numbers_in(self, is_read: Bools) -> Floats:
        """`numbers`, with NaN for the rows that are not to be read."""
        numbers = np.full((len(self.rows), len(self.places)), np.nan)
        for k in np.flatnonzero(is_read):
            numbers[k] = [self._number(self.rows[k], place) for place in self.places]
        self._check_marks(self.places)
        return numbers

    def blank_rows(self) -> Bools:
        """Which have nothing in these columns."""
        blank = [not any(row.cell(j).strip() for j in self.places) for row in self.rows]
        return np.array(blank, np.bool_)

    def rows_with(self, words: Container[str]) -> Bools:
        """Which have any of these, in any case, as a cell in these columns."""
        cells = ([row.cell(j).strip().casefold() for j in self.places] for row in self.rows)
        return np.array([any(cell in words for cell in row) for row in cells])

    def texts(self, column: int) -> list[Cell]:
        return [Cell(unescaped(row.cell(self.places[column]))) for row in self.rows]

    def only(self, columns: Iterable[int]) -> "Table":
        kept = list(columns)
        header = None if self.header is None else [self.header[k] for k in kept]
        return replace(self, header=header, places=[self.places[k] for k in kept])

    def part(self, rows: list[Row]) -> "Table":
        return replace(self, rows=rows)

    def _numbers(self, places: list[int]) -> Floats:
        numbers = [[self._number(row, j) for j in places] for row in self.rows]
        self._check_marks(places)
        return np.array(numbers).reshape(len(numbers), len(places))

    def _number(self, row: Row, place: int) -> float:
        cell = row.cell(place).strip()
        value = parsed(cell)
        if value is None or not math.isfinite(value):
            found = f"{cell!r:.60} is not a finite number" if cell else "a value is missing"
            raise InputError(f"{self.path}, line {row.line}, column {place + 1}: {found}")
        return value

    def _check_marks(self, places: list[int]) -> None:
        marked = [(row, j, m) for row in self.rows for j in places if (m := mark_of(row.cell(j)))]
        is_mixed = len({mark for *_, mark in marked}) > 1
        for row, j, mark in marked:
            cell = row.cell(j)
            if may_be_thousands(cell):
                is_sure = self.decimal_marks == {mark} or (mark == "." and self.delimiter == ",")
            else:
                is_sure = mark == "." or not is_mixed
            if not is_sure:
                raise InputError(
                    f"{self.path}, line {row.line}: the {'comma' if mark == ',' else 'point'} in "
                    f"{cell!r} may be a decimal mark or a thousands separator; save the numbers "
                    "with decimal points and no thousands separators, with commas between them"
                )


def read_table(path: Path, *wanted: Sequence[str] | None) -> Table:
    """Cells separated by commas, semicolons, tabs, bars or spaces, under an optional header.

    The header is the row that has all the names of one of `wanted`, or else the one above the first
    numbers. Blank rows and columns, `#` comments, titles above the table and an unnamed first
    column of row labels are ignored.
    """
    lines = with_windows_1252(read_text(path, MAX_CSV_BYTES)).split("\n")
    names = [list(each) for each in wanted if each]
    with cells_up_to(MAX_CSV_BYTES):
        layout = find_layout(path, lines, [*names, numbered("f", 2)])
        rows = read_rows(path, lines, layout)
    header = layout.header
    refuse_undecoded(path, layout.header_line + 1, "".join(header or ()))
    for row in rows:
        refuse_undecoded(path, row.line, "".join(row.cells))
    is_wanted = any(0 in find(each, header[:1]) for each in names) if header and names else True
    rows = without_commented_out(path, rows, reads_first_column=is_wanted)
    if not rows:
        raise InputError(f"{path}: found no row of numbers under line {layout.header_line + 1}")
    marks = sure_marks(cell for row in rows for cell in row.cells)
    if not marks and layout.delimiter != ";":
        marks = {"."}
    if header is None:
        places = sorted({j for row in rows for j, cell in enumerate(row.cells) if cell.strip()})
        return Table(path, None, rows, places, layout.delimiter, marks)
    header = _fitted_header(path, header, rows, layout)
    places = [j for j, name in enumerate(header) if name.strip()]
    return Table(path, [header[j] for j in places], rows, places, layout.delimiter, marks)


def _fitted_header(path: Path, header: list[str], rows: list[Row], layout: Layout) -> list[str]:
    """Refuse rows that have other columns. Between delimiters, a row may end early."""
    widths = [len(without_empty_end(row.cells)) for row in rows]
    if layout.delimiter is None and header[0] == "#" and len(header) == max(widths) + 1:
        header = header[1:]  # it was a comment's mark, and no column
    for row, width in zip(rows, widths, strict=True):
        if width > len(header) or (layout.delimiter is None and width < len(header)):
            raise InputError(
                f"{path}, line {row.line}: the header in line {layout.header_line + 1} has "
                f"{len(header)} columns, and this row {width}; name every column and, with decimal "
                "commas, separate them with semicolons"
            )
        for j, (name, cell) in enumerate(zip(header, row.cells, strict=False)):
            if not name.strip() and cell.strip() and (j or not _ROW_LABEL.fullmatch(cell)):
                raise InputError(
                    f"{path}, line {row.line}: column {j + 1} has a value but no name in the header"
                )
    return header
