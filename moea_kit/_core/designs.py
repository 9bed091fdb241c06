"""Points as the user's code takes them, and as the rows of numbers that stand for them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .errors import EvaluationError, InputError
from .names import are_names, entry, find, find_all, in_order, labels_of, match
from .numbers import as_numbers
from .values import Bools, Floats, inverted
from .variables import (
    Choice,
    Grid,
    Integer,
    Permutation,
    Real,
    Variable,
    as_value,
    columns_of,
    grid_of,
    labelled,
)

Lines = Sequence[int] | None  # for rows from a file, each one's line


@dataclass(frozen=True)
class Designs:
    """The points of a space.

    A design is one point as the user has it: a dictionary if there are `variables`, and otherwise
    an array. Its row has a number for each variable, where a choice is its index in the list, and
    a permutation is the indices of its items, in order. `names` are those of the variables, and
    `lower`, `upper` and `integer` describe the row.
    """

    names: Sequence[str]
    lower: Floats
    upper: Floats
    integer: Bools
    variables: dict[str, Variable] | None
    repair: Callable[[Any], Any] | None
    allowed: Callable[[Any], Any] | None = None

    @cached_property
    def kinds(self) -> dict[str, Variable]:
        return kinds_of(self.variables, self.names)

    @cached_property
    def columns(self) -> list[Any]:
        """Each variable's index or slice in a row."""
        return columns_of(self.kinds.values())

    @cached_property
    def grids(self) -> dict[int, Grid]:
        """Of the columns that have a step, or whole numbers on a log scale."""
        grids = zip(self.columns, map(grid_of, self.kinds.values()), strict=True)
        return {column: grid for column, grid in grids if grid is not None}

    def value_counts(self) -> Floats:
        """How many values each column can take, which for a real variable is infinite."""
        is_countable = self.integer | (self.lower == self.upper)
        counts = np.where(is_countable, self.upper - self.lower + 1, np.inf)
        for j, grid in self.grids.items():
            counts[j] = grid.last + 1
        return counts

    def from_rows(self, x: Floats) -> Any:
        """New designs, which the user's code may keep or alter: a list of them, or an array."""
        if self.variables is None:
            return x.copy()
        return dictionaries(self.variables, x)

    def by_name(self, x: Floats) -> Any:
        """What a vectorised function takes: the array, or an array for each variable's name."""
        if self.variables is None:
            return x.copy()
        arrays = dict.fromkeys(self.variables)
        for dtype, (names, columns) in self._numbers_by_type.items():
            arrays.update(zip(names, x.T[columns].astype(dtype, order="C"), strict=True))
        for name, kind, at in self._listed:
            arrays[name] = kind._array(x[:, at])
        return arrays

    @cached_property
    def _numbers_by_type(self) -> dict[type, tuple[list[str], list[int]]]:
        """Their names and columns. To convert hundreds of flags one by one would be slow."""
        found: dict[type, tuple[list[str], list[int]]] = {}
        for (name, kind), at in zip(self.kinds.items(), self.columns, strict=True):
            if not isinstance(kind, Choice | Permutation):
                names, columns = found.setdefault(type(kind._value(0.0)), ([], []))
                names.append(name)
                columns.append(at)
        return found

    @cached_property
    def _listed(self) -> list[tuple[str, Choice | Permutation, Any]]:
        """The choices and the permutations, with their names and columns."""
        located = zip(self.kinds.items(), self.columns, strict=True)
        return [
            (n, kind, at) for (n, kind), at in located if isinstance(kind, Choice | Permutation)
        ]

    def to_rows(self, designs: Iterable[Any], lines: Lines = None) -> Floats:
        """The rows of dictionaries or Series. Keys that name no variable are ignored."""
        numbers: list[float] = []
        for i, design in enumerate(designs):
            for (name, kind), key in zip(self.kinds.items(), self._keys_in(design), strict=True):
                try:
                    if key is None:
                        raise InputError("it is missing")
                    found = kind._number(entry(design, key))
                except InputError as error:
                    row = f"row {i}, counting from 0" if lines is None else f"line {lines[i]}"
                    raise InputError(f"{row}, column {name!r}: {error}") from None
                numbers += found if isinstance(found, list) else [found]
        return np.array(numbers, np.float64).reshape(-1, len(self.lower))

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
        return [list(design.values()) for design in dictionaries(self.variables, x, labelled)]

    def from_labelled(self, rows: Sequence[Sequence[Any]]) -> Floats:
        """The inverse of `labelled`."""
        if self.variables is None:
            return np.array(rows, np.float64).reshape(len(rows), len(self.lower))
        return self.to_rows(dict(zip(self.names, row, strict=True)) for row in rows)

    def checked(self, x: Floats, lines: Lines = None) -> Floats:
        """`x` without the rounding errors of its steps. Rows outside the space are refused."""
        if x.shape[1:] != self.lower.shape:
            raise InputError(f"expected rows of shape (k, {len(self.lower)}), not {x.shape}")
        x = self.on_steps_and_in_order(x, lines)
        outside = ~((x >= self.lower) & (x <= self.upper))
        if (wrong := outside | (self.integer & (x != np.round(x)))).any():
            row, j = np.argwhere(wrong)[0]
            bounds = f"within [{self.lower[j]}, {self.upper[j]}]"
            rule = bounds if outside[row, j] else "a whole number"
            raise InputError(f"{self._place(row, j, lines)} is {x[row, j]}, which is not {rule}")
        return x

    def checked_data(self, x: Floats, lines: Lines = None) -> Floats:
        """`checked`, for points that were measured. A number may be off its steps or its range."""
        if x.shape[1:] != self.lower.shape:
            return self.checked(x, lines)
        x, stand_ins = x.copy(), x.copy()
        for kind, j in zip(self.kinds.values(), self.columns, strict=True):
            if isinstance(kind, Real | Integer):
                if (grid := self.grids.get(j)) is not None:
                    x[:, j] = np.where(np.isnan(on_step := grid.snapped(x[:, j])), x[:, j], on_step)
                is_number = np.isfinite(x[:, j]) & ((x[:, j] > 0) | (not kind.log))
                is_number &= (x[:, j] == np.round(x[:, j])) | ~self.integer[j]
                stand_ins[is_number, j] = self.lower[j]
        self.checked(stand_ins, lines)
        return x

    def contains(self, x: Floats) -> Bools:
        """Which measured points may be in a result. The others are only data for a model."""
        inside = np.asarray(((x >= self.lower) & (x <= self.upper)).all(axis=1))
        if self.allowed is not None:
            inside[inside] = [self.allows(row) for row in x[inside]]
        return inside

    def allows(self, row: Floats) -> bool:
        """What the user's `allowed` says of one row, which is within the bounds."""
        if self.allowed is None:
            return True
        try:
            answer = self.allowed(self.from_rows(row[None])[0])
        except Exception as error:
            raise self._failure("allowed", error, row) from error
        if not _is_truth_value(answer):
            raise InputError(
                f"allowed must return True or False, but gave {answer!r:.60} at x = "
                f"{self._shown(row)}. Return one comparison, or all(...) of several"
            )
        return bool(answer)

    def check_allowed(self, row: Floats) -> None:
        """For a user's row that has no values yet, and has been repaired."""
        if not self.allows(row):
            raise InputError(
                f"`allowed` rejects the row {self._shown(row)}, so it cannot be evaluated. Leave "
                "it out or, if it has been measured, give its values"
            )

    def _shown(self, row: Floats) -> str:
        """One row for a message, with each variable by its name."""
        return str(dict(zip(self.names, self.labelled(row[None])[0], strict=True)))

    def on_steps_and_in_order(self, x: Floats, lines: Lines = None) -> Floats:
        """The part of `checked` that is about steps and permutations."""
        x = x.copy() if self.grids else x
        for j, grid in self.grids.items():
            values = grid.snapped(x[:, j])
            for row in np.flatnonzero(np.isnan(values)):
                raise InputError(
                    f"{self._place(row, j, lines)} is {x[row, j]}, which is not one of the steps "
                    f"of {grid.step:.12g} from {grid.low:.12g} to {grid.high:.12g}"
                )
            x[:, j] = values
        for _, kind, at in self._listed:
            if isinstance(kind, Permutation):
                for row in np.flatnonzero(~inverted(x[:, at])[1]):
                    raise InputError(
                        f"{self._place(row, at.start, lines)} begins {x[row, at].tolist()!s:.60}, "
                        f"which is not an order of the numbers 0 to {kind.high}"
                    )
        return x

    def _place(self, row: Any, column: Any, lines: Lines) -> str:
        name = column_names(self.kinds, numbered=False)[column]
        if lines is None:
            return f"row {row}, column {column} ({name}), counting from 0,"
        return f"line {lines[row]}, column {name!r}"

    def repaired(self, row: Floats) -> Floats | None:
        """One row after the user's `repair`. None if that gives NaN, as dividing by 0 does."""
        assert self.repair is not None
        try:
            with np.errstate(all="ignore"):
                design = self.repair(self.from_rows(row[None])[0])
        except ZeroDivisionError:
            return None
        except Exception as error:
            raise self._failure("repair", error, row) from error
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
            x = self.checked(x)
        except InputError as error:
            raise InputError(f"repair must return a point of the space: {error}") from None
        return np.asarray(x[0])

    def _failure(self, function: str, error: Exception, row: Floats) -> EvaluationError:
        given = self.from_rows(row[None])[0]
        failure = EvaluationError(f"{function} raised {error!r} at x = {given}")
        failure.x = given
        return failure


def _is_truth_value(answer: Any) -> bool:
    """A number is not: 0 would mean "no" here, and "met" as a constraint."""
    if isinstance(answer, bool | np.bool_):
        return True
    return getattr(answer, "shape", None) == () and isinstance(answer.item(), bool)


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


def dictionaries(
    variables: Mapping[str, Variable], x: Floats, form: Callable[[Variable, Any], Any] = as_value
) -> list[dict[str, Any]]:
    """Each row by its variables' names, with the values in the given `form`."""
    located = list(zip(variables.items(), columns_of(variables.values()), strict=True))
    return [{name: form(kind, row[at]) for (name, kind), at in located} for row in x.tolist()]


def column_names(variables: Mapping[str, Variable], numbered: bool = True) -> list[str]:
    """A name for each column of a row. Those of a permutation are route[0], route[1] and so on."""
    names = []
    for name, kind in variables.items():
        if isinstance(kind, Permutation):
            names += [f"{name}[{k}]" if numbered else name for k in range(len(kind.items))]
        else:
            names.append(name)
    return names
