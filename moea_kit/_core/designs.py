"""Points as the user's code takes them, and as the rows of numbers that stand for them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import EvaluationError, InputError
from .names import are_names, entry, find, find_all, in_order, labels_of, match
from .numbers import as_numbers
from .values import Bools, Floats
from .variables import Real, Variable, labelled

Lines = Sequence[int] | None  # for rows from a file, each one's line


@dataclass(frozen=True)
class Designs:
    """The points of a space.

    A design is one point as the user has it: a dictionary if there are `variables`, and otherwise
    an array. Its row has one number for each variable, where a choice is its place in the list.
    """

    names: Sequence[str]
    lower: Floats
    upper: Floats
    integer: Bools
    variables: dict[str, Variable] | None
    repair: Callable[[Any], Any] | None

    def from_rows(self, x: Floats) -> Any:
        """New designs, which the user's code may keep or alter: a list of them, or an array."""
        if self.variables is None:
            return x.copy()
        return [design_of(self.variables, row) for row in x.tolist()]

    def to_rows(self, designs: Iterable[Any], lines: Lines = None) -> Floats:
        """The rows of dictionaries or Series. Keys that name no variable are ignored."""
        kinds = kinds_of(self.variables, self.names)
        numbers = []
        for i, design in enumerate(designs):
            for (name, kind), key in zip(kinds.items(), self._keys_in(design), strict=True):
                try:
                    if key is None:
                        raise InputError("it is missing")
                    numbers.append(kind._number(entry(design, key)))
                except InputError as error:
                    row = f"row {i}, counting from 0" if lines is None else f"line {lines[i]}"
                    raise InputError(f"{row}, column {name!r}: {error}") from None
        return np.array(numbers, np.float64).reshape(-1, len(kinds))

    def _keys_in(self, design: Any) -> Sequence[Any]:
        """Its key for each variable, or None."""
        if type(design) is dict and all(name in design for name in self.names):
            return self.names
        labels = labels_of(design) or []
        places = find_all(self.names, labels) or find(self.names, labels)
        return [None if place is None else labels[place] for place in places]

    def labelled(self, x: Floats) -> list[list[Any]]:
        """The rows as a file shows them, with each choice by its label."""
        if self.variables is None:
            return list(x.tolist())
        kinds = self.variables.values()
        return [[labelled(*pair) for pair in zip(kinds, row, strict=True)] for row in x.tolist()]

    def check(self, x: Floats, lines: Lines = None) -> None:
        """Refuse rows that are not points of the space."""
        if x.shape[1:] != self.lower.shape:
            raise InputError(f"expected rows of shape (k, {len(self.lower)}), not {x.shape}")
        outside = ~((x >= self.lower) & (x <= self.upper))
        wrong = outside | (self.integer & (x != np.round(x)))
        if wrong.any():
            row, j = np.argwhere(wrong)[0]
            bounds = f"within [{self.lower[j]}, {self.upper[j]}]"
            place = f"row {row}, column {j} ({self.names[j]}), counting from 0,"
            if lines is not None:
                place = f"line {lines[row]}, column {self.names[j]!r}"
            raise InputError(
                f"{place} is {x[row, j]}, which is not "
                f"{bounds if outside[row, j] else 'a whole number'}"
            )

    def repaired(self, row: Floats) -> Floats | None:
        """One row after the user's `repair`. None if that gives NaN, as dividing by 0 does."""
        assert self.repair is not None
        try:
            with np.errstate(all="ignore"):
                design = self.repair(self.from_rows(row[None])[0])
        except ZeroDivisionError:
            return None
        except Exception as error:
            given = self.from_rows(row[None])[0]
            failure = EvaluationError(f"repair raised {error!r} at x = {given}")
            failure.x = given
            raise failure from error
        try:
            if self.variables:
                x = self.to_rows([design])
            else:
                x = as_numbers(in_order(design, self.names, "variables"), "point")[None]
            if np.isnan(x).any():
                return None
            if x.shape[1:] == row.shape:  # rounding may have put it just outside
                inside = np.clip(x, self.lower, self.upper)
                x = np.where(abs(x - inside) <= 1e-12 * (self.upper - self.lower), inside, x)
            self.check(x)
        except InputError as error:
            raise InputError(f"repair must return a point of the space: {error}") from None
        return np.asarray(x[0])


def records_of(rows: Any, designs: Designs) -> list[Any] | None:
    """Labelled rows, one by one. None for rows whose columns go by position."""
    labels = labels_of(rows)
    if labels is None:
        is_list = isinstance(rows, Sequence) and len(rows) > 0 and labels_of(rows[0]) is not None
        records = list(rows) if is_list else []
    elif hasattr(rows, "columns"):
        records = [
            dict(zip(labels, row, strict=True))
            for row in zip(*(rows[n] for n in labels), strict=True)
        ]
    else:
        records = list(rows) if isinstance(rows, np.ndarray) else [rows]
    if not records:
        return None
    labels = labels_of(records[0]) or []
    if isinstance(records[0], Mapping) and not hasattr(rows, "columns"):
        return records
    if find_all(designs.names, labels) is not None:
        return records
    if are_names(labels):
        match(designs.names, labels, "columns", strict=False)
    return None


def kinds_of(variables: dict[str, Variable] | None, names: Sequence[str]) -> dict[str, Variable]:
    """`variables` or, for a space that has only bounds, a real variable for each name."""
    return variables or dict.fromkeys(names, Real(0, 1))


def design_of(variables: Mapping[str, Variable], row: Sequence[float]) -> dict[str, Any]:
    return {name: kind._value(v) for (name, kind), v in zip(variables.items(), row, strict=True)}
