"""Tables of numbers as CSV: read as people save them, and written so that text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats
from .storage import replacing
from .text import read_text

MAX_CSV_BYTES = 50_000_000

_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")


class Table(NamedTuple):
    header: list[str] | None
    values: Floats

    def columns(self, names: Sequence[str]) -> Floats | None:
        """The named columns, ignoring case if need be, or None unless all are there."""
        for fold in (str, str.casefold):
            header = [fold(name) for name in self.header or ()]
            if all(header.count(fold(name)) == 1 for name in names):
                return self.values[:, [header.index(fold(name)) for name in names]]
        return None


def read_table(path: Path) -> Table:
    """Numbers separated by commas, semicolons, tabs, bars or spaces, under an optional header.

    Blank rows and columns, `#` comments, titles above the table, named columns with no number in
    them and an unnamed first column of row numbers are passed over. Anything else that is not a
    number is refused, with its place.
    """
    lines = [
        (number, line)
        for number, line in enumerate(read_text(path, MAX_CSV_BYTES).split("\n"), 1)
        if line.strip(' \t\u00a0,;|"') and not line.lstrip().startswith(("# ", "##", "sep="))
    ]
    if not lines:
        raise InputError(f"{path}: the file holds no numbers")
    sample = "\n".join(line for _, line in lines[-2:])
    delimiter = next((mark for mark in "\t;|," if sample.count(mark) >= len(lines[-2:])), None)
    if delimiter == "," and re.fullmatch(
        r"\s*[-\deE+]+(,[-\deE+]+)?(\s+[-\deE+,]+)+\s*", lines[-1][1]
    ):
        delimiter = None if ", " not in sample else ","  # decimal commas between spaces
    try:
        rows = [(number, _cells(line, delimiter)) for number, line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: not readable as CSV: {error}") from None
    first = next((i for i, (_, row) in enumerate(rows) if _is_data(row)), None)
    if first is None:
        raise InputError(f"{path}: found no row of numbers; line {lines[-1][0]} is {rows[-1][1]}")
    header = rows[first - 1][1] if first and sum(map(bool, rows[first - 1][1])) > 1 else None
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
        used = [j for j in used if any(_like_a_number(row[j]) for _, row in body)]
    _check_commas(path, [row[j] for _, row in body for j in used])
    values = [[_number(path, number, j, row[j]) for j in used] for number, row in body]
    return Table([_unguarded(header[j]) for j in used] if header else None, np.array(values))


@contextmanager
def table_writer(path: Path, header: Sequence[str]) -> Iterator[Callable[[Sequence[Any]], Any]]:
    """Write CSV by rows. Text that a spreadsheet would run gets a leading apostrophe."""
    with replacing(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_guarded, header))
        yield lambda row: writer.writerow(map(_guarded, row))


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with table_writer(path, header) as write:
        for row in rows:
            write(row)


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA) else cell


def _unguarded(name: str) -> str:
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
    """A row with slips must not pass for a header: half its cells, or one fraction, will do."""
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
