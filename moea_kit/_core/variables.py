"""The kinds of variable. Each turns its values into numbers, and back."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sized
from dataclasses import dataclass, field
from itertools import islice
from numbers import Real as Number
from operator import is_
from typing import Any

import numpy as np

from .errors import InputError, unknown

MAX_OPTIONS = 1000
UNWRITABLE = re.compile("[\0\r\x1a\ud800-\udfff\ufeff\ufffd]")  # reading a file would alter these
_TRUTH = {"true": 1, "false": 0, "yes": 1, "no": 0, "y": 1, "n": 0}
PERMUTATIONS = (
    "For a permutation of n items, take n Real(0, 1) variables as random keys, and sort the items "
    "by them (np.argsort)"
)


@dataclass(frozen=True)
class Real:
    """A float from `low` to `high`. With `log`, every decade is searched alike."""

    low: float
    high: float
    log: bool = False

    def __post_init__(self) -> None:
        _check_range(self)
        if self.log and self.low <= 0:
            raise InputError(f"{self}: a log scale needs a `low` above 0")

    def _value(self, number: float) -> Any:
        return number

    def _number(self, value: Any) -> float:
        return _as_float(value)


@dataclass(frozen=True)
class Integer:
    """An int from `low` to `high`, both included."""

    low: int
    high: int

    def __post_init__(self) -> None:
        _check_range(self)
        if self.low % 1 or self.high % 1 or max(-self.low, self.high) > 2**52:
            raise InputError(f"{self}: the bounds must be whole numbers, within 2**52")

    def _value(self, number: float) -> Any:
        return int(number)

    def _number(self, value: Any) -> float:
        return _as_float(value)


@dataclass(frozen=True)
class Binary:
    """False or True. It takes no arguments."""

    low: int = field(default=0, init=False, repr=False)
    high: int = field(default=1, init=False, repr=False)

    def _value(self, number: float) -> Any:
        return bool(number)

    def _number(self, value: Any) -> float:
        return _as_float(_TRUTH.get(str(value).strip().casefold(), value))


@dataclass(frozen=True, init=False)
class Choice:
    """One of `options`, which have no order. Files name any that is not a number or text."""

    options: tuple[Any, ...]

    def __init__(self, options: Iterable[Any]) -> None:
        if isinstance(options, str | set | frozenset) or not isinstance(options, Iterable):
            raise InputError(f"a Choice takes a list of options, not {options!r}")
        if hasattr(options, "__next__") and type(options).__name__ == "permutations":
            raise InputError(f"a Choice cannot search permutations. {PERMUTATIONS}")
        first = islice(options, MAX_OPTIONS + 1)  # there may be no end to them
        listed = tuple(o.item() if isinstance(o, np.generic) else o for o in first)
        object.__setattr__(self, "options", listed)
        if not 0 < len(listed) <= MAX_OPTIONS:
            count = f"{len(options):,}" if isinstance(options, Sized) else "more" if listed else "0"
            raise InputError(
                f"a Choice has from 1 to the limit of {MAX_OPTIONS:,} options, not {count}. "
                f"{PERMUTATIONS}"
            )
        plain = [repr(option) for option in listed if _label(option) is option]
        if len(set(plain)) < len(plain):
            raise InputError(f"{self}: an option is listed twice")

    @property
    def low(self) -> int:
        """In an array, an option is its place in the list."""
        return 0

    @property
    def high(self) -> int:
        return len(self.options) - 1

    @property
    def labels(self) -> list[Any]:
        """How files show each option."""
        labels = [_label(option) for option in self.options]
        return [
            label if label is option or labels.count(label) == 1 else f"{label} #{k}"
            for k, (label, option) in enumerate(zip(labels, self.options, strict=True))
        ]

    @property
    def _cells(self) -> list[str]:
        """How a sheet has each option: its label, as a Python literal if that alone is distinct."""
        labels = self.labels
        counts = Counter(map(str, labels))
        cells: list[str] = []
        for label in labels:
            is_twin = isinstance(label, str) and counts[label] > 1
            cell = ascii(label) if is_twin or UNWRITABLE.search(str(label)) else str(label)
            while cell != str(label) and (cell in counts or cell in cells):
                cell = ascii(cell)
            cells.append(cell)
        return cells

    def _value(self, number: float) -> Any:
        return _copied(self.options[int(number)])

    def _number(self, value: Any) -> float:
        """The option itself, its label, or what a CSV file or a DataFrame makes of either."""
        cells = self._cells
        if isinstance(value, Cell) and value in cells:
            return cells.index(value)
        value = value.item() if isinstance(value, np.generic) else value
        value = value.strip() if isinstance(value, Cell) else value
        text = "None" if str(value) in ("", "nan") else str(value)
        labels = self.labels
        tests = (  # from the strictest; the first that picks out one option decides
            lambda k: self.options[k] is value,
            lambda k: type(labels[k]) is type(value) and labels[k] == value,
            lambda k: _is_copy(value, self.options[k]),
            lambda k: str(labels[k]) == text or labels[k] == _label(value),
            lambda k: isinstance(labels[k], Number) and labels[k] == _float_or_none(value),
            lambda k: _loosely(str(labels[k])) == _loosely(text.removeprefix("'")),
            lambda k: cells[k] == text,
        )
        for test in tests:
            if len(found := [k for k in range(len(labels)) if test(k)]) == 1:
                return found[0]
        if copies := [k for k in range(len(labels)) if _is_copy(value, self.options[k])]:
            return copies[0]  # the same list is there twice
        raise InputError(unknown("option", value, map(str, labels)))


class Cell(str):
    """Text from a sheet, which says nothing of its type."""


Variable = Real | Integer | Binary | Choice
_KINDS: dict[str, Any] = {"real": Real, "integer": Integer, "binary": Binary, "choice": Choice}


def described(variable: Variable) -> dict[str, Any]:
    """A variable as JSON."""
    if isinstance(variable, Choice):
        return {"kind": "choice", "options": variable.labels}
    if isinstance(variable, Real):
        ends = {"low": float(variable.low), "high": float(variable.high)}
        return {"kind": "real", **ends, "log": bool(variable.log)}
    if isinstance(variable, Integer):
        return {"kind": "integer", "low": int(variable.low), "high": int(variable.high)}
    return {"kind": "binary"}


def from_description(description: dict[str, Any]) -> Variable:
    settings = {key: value for key, value in description.items() if key != "kind"}
    variable: Variable = _KINDS[description["kind"]](**settings)
    return variable


def labelled(variable: Variable, number: float) -> Any:
    """A value as a file shows it."""
    return variable.labels[int(number)] if isinstance(variable, Choice) else variable._value(number)


def as_cell(variable: Variable, number: float) -> Any:
    """A value as a sheet has it."""
    return variable._cells[int(number)] if isinstance(variable, Choice) else variable._value(number)


def _copied(option: Any) -> Any:
    """Plain containers and arrays, which the user's function may alter. Other objects are kept."""
    kind = type(option)
    if kind in (list, tuple):
        items = kind(map(_copied, option))
        return option if kind is tuple and all(map(is_, items, option)) else items
    if kind is dict:
        return {key: _copied(item) for key, item in option.items()}
    return option.copy() if kind in (set, bytearray, np.ndarray) else option


def _is_copy(value: Any, option: Any) -> bool:
    kind = type(option)
    if type(value) is not kind:
        return False
    if kind is dict:
        return value.keys() == option.keys() and all(_is_copy(value[k], option[k]) for k in option)
    if kind in (list, tuple):
        return len(value) == len(option) and all(map(_is_copy, value, option))
    if kind is np.ndarray:
        return np.array_equal(value, option)
    return value is option or (kind in (set, bytearray, int, float, str) and value == option)


def _loosely(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _label(option: Any) -> Any:
    if option is None or type(option) in (bool, int, float, str):
        return option
    return re.sub(r" at 0x\w+", "", getattr(option, "__name__", None) or repr(option))


def _check_range(variable: Real | Integer) -> None:
    ends = variable.low, variable.high
    if not all(isinstance(end, Number) and math.isfinite(end) for end in ends):
        raise InputError(f"{variable}: the bounds must be finite numbers")
    if variable.low > variable.high:
        raise InputError(f"{variable}: the lower is above the upper")


def _float_or_none(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _as_float(value: Any) -> float:
    if (number := _float_or_none(value)) is None:
        raise InputError(f"{value!r:.60} is not a number")
    return number
