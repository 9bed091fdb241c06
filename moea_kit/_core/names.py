"""Matching variables, objectives and constraints by name, wherever names come in.

Position counts only where one side has no names of its own.
"""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from .errors import InputError, RunWarning

_NUMBERED = re.compile(r"[xfgh_]?\d+")  # x1, f2, or the numbers that pandas gives to columns
_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^][]*\])$")
_NO_UNIT = re.compile(r".(std|stdev|sd|se|var|err|error|output).$", re.IGNORECASE)
_SLASH = re.compile(r" / |/(?=\u00b0)")  # before a unit, as in "heat / K"
_WORD = re.compile(r"[^\W\d_]+|\d+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_MOST_WORDS = 12


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _without_unit(label: str) -> str:
    label = label.strip()
    start = max(label.rfind("("), label.rfind("["))
    if start > 0 and _UNIT.match(label, start):
        return label if _NO_UNIT.match(label, start) else label[:start].rstrip().removesuffix(" /")
    *quantity, _ = _SLASH.split(label)
    return " / ".join(quantity).rstrip() or label


def _is_ratio(label: str, names: Sequence[str]) -> bool:
    """Whether what follows its slash is a name, as in "cost / mass", and so no unit."""
    *quantity, divisor = _SLASH.split(label)
    return bool(quantity) and plainly(divisor) in map(_loosely, names)


def plainly(label: Any) -> str:
    """A label in lower case, and without its unit: "F2 (kg)" is "f2"."""
    return _loosely(_without_unit(str(label)))


# How a wanted name and a label are compared, from the strictest way.
_SPELLINGS: tuple[tuple[Callable[[str], str], Callable[[str], str]], ...] = (
    (str, str),
    (str, _without_unit),
    (_loosely, _loosely),
    (_loosely, plainly),
)


def find(names: Sequence[str], labels: Sequence[Any]) -> list[int | None]:
    """The place of each name among `labels`: as it is, in another case, or before a unit."""
    found: list[int | None] = [None] * len(names)
    for of_name, of_label in _SPELLINGS:
        taken, places = set(found), defaultdict(list)
        for place, label in enumerate(labels):
            spelled = of_label(str(label))
            if place not in taken and (_SLASH.search(spelled) or not _is_ratio(str(label), names)):
                places[spelled].append(place)
        for k, name in enumerate(names):
            if found[k] is None and (candidates := places.pop(of_name(name), None)):
                if len(candidates) > 1:
                    twins = " and ".join(repr(labels[place]) for place in candidates[:2])
                    raise InputError(f"{twins} could both be {name!r}; rename one")
                found[k] = candidates[0]
        if None not in found:
            break
    return found


def find_all(names: Sequence[str], labels: Sequence[Any]) -> list[int] | None:
    """The same, or None unless all are there. Labels that count from x0 stand for x1, x2..."""
    if _are_numbered_from_1(names):
        letter, given = names[0][0], {str(label): k for k, label in enumerate(labels)}
        if not given.keys() >= set(names):  # in another case, or with units
            letter, given = _loosely(letter), {plainly(label): k for k, label in enumerate(labels)}
        series = {given[name] for name in numbered(letter, len(names)) if name in given}

        def continues(number: int) -> bool:
            """Whether that label is there, and is no extra output from further along."""
            place = given.get(f"{letter}{number}")
            is_whole = len(series) == len(names)
            return place is not None and (not is_whole or bool({place - 1, place + 1} & series))

        first = 0 if continues(0) else 1
        if continues(first + len(names)):  # they count more columns than there are
            return None
        names = [f"{names[0][0]}{first + k}" for k in range(len(names))]
    places = [place for place in find(names, labels) if place is not None]
    return places if len(places) == len(names) else None


def are_names(labels: Sequence[Any] | None) -> bool:
    """False for labels that only number their columns."""
    return labels is not None and not all(_NUMBERED.fullmatch(str(each)) for each in labels)


def match(names: Sequence[str], labels: Sequence[Any], what: str, strict: bool = True) -> list[int]:
    """The place of each name among `labels`, or an error that calls them `what`.

    Unless `strict`, labels that do not contradict the names go by position, with a warning.
    """
    if (places := find_all(names, labels)) is not None:
        return places
    found, in_turn = find(names, labels), list(range(len(names)))
    is_in_turn = len(labels) == len(names) and all(
        place in (None, k) for k, place in enumerate(found)
    )
    are_numbers = is_in_turn and labels and not are_names(labels)
    if are_numbers and (places := find_all(numbered(str(labels[0])[:1], len(labels)), labels)):
        return places
    if len(labels) == len(names) and contradict(names, labels):
        raise InputError(
            f"the {what} should be {listed(names)}, but are {listed(labels)}, which suggests "
            "another order; give them the same names"
        )
    if is_in_turn and not (are_names(names) and are_names(labels)):
        return in_turn
    if is_in_turn and not strict:
        warnings.warn(
            f"the {what} are called {listed(labels)}, not {listed(names)}, so they are taken in "
            "that order. If it is right, give them the same names",
            RunWarning,
            stacklevel=2,
        )
        return in_turn
    raise InputError(f"the {what} should be {listed(names)}, but are {listed(labels)}")


def contradict(names: Sequence[str], labels: Sequence[Any]) -> bool:
    """Whether labels, one for each name, suggest another order than that of the names.

    They do if they count out of turn, as obj2 and obj1 do, or if a label has another column's
    name in it and not its own, as depth_mm has in the place of width.
    """
    wanted, given = [_words(name) for name in names], [_words(label) for label in labels]
    if (numbers := _serial_numbers(given)) is not None:
        expected = _serial_numbers(wanted) if wanted[0][:1] == given[0][:1] else None
        if list(np.argsort(numbers)) != list(np.argsort(expected or sorted(numbers))):
            return True
        given = [words[2:] for words in given]
    unplaced = {own for own, words in zip(wanted, given, strict=True) if own != words}
    for own, words in zip(wanted, given, strict=True):
        phrases = {words[i:j] for i, j in combinations(range(len(words) + 1), 2)}
        if own not in phrases and phrases & unplaced:
            return True
    return False


def _words(label: Any) -> tuple[str, ...]:
    """The first words and numbers in it: those of "totalMass_2" are total, mass and 2."""
    return tuple(_WORD.findall(_loosely(_HUMP.sub(" ", str(label))))[:_MOST_WORDS])


def _serial_numbers(labels: Sequence[tuple[str, ...]]) -> list[int] | None:
    """2 and 1, of the words of obj2 and obj1. None unless all count columns after one stem."""
    counts = {str(k) for k in range(max(len(labels), 9) + 1)}
    numbers = [int(words[1]) for words in labels if words[1:] and words[1] in counts]
    is_series = len(set(numbers)) == len(labels) and len({words[0] for words in labels}) == 1
    return numbers if is_series else None


def numbered(letter: str, count: int) -> tuple[str, ...]:
    """The names of columns that have none: x1, x2..."""
    return tuple(f"{letter}{k + 1}" for k in range(count))


def listed(names: Sequence[Any]) -> str:
    shown = ", ".join(f"{str(name)!r:.60}" for name in names[:12]) or "none"
    return shown if len(names) <= 12 else f"{shown} and {len(names) - 12} more"


def labels_of(value: Any) -> list[Any] | None:
    """Of a dictionary, a named tuple, a Series, a DataFrame or a structured array. Else None."""
    if isinstance(value, np.ndarray | np.void):
        return None if value.dtype.names is None else list(value.dtype.names)
    if hasattr(value, "_asdict"):
        return list(value._fields)
    if hasattr(value, "columns"):
        return list(value.columns)
    return list(value.keys()) if hasattr(value, "keys") else None


def entry(value: Any, label: Any) -> Any:
    """What something that has `labels_of` holds under one of them."""
    return getattr(value, label) if hasattr(value, "_asdict") else value[label]


def in_order(value: Any, names: Sequence[str], what: str) -> Any:
    """`value` with its last axis in the order of `names`. Without labels, it is left as it is."""
    labels = labels_of(value)
    if labels is None or (len(set(labels)) < len(labels) and not set(labels) & set(names)):
        is_rows = isinstance(value, list | tuple) and any(map(labels_of, value[:1]))
        return [in_order(row, names, what) for row in value] if is_rows else value
    places = match(names, labels, what, strict=isinstance(value, Mapping))
    columns = [entry(value, labels[place]) for place in places]
    return np.transpose(columns) if np.ndim(columns[0]) else columns


def _are_numbered_from_1(names: Sequence[str]) -> bool:
    return bool(names) and tuple(names) == numbered(names[0][:1], len(names))
