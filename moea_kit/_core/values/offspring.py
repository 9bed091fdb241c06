"""Children: rows of variables, where they came from, and later their values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import (
    Floats,
    Ints,
    count_to,
    floats,
    frozen,
    ints,
    no_columns,
    no_pools,
    row_data,
    set_writeable,
    stacked_data,
    zeros,
)
from .rows import UNCHECKED, Rows, check_names, checked_values, row_numbers
from .structure import Structure

_NO_VALUES, _NO_VIOLATIONS = no_columns(0), zeros(0)
_ATTRIBUTES = ("data", "f", "g", "index", "parent", "pool", "structure", "violation", "x")


class Offspring(Rows):
    """Children. The loop adds their values, and leaves out any whose evaluation failed.

    Attributes:
        x: the variables (k, n).
        parent: the population row that each child was made around.
        pool: where its mates came from: a group of the structure, or -1 (the default) for all.
        data: named arrays with an entry for each child, which follow it into the population.
        f, g, violation: as in `Population`, once the children are evaluated.
        structure: the one that they were made under, once they are evaluated.
        index: each child's place in the batch that `vary` returned.
    """

    __slots__ = ("_origin", *_ATTRIBUTES)

    parent: Ints
    pool: Ints
    index: Ints
    structure: Structure | None
    _origin: dict[object, Ints]  # see `signed`

    def __init__(
        self,
        x: ArrayLike,
        parent: ArrayLike,
        pool: ArrayLike | None = None,
        *,
        data: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        x, parent = floats(x), ints(parent)
        pool = _pools(pool, parent)
        _check_shapes(x, parent, pool)
        self.x, self.parent, self.pool, self.index = x, parent, pool, count_to(len(x))
        self.f, self.g, self.violation = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
        self.data, self.structure = row_data(data, len(x)), None
        self._origin, self._checked = {}, UNCHECKED

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__dictoffset__:  # as in `Rows`
            cls._origin = {}

    def take(self, rows: ArrayLike | slice) -> Offspring:
        """The children in `rows`: numbers, one flag for each child, or a slice."""
        at = row_numbers(rows, len(self.x))
        part = offspring_of(self.x[at], self.parent[at], self.pool[at])
        part.index, part.structure = frozen(self.index[at]), self.structure
        part.data = {name: frozen(values[at]) for name, values in self.data.items()}
        part._origin = {maker: numbers[at] for maker, numbers in self._origin.items()}
        if len(self.f):
            part.f, part.violation = frozen(self.f[at]), frozen(self.violation[at])
            part.g = frozen(self.g[at]) if self.g.shape[1] else no_columns(len(at))
        return part

    def changed(self, **changes: Any) -> Offspring:
        """A copy with other attributes, or with entries added to `data`.

        A new `g` without a `violation` gives the violation too. Giving `f` to children that have
        none makes them evaluated ones.
        """
        check_names(changes, _ATTRIBUTES)
        lacks_violation = self.violation is _NO_VIOLATIONS and self.f is not _NO_VALUES
        for array in (self.x, self.parent, self.pool, self.index, self.f, self.violation):
            if lacks_violation or array.__class__ is not np.ndarray or array.flags.writeable:
                changes = self._with_own_arrays(changes)
                break
        x = floats(changes["x"]) if "x" in changes else self.x
        parent = ints(changes["parent"]) if "parent" in changes else self.parent
        pool = _pools(changes["pool"], parent) if "pool" in changes else self.pool
        index = ints(changes["index"]) if "index" in changes else self.index
        _check_shapes(x, parent, pool)
        if index.shape != parent.shape:
            raise ComponentError(f"index has shape {index.shape}, for {len(x)} children")
        new = offspring_of(x, parent, pool)
        new.index, new.structure = index, changes.get("structure", self.structure)
        new.data = row_data(self.data | dict(changes.get("data") or {}), len(x))
        if len(x) == len(self.x):
            new._origin = self._origin
        if changes.keys().isdisjoint(("x", "f", "g", "violation")):  # they need no second check
            new.f, new.g, new.violation = self.f, self.g, self.violation
            new._checked = self._checked
        elif (f := changes.get("f", self.f)) is not _NO_VALUES:
            g = changes.get("g", self.g)
            violation = changes.get("violation", None if "g" in changes else self.violation)
            new.f, new.g, new.violation = checked_values(
                x,
                f,
                None if g is _NO_VALUES else g,
                None if violation is _NO_VIOLATIONS else violation,
            )
        return new

    def _with_own_arrays(self, changes: dict[str, Any]) -> dict[str, Any]:
        """`changes`, naming every array, so that what a user assigned is copied and checked."""
        own: dict[str, Any] = {
            name: getattr(self, name) for name in ("x", "parent", "pool", "index")
        }
        own["f"] = _NO_VALUES if np.shape(self.f) == (0, 0) else self.f
        own["g"] = _NO_VALUES if np.shape(self.g) == (0, 0) else self.g
        if "g" not in changes and np.shape(self.violation) != (0,):
            own["violation"] = self.violation
        return own | changes

    def join(self, *others: Offspring) -> Offspring:
        """These children and then others, as one batch that is not evaluated yet."""
        parts = (self, *others)
        if len(widths := {part.x.shape[1] for part in parts}) > 1:
            raise ComponentError(f"children with {sorted(widths)} variables cannot be joined")
        new = offspring_of(
            np.concatenate([part.x for part in parts]),
            np.concatenate([part.parent for part in parts]),
            np.concatenate([part.pool for part in parts]),
        )
        new.data = stacked_data([part.data for part in parts], [len(part.x) for part in parts])
        for maker in dict.fromkeys(maker for part in parts for maker in part._origin):
            numbers = [part._origin.get(maker, np.full(len(part), -1)) for part in parts]
            new._origin[maker] = np.concatenate(numbers)
        return new


def offspring_of(x: Floats, parent: Ints, pool: Ints) -> Offspring:
    """Offspring that share these arrays, which must be well-formed and never written again."""
    set_writeable(x, False)
    set_writeable(parent, False)
    set_writeable(pool, False)
    new = Offspring.__new__(Offspring)
    new.x, new.parent, new.pool, new.index = x, parent, pool, count_to(parent.size)
    new.f, new.g, new.violation = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
    new.data, new.structure, new._origin, new._checked = {}, None, {}, UNCHECKED
    return new


def moved_to(offspring: Offspring, x: Floats) -> Offspring:
    """The same children at other points, as `offspring_of` takes them, and not evaluated."""
    new = offspring_of(x, offspring.parent, offspring.pool)
    new.data, new._origin = dict(offspring.data), offspring._origin
    return new


def signed(offspring: Offspring, maker: object, first: int) -> Offspring:
    """A copy whose children are known as those of `maker`, which numbers them from `first`.

    The numbers follow the children through `take`, `join`, `changed` and evaluation.
    """
    new = offspring.changed()
    new._origin = offspring._origin | {maker: first + np.arange(len(offspring))}
    return new


def numbers_from(offspring: Offspring, maker: object) -> Ints | None:
    """The number that `maker` gave each child, or -1. None if it signed no part of this batch."""
    return offspring._origin.get(maker)


def _pools(pool: ArrayLike | None, parent: Ints) -> Ints:
    return no_pools(parent.size) if pool is None else ints(pool)


def _check_shapes(x: Floats, parent: Ints, pool: Ints) -> None:
    if x.ndim != 2 or not x.shape[:1] == parent.shape == pool.shape:
        raise ComponentError(
            "offspring need x (k, n), parent (k,) and pool (k,), not "
            f"{x.shape}, {parent.shape} and {pool.shape}"
        )
