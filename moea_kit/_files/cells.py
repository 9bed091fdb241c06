"""Splitting lines into cells, and the reverse. What is written is read back as it was."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._core.variables import UNWRITABLE

Delimiter = str | None  # None for runs of spaces

DELIMITERS = ("\t", ";", "|", ",")  # a line that has several most likely means the first

_FORMULA = re.compile(r"'* *[-=+@\t\r]")  # a spreadsheet would run it, but for the apostrophes
_NEEDS_QUOTES = re.compile(r'[\t;|,"\n]|^[\s#]|\s$|^sep=')
_NOT_BLANK = re.compile(r'[^\s,;|"]')
_COMMENT = re.compile(r"\s*#(?!N/A|DIV/|VALUE|REF|NUM|NAME|NULL)")  # Excel's errors are not


def split_line(line: str, delimiter: Delimiter) -> list[str]:
    """A first look at one line, whatever its quotes do."""
    if delimiter is None:
        return [word.strip('"') for word in line.split()]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return without_empty_end(cells)


def without_empty_end(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def is_blank(line: str) -> bool:
    """Or a spreadsheet's empty row."""
    if "---" in line and not line.strip(" |:-"):  # under a Markdown table's header
        return True
    return not _NOT_BLANK.search(line) and not line.count('"') % 2


def starts_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_prose(line: str) -> bool:
    """It starts as a comment does, and as no cell such as #1 or #fff."""
    return line.lstrip().startswith(("# ", "##"))


@contextmanager
def cells_up_to(size: int) -> Iterator[None]:
    limit = csv.field_size_limit()
    csv.field_size_limit(max(limit, size))
    try:
        yield
    finally:
        csv.field_size_limit(limit)


def written(cell: Any) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe.

    `csv` would quote only for commas, and leave "#fff" or "a;b" to be misread.
    """
    if not isinstance(cell, str):
        cell = "" if cell is None else str(cell)
    elif _FORMULA.match(cell := UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], cell)):
        cell = f"'{cell}"
    return '"{}"'.format(cell.replace('"', '""')) if _NEEDS_QUOTES.search(cell) else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
