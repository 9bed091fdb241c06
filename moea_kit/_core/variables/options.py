"""A choice's options or a permutation's items: how files show them, and how each is recognised."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from numbers import Real as Number
from operator import is_
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..values import Floats
from .numeric import float_or_none

UNWRITABLE = re.compile("[\0\r\x1a\ud800-\udfff\ufeff\ufffd]")  # reading a file would alter these


class Cell(str):
    """Text from a sheet, which says nothing of its type."""


class Options:
    """A list of any objects, each of which an array holds as its index.

    Attributes:
        labels: how JSON has each. It names any that is not a number or text.
        cells: how a sheet has each: its label, as a Python literal if that alone is distinct.
    """

    def __init__(self, given: Iterable[Any], noun: str) -> None:
        self.objects = tuple(o.item() if isinstance(o, np.generic) else o for o in given)
        self._noun = noun
        self.labels = _distinct_labels(self.objects)
        self.cells = _cells(self.labels)
        self._are_plain = all(map(is_, self.labels, self.objects))
        self._are_alike = len(set(map(type, self.objects))) == 1 and np.isscalar(self.objects[0])

    def repeated(self, plain_only: bool) -> list[Any]:
        """The labels of those that are listed again. `plain_only` looks at numbers and text."""
        alike: dict[str, list[Any]] = {}
        repeated = []
        for option in self.objects:
            label = _label(option)
            earlier = alike.setdefault(repr(label), [])
            if label is option:
                is_repeat = any(_label(other) is other for other in earlier)
            else:
                is_repeat = not plain_only and any(_is_copy(option, other) for other in earlier)
            if is_repeat:
                repeated.append(label)
            earlier.append(option)
        return repeated

    def at(self, index: float) -> Any:
        option = self.objects[int(index)]
        return option if self._are_plain else _copied(option)

    def array(self, indices: Floats) -> np.ndarray:
        """Those at the `indices`, in an array of their own type if they share one."""
        if self._are_alike:
            return np.array(self.objects)[indices.astype(np.int64)]
        values = [self.at(index) for index in indices.ravel().tolist()]
        if len(set(map(type, values))) == 1 and np.isscalar(values[0]):
            return np.array(values).reshape(indices.shape)
        return np.fromiter(values, object).reshape(indices.shape)

    def indices(self, values: Iterable[Any]) -> list[int]:
        """`index` for many values, in a time that does not grow with the square of their number."""
        texts = [_text(option) for option in self.objects]
        counts = Counter(texts)
        by_text = {text: k for k, text in enumerate(texts) if counts[text] == 1}
        found = [(by_text.get(_text(value)), value) for value in values]
        return [self.index(value) if k is None else k for k, value in found]

    def index(self, value: Any) -> int:
        """Of the option itself, its label, or what a CSV file or a DataFrame makes of either."""
        options, labels, cells = self.objects, self.labels, self.cells
        if isinstance(value, Cell) and value in cells:
            return cells.index(value)
        value = value.item() if isinstance(value, np.generic) else value
        value = value.strip() if isinstance(value, Cell) else value
        text = "None" if str(value) in ("", "nan") else str(value)
        number = float_or_none(value)
        tests = (  # from the strictest; the first that picks out one option decides
            lambda k: options[k] is value,
            lambda k: type(labels[k]) is type(value) and labels[k] == value,
            lambda k: _is_copy(value, options[k]),
            lambda k: str(labels[k]) == text or labels[k] == _label(value),
            lambda k: isinstance(labels[k], Number) and labels[k] == number,
            lambda k: _loosely(str(labels[k])) == _loosely(text.removeprefix("'")),
            lambda k: cells[k] == text,
            lambda k: number is not None and float_or_none(labels[k]) == number,  # 7 for "007"
        )
        for test in tests:
            if len(found := [k for k in range(len(labels)) if test(k)]) == 1:
                return found[0]
        if copies := [k for k in range(len(labels)) if _is_copy(value, options[k])]:
            return copies[0]  # the same list is there twice
        if number is not None:  # the nearest spelling says nothing of a number
            valid = ", ".join(map(str, labels))
            raise InputError(f"unknown {self._noun} {value!r}. Valid: {valid:.300}")
        raise InputError(unknown(self._noun, value, map(str, labels)))


def _distinct_labels(options: tuple[Any, ...]) -> list[Any]:
    labels = [_label(option) for option in options]
    counts = Counter(labels)
    return [
        label if label is option or counts[label] == 1 else f"{label} #{k}"
        for k, (label, option) in enumerate(zip(labels, options, strict=True))
    ]


def _cells(labels: list[Any]) -> list[str]:
    counts = Counter(map(str, labels))
    cells: list[str] = []
    for label in labels:
        is_twin = isinstance(label, str) and counts[label] > 1
        cell = ascii(label) if is_twin or UNWRITABLE.search(str(label)) else str(label)
        while cell != str(label) and (cell in counts or cell in cells):
            cell = ascii(cell)
        cells.append(cell)
    return cells


def _text(value: Any) -> str:
    """Its label as text, in which 2.0 is 2."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str):
        return str(value)
    return str(int(value) if type(value) is float and value.is_integer() else _label(value))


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
