"""A table's rows, split by the standard `csv`. A line that has the table's columns is a row."""

import csv
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning
from .cells import is_blank, is_prose, split_line, starts_comment, without_empty_end
from .layout import Layout
from .numerals import is_data, parsed


class Row(NamedTuple):
    """`line` is where it begins in the file, counting from 1."""

    line: int
    cells: list[str]
    after_gap: bool  # it follows a blank line or a comment
    has_hash: bool  # it starts with a # outside quotes

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


def read_rows(path: Path, lines: list[str], layout: Layout) -> list[Row]:
    source = _Lines(lines, layout.first_line)
    reader = csv.reader(
        source, delimiter=layout.delimiter or " ", skipinitialspace=True, strict=True
    )
    width = len(layout.header or split_line(lines[layout.first_line], layout.delimiter))
    rows, after_gap = [], False
    while (start := source.begin_row()) < len(lines):
        line = lines[start]
        if not line.strip() or _is_comment(line, layout, width):
            after_gap = True
            next(source)
            continue
        if layout.delimiter is None or is_blank(line):
            cells = split_line(next(source), layout.delimiter)
        else:
            try:
                cells = next(reader)
            except csv.Error as error:
                raise InputError(
                    f"{path}, line {start + 1}: a quote is not closed at the end of its cell "
                    f'({error}); close it, or write a quote within quoted text as ""'
                ) from None
            _warn_of_swallowed_rows(path, start, cells, layout, width)
        if not is_blank("".join(cells)):
            rows.append(Row(start + 1, cells, after_gap, starts_comment(line)))
            after_gap = False
    return rows


class _Lines(Iterator[str]):
    """For `csv`, which takes as many lines as a row has."""

    def __init__(self, lines: list[str], start: int) -> None:
        self._lines, self._next, self._row_start = lines, start, start

    def begin_row(self) -> int:
        self._row_start = self._next
        return self._next

    def __next__(self) -> str:
        if self._next == len(self._lines):
            raise StopIteration
        line = self._lines[self._next]
        if self._next == self._row_start and not line.count('"') % 2:
            line = line.rstrip()  # `csv` allows nothing after a closing quote
        self._next += 1
        return f"{line}\n"


def _is_comment(line: str, layout: Layout, width: int) -> bool:
    if not starts_comment(line):
        return False
    cells = split_line(line, layout.delimiter)
    has_numbers = _has_numbers(cells[1:])
    if layout.delimiter is None:  # where "# run 2" has three columns
        return not (layout.header and len(cells) == width and not is_prose(line) and has_numbers)
    if is_prose(line):
        return not (len(cells) == width and has_numbers)
    return not (len(cells) == width or has_numbers)


def _has_numbers(cells: list[str]) -> bool:
    return any(parsed(cell) is not None for cell in cells)


def _warn_of_swallowed_rows(
    path: Path, start: int, cells: list[str], layout: Layout, width: int
) -> None:
    for cell in cells:
        if "\n" in cell:
            inner = without_empty_end(cell.split("\n", 2)[1].split(layout.delimiter))
            if len(inner) >= max(width - 1, 2) and is_data(inner):
                warnings.warn(
                    f"{path}, line {start + 1}: a quoted cell runs on over lines that look like "
                    "rows; if they are, close its quote",
                    RunWarning,
                    stacklevel=2,
                )


def without_commented_out(path: Path, rows: list[Row], reads_first_column: bool) -> list[Row]:
    """Leave out the rows that start with # and cannot be meant as data, as "#1" or "#fff" can."""
    plain = [row for row in rows if not row.has_hash]
    starts_with_number = bool(plain) and all(parsed(row.cell(0)) is not None for row in plain)
    has_numbers = bool(plain) and all(_has_numbers(row.cells) for row in plain)
    out = {
        row.line
        for row in rows
        if row.has_hash
        and (
            is_prose(row.cell(0))
            or (starts_with_number and reads_first_column)
            or (has_numbers and not _has_numbers(row.cells))
        )
    }
    if out:
        warnings.warn(
            f"{path}, line {min(out)}: a row that starts with # is left out ({len(out)} in all)",
            RunWarning,
            stacklevel=2,
        )
    return [row for row in rows if row.line not in out]
