"""Where a table begins in its file, and what separates its cells. The header decides, if any."""

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning
from .._core.names import find, find_all
from .cells import DELIMITERS, Delimiter, is_blank, is_prose, split_line, starts_comment, unescaped
from .numerals import is_data, parsed

MAX_TITLES = 20  # lines above a header that is found by its names, comments aside

_DECLARED = re.compile(r"sep=(.)")  # Excel's
_DECIMAL_COMMAS_BETWEEN_SPACES = re.compile(r"[-\deE+]+(,[-\deE+]+)?(\s+[-\deE+,]+)+")


class Layout(NamedTuple):
    """Lines are counted from 0."""

    delimiter: Delimiter
    header: list[str] | None
    header_line: int
    first_line: int  # of the rows


def find_layout(path: Path, lines: list[str], wanted: Sequence[Sequence[str]]) -> Layout:
    """The header has all the names of one of `wanted`, or else is above the first numbers."""
    declared = _DECLARED.match(lines[0])
    delimiters = (declared[1],) if declared and declared[1] in DELIMITERS else DELIMITERS
    content = [k for k, line in enumerate(lines) if not is_blank(line) and (k or not declared)]
    for names in filter(None, wanted):
        if layout := _by_names(lines, content, delimiters, names):
            _warn_of_rows_above(path, lines, layout)
            return layout
    names = [name for each in wanted for name in each]
    return _by_first_numbers(path, lines, content, delimiters, names)


def _by_names(
    lines: list[str], content: list[int], delimiters: Sequence[str], names: Sequence[str]
) -> Layout | None:
    titles = 0
    for k in content:
        for delimiter in (*delimiters, None):
            for header, end in _headers_at(lines, k, delimiter):
                with suppress(InputError):  # a name is there twice
                    if len(header) >= len(names) and find_all(names, header) is not None:
                        layout = Layout(delimiter, header, k, end)
                        if not _only_mentions(lines, layout, names):
                            return layout
        titles += not starts_comment(lines[k])
        if titles > MAX_TITLES:
            break
    return None


def _only_mentions(lines: list[str], layout: Layout, names: Sequence[str]) -> bool:
    """Whether the would-be header is a title or a comment, such as "Study of width and depth"."""
    if layout.delimiter and not starts_comment(lines[layout.header_line]):
        return False
    below = lines[layout.first_line : layout.first_line + MAX_TITLES]
    line = next((line for line in below if not (is_blank(line) or is_prose(line))), None)
    if line is None:
        return True
    row, header = split_line(line, layout.delimiter), layout.header or []
    widths = (len(header), len(header) - (header[0] == "#"))
    is_other_width = layout.delimiter is None and len(row) not in widths
    return is_other_width or find_all(names, row) is not None


def _headers_at(lines: list[str], k: int, delimiter: Delimiter) -> Iterator[tuple[list[str], int]]:
    """Line `k` as a header, and where that ends. `np.savetxt` puts a # before one."""
    cells, end = split_line(lines[k], delimiter), k + 1
    if delimiter and lines[k].count('"') % 2:  # a name may run over several lines
        some = (f"{line}\n" for line in lines[k : k + MAX_TITLES])
        reader = csv.reader(some, delimiter=delimiter, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            cells, end = next(reader), k + reader.line_num
    yield list(map(unescaped, cells)), end
    if starts_comment(lines[k]):
        yield split_line(lines[k].lstrip().lstrip("#").lstrip(" "), delimiter), k + 1


def _by_first_numbers(
    path: Path, lines: list[str], content: list[int], delimiters: Sequence[str], names: list[str]
) -> Layout:
    above: list[int] = []
    for k in content:
        if _is_comment(lines[k], delimiters):
            continue
        if (delimiter := _delimiter_if_data(lines[k], delimiters)) != "":
            break
        above.append(k)
    else:
        if not above:
            raise InputError(f"{path}: the file holds no numbers")
        last = f"line {above[-1] + 1} is {lines[above[-1]]!r:.80}"
        raise InputError(f"{path}: found no row of numbers; {last}")
    row = split_line(lines[k], delimiter)
    if not row[0] and _counts_columns(row[1:]) and k != content[-1]:  # pandas, over an index
        return Layout(delimiter, row, k, k + 1)
    if layout := _under_header(path, lines, above, k, delimiter):
        return layout
    if is_prose(lines[k - 1]) and k:
        header = split_line(lines[k - 1].lstrip("# "), delimiter)
        if len(header) == len(row) and any(place is not None for place in find(names, header)):
            return Layout(delimiter, header, k - 1, k)
    if delimiter and _counts_columns(row):
        _warn(
            f"{path}, line {k + 1}: {delimiter.join(row)!r} is read as a point, but may be the "
            "header that pandas writes. If it is the header, delete it or name the columns f1, "
            "f2...; if it is a point, write 0.0 for its 0"
        )
    return Layout(delimiter, None, k, k)


def _under_header(
    path: Path, lines: list[str], above: list[int], first: int, delimiter: Delimiter
) -> Layout | None:
    """None if the last line `above` the numbers is only a title."""
    if not above:
        return None
    k = above[-1]
    own, shared = _marks(lines[k]), _marks(lines[first])
    if delimiter not in own:
        delimiter = next((mark for mark in own if mark in shared), delimiter)
    header, width = split_line(lines[k], delimiter), len(split_line(lines[first], delimiter))
    is_over_an_index = len(header) > 1 and not header[0]
    if sum(map(bool, header)) < 2 and not is_over_an_index:
        if own and len(split_line(lines[k], own[0])) == width > 1:
            _warn(
                f"{path}, line {k + 1} is read as a title: it has another delimiter than the rows"
            )
        return None
    for other in above[:-1]:
        if sum(map(bool, split_line(lines[other], delimiter))) == len(header) and delimiter:
            _warn(f"{path}: line {k + 1} is read as the header, and line {other + 1} as a title")
            break
    return Layout(delimiter, list(map(unescaped, header)), k, k + 1)


def _is_comment(line: str, delimiters: Sequence[str]) -> bool:
    return starts_comment(line) and (is_prose(line) or not set(_marks(line)) & set(delimiters))


def _delimiter_if_data(line: str, delimiters: Sequence[str]) -> Delimiter:
    """The one that finds the most numbers in it, or "" if it is no row of numbers."""
    marks: list[Delimiter] = [mark for mark in _marks(line) if mark in delimiters]
    if len(delimiters) == 1:
        marks = [delimiters[0]]
    elif ", " not in line and _DECIMAL_COMMAS_BETWEEN_SPACES.fullmatch(line.strip()):
        marks = [mark for mark in marks if mark == "\t"]
    rows = {mark: split_line(line, mark) for mark in marks or [None]}
    counts = {
        mark: sum(parsed(cell) is not None for cell in row)
        for mark, row in rows.items()
        if is_data(row)
    }
    return max(counts, key=counts.__getitem__, default="")


def _marks(line: str) -> list[str]:
    """The delimiters that it has outside quotes, and not only as blank space at its ends."""
    bare = re.sub('"[^"]*"', "0", line).strip()
    return [mark for mark in DELIMITERS if mark in bare]


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is 0, 1, 2..., which is how pandas heads columns that have no names."""
    return len(row) > 1 and row == [str(j) for j in range(len(row))]


def _warn_of_rows_above(path: Path, lines: list[str], layout: Layout) -> None:
    for k, line in enumerate(lines[: layout.header_line]):
        cells = split_line(line, layout.delimiter)
        if len(cells) > 1 and all(parsed(cell) is not None for cell in cells):
            _warn(f"{path}, line {k + 1}: these numbers are above the header, and are left out")
            return


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=2)
