"""The one type for points with their values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from .._core.values import Bools, Floats, Ints, violation_of
from .failure import Failure

Extras = dict[str, Any]
Names = tuple[str, ...] | None
NO_ID = -1  # of a row that names no trial


@dataclass(slots=True)
class Trials:
    """Some trials, by column, in the user's variables and signs. No array is ever written to.

    Attributes:
        x: the points (k, n).
        numbers: which count the points that were asked for, from 0. A user's own rows have none.
        f: the objectives (k, m), with NaN in a row that has none; or None if no row has any.
        g, constraint_names: the constraints (k, c), if there are any, and their names.
        extras: each row's other outputs.
        failure: why there is no `f`, if the problem raised or its worker was lost.
        has_booleans: whether a constraint was True or False, which is usually a mistake.
        violation: for a user's own rows, the sum of their positive constraints, if it is known.
        archived: which rows are an earlier result's, from outside its population.
        lines: for rows from a sheet, where they stand in it.
        ids: for a user's rows, the `trial_id` that each names.
    """

    x: Floats
    numbers: Sequence[int] = ()
    f: Floats | None = None
    g: Floats | None = None
    extras: Sequence[Extras | None] | None = None
    constraint_names: Names = None
    failure: Failure | None = None
    has_booleans: bool = False
    violation: Floats | None = None
    archived: Bools | None = None
    lines: Sequence[int] = ()
    ids: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.x)

    def has_values(self) -> Bools:
        """Which rows have any objective."""
        if self.f is None:
            return np.zeros(len(self.x), np.bool_)
        return np.asarray(~np.isnan(self.f).all(axis=1))

    def usable(self) -> Bools:
        """Which rows have values that the search can use. A told row without those has failed."""
        if self.f is None:
            return np.zeros(len(self.x), np.bool_)
        is_usable = np.isfinite(self.f).all(axis=1)
        if self.g is not None and self.violation is None:
            is_usable &= (self.g < np.inf).all(axis=1)
        return np.asarray(is_usable)

    def all_failed(self) -> bool:
        """Whether no row has finite objectives."""
        return self.f is None or not np.isfinite(self.f).all(axis=1).any()

    def known_violation(self) -> Floats | None:
        """As it was stated, or else as the constraints give it."""
        if self.violation is None and self.g is not None:
            return violation_of(self.g)
        return self.violation

    def with_violation(self) -> "Trials":
        """Told trials, which are feasible if they came with no constraints."""
        violation = self.known_violation()
        return replace(self, violation=np.zeros(len(self)) if violation is None else violation)

    def has_values_of(self, other: "Trials") -> bool:
        """For single rows: as nearly as a spreadsheet keeps them, or in that both have failed."""
        if not (self.usable()[0] and other.usable()[0]):
            return bool(self.usable()[0] == other.usable()[0])
        pairs: list[tuple[Any, Any]] = [(self.f, other.f)]
        if self.g is not None and other.g is not None:  # their columns may be in any order
            pairs.append((np.sort(self.g), np.sort(other.g)))
        else:
            pairs.append((self.with_violation().violation, other.with_violation().violation))
        return all(a.shape == b.shape and np.allclose(a, b, 1e-12, 0) for a, b in pairs)

    def take(self, rows: Sequence[int] | Ints | Bools) -> "Trials":
        """The trials in `rows`, which are numbers of rows or a flag for each."""
        is_mask = isinstance(rows, np.ndarray) and rows.dtype == np.bool_
        at = np.flatnonzero(rows).tolist() if is_mask else rows

        def of(column: Any) -> Any:
            if isinstance(column, np.ndarray):
                return column.take(at, axis=0)
            return column and [column[row] for row in at]

        return Trials(
            of(self.x),
            of(self.numbers),
            of(self.f),
            of(self.g),
            of(self.extras),
            self.constraint_names,
            self.failure,
            self.has_booleans,
            of(self.violation),
            of(self.archived),
            of(self.lines),
            of(self.ids),
        )


def concatenated(parts: Sequence[Trials]) -> Trials:
    """One or more, each under the last. Where only some have a column, the others get NaN."""
    if len(parts) == 1:
        return parts[0]
    g = [part.g for part in parts]
    if len({each.shape[1] for each in g if each is not None}) > 1:  # failures may have any width
        g = [None if part.all_failed() else part.g for part in parts]
    extras = None
    if any(part.extras for part in parts):
        extras = [row for part in parts for row in part.extras or [None] * len(part.x)]
    violation = None
    if any(part.violation is not None for part in parts):
        violation = _stacked([part.known_violation() for part in parts], parts)
    return Trials(
        np.concatenate([part.x for part in parts]),
        list(chain.from_iterable([part.numbers for part in parts])),
        _stacked([part.f for part in parts], parts),
        _stacked(g, parts),
        extras,
        next((part.constraint_names for part in parts if part.constraint_names), None),
        violation=violation,
    )


def _stacked(columns: list[Floats | None], parts: Sequence[Trials]) -> Floats | None:
    present = [column for column in columns if column is not None]
    if not present:
        return None
    if len(present) < len(columns):
        shape, pairs = present[0].shape[1:], zip(columns, parts, strict=True)
        present = [np.full((len(part), *shape), np.nan) if c is None else c for c, part in pairs]
    return np.concatenate(present)
