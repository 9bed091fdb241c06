"""Numbers as sheets have them: with a decimal point or comma, but never thousands separators."""

import re
from collections.abc import Iterable

_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
_LIKE_A_NUMBER = re.compile(r"[-+.]?\d[^-/:]*")


def parsed(cell: str) -> float | None:
    try:
        return None if "_" in cell else float(cell.replace("\u2212", "-").replace(",", "."))
    except ValueError:
        return None


def is_like_a_number(cell: str) -> bool:
    """A number, even with a typo or a unit; not a date or a time."""
    return parsed(cell) is not None or bool(_LIKE_A_NUMBER.fullmatch(cell.strip()))


def is_data(row: list[str]) -> bool:
    """Data, even with typos: it has a fraction, or a number and half its cells look like one."""
    cells = [cell for cell in row if cell.strip()]
    numbers = [value for value in map(parsed, cells) if value is not None]
    mostly = 2 * sum(map(is_like_a_number, cells)) >= len(cells)
    return any(mostly or value % 1 > 0 for value in numbers)


def mark_of(cell: str) -> str | None:
    """The point or the comma in a number."""
    mark = next((mark for mark in ",." if mark in cell), None)
    return mark if mark and parsed(cell) is not None else None


def may_be_thousands(cell: str) -> bool:
    return bool(_THOUSANDS.fullmatch(cell.strip()))


def sure_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells show to be decimal, as 0,5 does and 1,250 does not."""
    return {mark for cell in cells if (mark := mark_of(cell)) and not may_be_thousands(cell)}
