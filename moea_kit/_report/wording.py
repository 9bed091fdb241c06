"""Lists and numbers, as the findings write them."""

from collections.abc import Sequence
from math import floor, log10

from .._statistics.rank_sum import ALPHA

MOST_NAMED = 6
EVERY = 10_000  # for a list that is never cut short

_WORDS = {
    "none",
    "all",
    "both",
    "any",
    "each",
    "no",
    "it",
    "other",
    "same",
    "some",
    "true",
    "false",
}


def quoted(name: str) -> str:
    """In quotation marks, if it could be read as a part of the sentence."""
    return f"\u201c{name}\u201d" if " " in name or name.lower() in _WORDS else name


def listed(names: Sequence[str], conjunction: str = "and", most: int = MOST_NAMED) -> str:
    """As in "a, b and c". A long list ends in "and 5 more"; names with commas get semicolons."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    *others, last = names
    if not others:
        return last
    if any(", " in name and name[-1] != "\u201d" for name in names):
        return f"{'; '.join(others)}; {conjunction} {last}"
    return f"{', '.join(others)} {conjunction} {last}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def where(problems: Sequence[str]) -> str:
    return f"on {problems[0]}" if len(problems) == 1 else f"over {len(problems)} problems"


def number(value: float) -> str:
    """A ratio, with two significant digits of its own and of its distance from 1."""
    nearest = min(abs(value), abs(value - 1))
    if 0 < value < 1e-4 or value >= 1e7:
        return f"{value:.1e}"
    if 0 < nearest < 1:
        return f"{value:.{min(1 - floor(log10(nearest)), 8)}f}"
    return f"{value:.1f}" if value < 100 else f"{value:.0f}"


def p_value(p: float) -> str:
    """It is never rounded onto the other side of the threshold."""
    if p < 0.001:
        return "p < 0.001"
    return "p = 0.049" if 0.049 < p < ALPHA else f"p = {p:.2g}"


def percent(share: float) -> str:
    """Only 0 and 1 themselves are written as 0% and 100%."""
    if 0 < abs(share) < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{share:z.0%}"
