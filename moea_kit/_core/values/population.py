"""The members: rows of variables, with their values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import (
    Data,
    Floats,
    Ints,
    floats,
    frozen,
    no_columns,
    row_data,
    set_writeable,
    stacked,
    stacked_data,
)
from .kernels import overwrite
from .offspring import Offspring
from .replacements import Replacements, check_pairs
from .rows import Rows, check_names, checked_values, is_valid, row_numbers


class Population(Rows):
    """The members. Inside a run every objective is finite and minimised.

    Attributes:
        x: the variables (N, n).
        f: the objectives (N, m).
        g: each constraint's value (N, c), met where <= 0. It is NaN for a starting row that came
            with only its violation.
        violation: the sum of the positive constraints (N,). 0 means feasible.
        data: named arrays with an entry for each row, from the children's `data` or left by the
            selection. A row that was given none holds NaN, or zero if its type has no NaN.
    """

    __slots__ = ("data", "f", "g", "violation", "x")

    def __init__(
        self,
        x: ArrayLike,
        f: ArrayLike,
        violation: ArrayLike | None = None,
        *,
        g: ArrayLike | None = None,
        data: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self.x = floats(x)
        self.f, self.g, self.violation = checked_values(self.x, f, g, violation)
        self.data = row_data(data, len(self.x))

    def take(self, rows: ArrayLike | slice) -> Population:
        """The members in `rows`: numbers, one flag for each member, or a slice."""
        if isinstance(rows, slice) and rows.step is None:  # views will do
            at: slice | Ints = rows
            x, f = self.x[at], self.f[at]
        else:
            at = row_numbers(rows, len(self.x))
            x, f = self.x.take(at, 0), self.f.take(at, 0)
        g = frozen(self.g[at]) if self.g.shape[1] else no_columns(len(x))
        data = {name: frozen(values[at]) for name, values in self.data.items()}
        return _population_of(x, f, self.violation[at], g, data, is_valid(self))

    def changed(self, **changes: Any) -> Population:
        """A copy with another `x`, `f`, `g` or `violation`, or with entries added to `data`.

        A new `g` without a `violation` gives the violation too.
        """
        check_names(changes, Population.__slots__)
        return Population(
            changes.get("x", self.x),
            changes.get("f", self.f),
            changes.get("violation", None if "g" in changes else self.violation),
            g=changes.get("g", self.g),
            data=self.data | dict(changes.get("data") or {}),
        )

    def join(self, *others: Population | Offspring) -> Population:
        """The members, followed by evaluated children or by other members."""
        for other in others:
            fitting = (len(other), self.f.shape[1])
            if other.x.shape[1] != self.x.shape[1] or other.f.shape != fitting:
                raise ComponentError(
                    f"members with x {self.x.shape} and f {self.f.shape} cannot be joined by rows "
                    f"with x {other.x.shape} and f {other.f.shape}"
                )
        return joined([self, *others])

    def replace(self, replacements: Replacements, offspring: Offspring) -> Population:
        """The population after each child has been put in its slot, in order."""
        check_pairs(replacements, len(self.x), len(offspring.f))
        if replacements.data or replacements._survivors is not None:
            return self._rebuilt(replacements, offspring)
        if not len(replacements.slot):
            return self
        if self.data or offspring.data or self.g.size or offspring.g.size:
            return self._rebuilt(replacements, offspring)
        return self._overwritten(replacements, offspring)

    def _rebuilt(self, replacements: Replacements, offspring: Offspring) -> Population:
        rows = replacements.survivors(len(self.x))
        if not len(rows):
            raise ComponentError("the replacements leave no member")
        new = self.join(offspring).take(rows)
        new.data |= row_data(replacements.data, len(rows))
        return new

    def _overwritten(self, replacements: Replacements, offspring: Offspring) -> Population:
        """`_rebuilt`, for rows that have only x, f and violation, in a third of the time."""
        if not (
            is_valid(self)
            and is_valid(offspring)
            and self.x.shape[1] == offspring.x.shape[1]
            and self.f.shape[1] == offspring.f.shape[1]
        ):
            return self._rebuilt(replacements, offspring)
        x, f, violation = self.x.copy(), self.f.copy(), self.violation.copy()
        slot, child = replacements.slot, replacements.child
        overwrite(x, f, violation, offspring.x, offspring.f, offspring.violation, slot, child)
        return _population_of(x, f, violation, self.g, {}, valid=True)


def joined(parts: Sequence[Rows]) -> Population:
    """Evaluated rows with equal widths, one part under another."""
    counts, valid = [len(part.x) for part in parts], all(map(is_valid, parts))
    if not valid:
        for part in parts:  # an array of another length would shift the rows of later parts
            checked_values(part.x, part.f, None, part.violation)
    g = [part.g if part.g.shape[1] else None for part in parts]
    return _population_of(
        np.concatenate([part.x for part in parts]),
        np.concatenate([part.f for part in parts]),
        np.concatenate([part.violation for part in parts]),
        no_columns(sum(counts)) if all(part is None for part in g) else stacked("g", g, counts),
        stacked_data([part.data for part in parts], counts),
        valid,
    )


def _population_of(
    x: Floats, f: Floats, violation: Floats, g: Floats, data: Data, valid: bool
) -> Population:
    """A population that shares these arrays, which must be well-formed and never written again."""
    set_writeable(x, False)
    set_writeable(f, False)
    set_writeable(violation, False)
    new = object.__new__(Population)
    new.x, new.f, new.violation, new.g, new.data = x, f, violation, g, data
    if valid:
        new._checked = x, f, violation
    return new
