"""The kinds of variable whose values come from a list: one of them, or all in some order."""

import ast
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError
from ..settings import MAX_VARIABLES
from ..values import Floats
from .options import UNWRITABLE, Cell, Options

MAX_OPTIONS = 1000
PERMUTATIONS = "To search the orders of some items, use Permutation(items)"

_SEPARATORS = (r"\s*(?:->|→|>)\s*", r"\s*;\s*", r"\s*,\s*", r"\s*\|\s*", r"\s+", r"\s*-\s*")
_NUMPY_SCALAR = re.compile(r"np\.(?:str_|u?int\d+|float\d+)\(([^()]*)\)")  # as pandas writes it


@dataclass(frozen=True, init=False)
class Choice:
    """One of `options`. Files name any that is not a number or text.

    They have no order, unless `ordered` says that neighbours in the list are alike.
    """

    options: tuple[Any, ...]
    ordered: bool

    def __init__(self, options: Iterable[Any], *, ordered: bool = False) -> None:
        if not _is_list(options):
            raise InputError(f"a Choice takes a list of options, not {options!r}")
        if hasattr(options, "__next__") and type(options).__name__ == "permutations":
            raise InputError(f"a Choice cannot search permutations. {PERMUTATIONS}")
        first = list(islice(options, MAX_OPTIONS + 1))  # there may be no end to them
        if not 0 < len(first) <= MAX_OPTIONS:
            count = f"{len(options):,}" if isinstance(options, Sized) else "more" if first else "0"
            raise InputError(
                f"a Choice has from 1 to the limit of {MAX_OPTIONS:,} options, not {count}. "
                f"{PERMUTATIONS}"
            )
        self._listed: Options
        listed = Options(first, "option")
        vars(self).update(options=listed.objects, ordered=bool(ordered), _listed=listed)
        if listed.repeated(plain_only=True):
            raise InputError(f"{self}: an option is listed twice")

    @property
    def low(self) -> int:
        """In an array, an option is its index in the list."""
        return 0

    @property
    def high(self) -> int:
        return len(self.options) - 1

    @property
    def labels(self) -> list[Any]:
        """How files show each option."""
        return list(self._listed.labels)

    def _value(self, number: float) -> Any:
        return self._listed.at(number)

    def _array(self, numbers: Floats) -> np.ndarray:
        return self._listed.array(numbers)

    def _number(self, value: Any) -> float:
        return self._listed.index(value)

    def _label(self, number: float) -> Any:
        return self._listed.labels[int(number)]

    def _cell(self, number: float) -> str:
        return self._listed.cells[int(number)]


@dataclass(frozen=True, init=False)
class Permutation:
    """A list of all the `items`, in some order. A number n stands for the items 0 to n - 1.

    An array has a column for each position, which holds the index in `items` of what comes there.
    """

    items: tuple[Any, ...]

    def __init__(self, items: int | Iterable[Any]) -> None:
        if isinstance(items, int | np.integer) and not isinstance(items, bool):
            items = range(items)
        if isinstance(items, int) or not _is_list(items):
            raise InputError(f"a Permutation takes a list of items or their number, not {items!r}")
        first = list(islice(items, MAX_VARIABLES + 1))
        if not 0 < len(first) <= MAX_VARIABLES:
            raise InputError(f"a Permutation has from 1 to the limit of {MAX_VARIABLES:,} items")
        self._listed: Options
        listed = Options(first, "item")
        vars(self).update(items=listed.objects, _listed=listed)
        if repeated := listed.repeated(plain_only=False):
            item = repeated[0]
            raise InputError(
                f"a Permutation's items must differ, but {item!r} is repeated. To have it several "
                f"times, as in a job shop, list pairs such as {(item, 1)!r} and {(item, 2)!r}"
            )

    @property
    def low(self) -> int:
        return 0

    @property
    def high(self) -> int:
        return len(self.items) - 1

    @property
    def labels(self) -> list[Any]:
        """How files show each item."""
        return list(self._listed.labels)

    def _value(self, numbers: Sequence[float]) -> Any:
        return list(map(self._listed.at, numbers))

    def _array(self, numbers: Floats) -> np.ndarray:
        return self._listed.array(numbers)

    def _number(self, value: Any) -> list[int]:
        if isinstance(value, str):
            value = _parsed(value, len(self.items))
        if isinstance(value, Mapping) or not _is_list(value):
            raise InputError(f"{value!r:.60} is not a list of the {len(self.items)} items")
        order = self._listed.indices(value)
        if (fault := self._fault(order)) is not None:
            raise InputError(f"this is not an order of the {len(self.items)} items: {fault}")
        return order

    def _fault(self, order: Sequence[int]) -> str | None:
        counts, labels = Counter(order), self._listed.labels
        repeated = [f"{labels[k]!r} is repeated" for k, count in counts.items() if count > 1]
        missing = [f"{label!r} is missing" for k, label in enumerate(labels) if k not in counts]
        return " and ".join(repeated[:1] + missing[:1]) or None

    def _label(self, numbers: Sequence[float]) -> Any:
        labels = self._listed.labels
        return [labels[int(number)] for number in numbers]

    def _cell(self, numbers: Sequence[float]) -> str:
        """A JSON list, which no spreadsheet takes for a number or a date."""
        labels = self._label(numbers)
        text = json.dumps(labels, ensure_ascii=False)
        return json.dumps(labels) if UNWRITABLE.search(text) else text


def _is_list(given: Any) -> bool:
    """A set has no order that stays the same from one process to the next."""
    if isinstance(given, np.ndarray):
        return given.ndim > 0
    return isinstance(given, Iterable) and not isinstance(given, str | set | frozenset)


def _parsed(text: str, count: int) -> Sequence[Any]:
    """The items in a cell: a list as JSON, Python or NumPy prints it, or as a person types it."""
    text = _NUMPY_SCALAR.sub(r"\1", text.strip())
    for parse in (json.loads, ast.literal_eval) if text.startswith(("[", "(")) else ():
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(items := parse(text), list | tuple) and len(items) == count:
                return items
    bare = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    splits = [re.split(separator, bare) for separator in _SEPARATORS]
    words = min(splits, key=lambda words: abs(len(words) - count))
    return [Cell(word.strip("'\"")) for word in words]
