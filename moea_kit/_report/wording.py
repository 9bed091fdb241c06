"""Lists and numbers, as the findings write them."""

from collections.abc import Sequence
from math import floor, log10

MOST_NAMED = 6


def listed(names: Sequence[str], conjunction: str = "and") -> str:
    """As in "a, b and c". A long list ends in "and 5 more"; names with commas get semicolons."""
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more"]
    *others, last = names
    if not others:
        return last
    if any(", " in name for name in names):
        return f"{'; '.join(others)}; {conjunction} {last}"
    return f"{', '.join(others)} {conjunction} {last}"


def plural(noun: str, count: int) -> str:
    return f"{noun}s" if count > 1 else noun


def where(problems: Sequence[str]) -> str:
    return f"on {problems[0]}" if len(problems) == 1 else f"over {len(problems)} problems"


def number(value: float) -> str:
    """A factor, rounded. Between 0 and 2, it keeps two significant digits of `value` - 1."""
    distance = abs(value - 1)
    if 0 < distance < 1:
        decimals = min(1 - floor(log10(distance)), 6)
        return f"{value:.{decimals}f}"
    if abs(value) < 100:
        return f"{value:.1f}"
    if abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.1e}"


def percent(share: float) -> str:
    return f"{share:.0%}" if abs(share) >= 0.005 else "under 1%"


def no_effect(factors: Sequence[str]) -> str:
    return f"The runs show no overall effect of {listed(factors, 'or')}."
