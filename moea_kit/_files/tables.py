"""Tables of numbers as CSV: read as people save them, and written so that text stays text."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.values import Floats
from .storage import replacing
from .text import read_text, refuse_undecoded

MAX_CSV_BYTES = 50_000_000

_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_OPEN_QUOTE = re.compile(r'(^|[,;\t|])"([^"]|"")*$')
_COMMENT = re.compile(r"\s*(#[\s,;]|#$|##|sep=)")
_LATE_COMMENT = re.compile(r"\s*#(?!N/A|DIV/|VALUE|REF|NUM|NAME|NULL)")  # Excel's errors are not

Row = tuple[int, list[str]]  # a line's number, and its cells


class Table(NamedTuple):
    """Cells, which are read as numbers only when asked for.

    `breaks` are the rows that follow a blank or comment line, other than the first.
    """

    path: Path
    header: list[str] | None
    body: list[Row]
    places: list[int]  # in the file, of each column
    breaks: list[int]

    @property
    def numeric(self) -> "Table":
        """Without the named columns that have no number in them."""
        if self.header is None:
            return self
        pairs = zip(self.header, self.places, strict=True)
        kept = {j: name for name, j in pairs if any(_like_a_number(row[j]) for _, row in self.body)}
        return self._replace(header=list(kept.values()), places=list(kept))

    @property
    def values(self) -> Floats:
        return self._numbers(self.numeric.places)

    @property
    def default_objectives(self) -> list[str]:
        """Those of f1, f2... that the header has."""
        return [f"f{j + 1}" for j in range(len(self.places)) if self.has(f"f{j + 1}")]

    def columns(self, names: Sequence[str]) -> Floats | None:
        """The named columns, ignoring case if need be, or None unless all are there."""
        places = _places_of(names, self.header or [])
        return None if places is None else self._numbers([self.places[k] for k in places])

    def texts(self, name: str) -> list[str]:
        (place,) = _places_of([name], self.header or []) or []
        return [_unescaped(row[self.places[place]]) for _, row in self.body]

    def has(self, name: str) -> bool:
        return _places_of([name], self.header or []) is not None

    def _numbers(self, places: list[int]) -> Floats:
        _check_commas(self.path, [row[j] for _, row in self.body for j in places])
        rows = [[_number(self.path, line, j, row[j]) for j in places] for line, row in self.body]
        return np.array(rows).reshape(len(rows), len(places))


def read_table(path: Path, names: Sequence[str] | None = None) -> Table:
    """Cells separated by commas, semicolons, tabs, bars or spaces, under an optional header.

    The header is the row that has all of `names`, or else the one above the first row of numbers.
    Blank rows and columns, `#` comments, titles above the table and an unnamed first column of row
    numbers are ignored.
    """
    rows, delimiter, gaps = _rows(path)
    first = _first_data_row(rows, names)
    if first == len(rows):
        raise InputError(f"{path}: found no row of numbers; line {rows[-1][0]} is {rows[-1][1]}")
    header = rows[first - 1][1] if first and sum(map(bool, rows[first - 1][1])) > 1 else None
    if header is None and delimiter and _counts_columns(rows[first][1]):
        warnings.warn(
            f"{path}, line {rows[first][0]}: {delimiter.join(rows[first][1])!r} is read as a "
            "point, but may be the header that pandas writes. If it is the header, delete it or "
            "name the columns f1, f2...; if it is a point, write 0.0 for its 0",
            RunWarning,
            stacklevel=2,
        )
    width = max(len(row) for _, row in rows[first:])
    if header and delimiter:  # rows end early under an empty column, but spaces cannot say which
        width = max(width, len(header))
    body = [(number, row + [""] * (width - len(row))) for number, row in rows[first:]]
    if header is not None and len(header) != width:
        raise InputError(
            f"{path}, line {rows[first - 1][0]}: the header has {len(header)} columns and the rows "
            f"have {width}; with decimal commas, separate the columns with semicolons"
        )
    used = [j for j in range(width) if (header[j] if header else any(row[j] for _, row in body))]
    if header and (lost := [j for j in range(1, width) if j not in used and body[0][1][j]]):
        raise InputError(f"{path}: column {lost[0] + 1} has numbers but no name in the header")
    if header:
        refuse_undecoded(path, rows[first - 1][0], "".join(header))
    for number, row in body:
        refuse_undecoded(path, number, "".join(row))
    breaks = [i for i, (number, _) in enumerate(body) if i and number - 1 in gaps]
    return Table(
        path, [_unescaped(header[j]) for j in used] if header else None, body, used, breaks
    )


def _first_data_row(rows: list[Row], names: Sequence[str] | None) -> int:
    """Its index in `rows`, or len(rows) if there is none."""
    if names:
        for i, (_, row) in enumerate(rows[:20]):
            if _places_of(names, row):
                return i + 1
    for i, (_, row) in enumerate(rows):
        if _is_data(row):
            pandas_header = not row[0] and _counts_columns(row[1:])  # ",0,1", over an index column
            return i + 1 if pandas_header and i + 1 < len(rows) else i
    return len(rows)


def _rows(path: Path) -> tuple[list[Row], str | None, set[int]]:
    """The lines that hold anything, their delimiter, and the numbers of blank and comment lines."""
    lines: list[tuple[int, str]] = []
    gaps = set()
    for number, line in enumerate(read_text(path, MAX_CSV_BYTES).split("\n"), 1):
        if lines and lines[-1][1].count('"') % 2 and _OPEN_QUOTE.search(lines[-1][1]):
            lines[-1] = lines[-1][0], f"{lines[-1][1]} {line}"  # a cell of text runs on
        elif not line.strip() or _COMMENT.match(line) or (lines and _LATE_COMMENT.match(line)):
            gaps.add(number)
        elif line.strip(' \t\u00a0,;|"'):
            lines.append((number, line))
    if not lines:
        raise InputError(f"{path}: the file holds no numbers")
    last = [re.sub(r'"[^"]*"', "0", line) for _, line in lines[-2:]]  # quoted text may hold any
    sample = "\n".join(last)
    delimiter = next((mark for mark in "\t;|," if sample.count(mark) >= len(last)), None)
    if delimiter == "," and re.fullmatch(r"\s*[-\deE+]+(,[-\deE+]+)?(\s+[-\deE+,]+)+\s*", last[-1]):
        delimiter = None if ", " not in sample else ","  # decimal commas between spaces
    try:
        return [(number, _cells(line, delimiter)) for number, line in lines], delimiter, gaps
    except csv.Error as error:
        raise InputError(f"{path}: not readable as CSV: {error}") from None


def _places_of(names: Sequence[str], header: list[str]) -> list[int] | None:
    for fold in (str, str.casefold):
        cells = [fold(_unescaped(cell)) for cell in header]
        if all(cells.count(fold(name)) == 1 for name in names):
            return [cells.index(fold(name)) for name in names]
    return None


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is 0, 1, 2..., which is how pandas heads columns that have no names."""
    return len(row) > 1 and row == [str(j) for j in range(len(row))]


@contextmanager
def table_writer(path: Path, header: Sequence[str]) -> Iterator[Callable[[Sequence[Any]], Any]]:
    """Write CSV by rows. Text that a spreadsheet would run gets a leading apostrophe."""
    with replacing(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_escaped, header))
        yield lambda row: writer.writerow(map(_escaped, row))


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with table_writer(path, header) as write:
        for row in rows:
            write(row)


def _escaped(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA) else cell


def _unescaped(name: str) -> str:
    return name[1:] if name.startswith("'") and name[1:].startswith(_FORMULA) else name


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    cells = [cell.strip() for cell in next(reader)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _parsed(cell: str) -> float | None:
    try:
        return None if "_" in cell else float(cell.replace("\u2212", "-").replace(",", "."))
    except ValueError:
        return None


def _is_data(row: list[str]) -> bool:
    """Data, even with typos: it has a fraction, or a number and half its cells look like one."""
    cells = [cell for cell in row if cell]
    numbers = [value for value in map(_parsed, cells) if value is not None]
    mostly = 2 * sum(map(_like_a_number, cells)) >= len(cells)
    return any(mostly or value % 1 > 0 for value in numbers)


def _like_a_number(cell: str) -> bool:
    return _parsed(cell) is not None or bool(re.fullmatch(r"[-+.]?\d[^-/:]*", cell))


def _check_commas(path: Path, cells: list[str]) -> None:
    commas = [cell for cell in cells if "," in cell and _parsed(cell) is not None]
    if commas and (any("." in cell for cell in cells) or all(map(_THOUSANDS.fullmatch, commas))):
        raise InputError(
            f"{path}: the comma in {commas[0]!r} may be a decimal mark or a thousands separator; "
            "save the numbers with decimal points and no thousands separators"
        )


def _number(path: Path, line: int, column: int, cell: str) -> float:
    value = _parsed(cell)
    if value is None or not np.isfinite(value):
        found = f"{cell!r:.60} is not a finite number" if cell else "a value is missing"
        raise InputError(f"{path}, row {line}, column {column + 1}: {found}")
    return value
