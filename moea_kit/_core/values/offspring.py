"""Children: rows of variables, where they came from, and later their values."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import (
    Bools,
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
from .rows import Rows, check_names, checked_values, row_numbers
from .structure import Structure

_NO_VALUES, _NO_VIOLATIONS = no_columns(0), zeros(0)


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
        exact: which of them the loop evaluates as they are, even if they repeat an earlier point.
    """

    __slots__ = ("data", "f", "g", "index", "parent", "pool", "structure", "violation", "x")

    parent: Ints
    pool: Ints
    index: Ints
    structure: Structure | None
    # For each operator that has marked any of them: its number for each child, or -1.
    _origin: Mapping[int, Ints] = MappingProxyType({})
    _exact: Bools | None = None  # None if no child is

    def __init__(
        self,
        x: ArrayLike,
        parent: ArrayLike,
        pool: ArrayLike | None = None,
        *,
        data: Mapping[str, ArrayLike] | None = None,
        exact: ArrayLike = False,
    ) -> None:
        x, parent = floats(x), ints(parent)
        pool = _pools(pool, parent)
        _check_shapes(x, parent, pool)
        self.x, self.parent, self.pool, self.index = x, parent, pool, count_to(len(x))
        self.f, self.g, self.violation = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
        self.data, self.structure = row_data(data, len(x)), None
        self._exact = _flags(exact, len(x))

    @property
    def exact(self) -> Bools:
        return frozen(np.zeros(len(self.x), np.bool_)) if self._exact is None else self._exact

    def take(self, rows: ArrayLike | slice) -> Offspring:
        """The children in `rows`: numbers, one flag for each child, or a slice."""
        at = row_numbers(rows, len(self.x))
        part = offspring_of(self.x[at], self.parent[at], self.pool[at])
        part.index, part.structure = frozen(self.index[at]), self.structure
        part.data = {name: frozen(values[at]) for name, values in self.data.items()}
        part._origin = {operator: numbers[at] for operator, numbers in self._origin.items()}
        if self._exact is not None:
            part._exact = frozen(self._exact[at])
        if len(self.f):
            part.f, part.violation = frozen(self.f[at]), frozen(self.violation[at])
            part.g = frozen(self.g[at]) if self.g.shape[1] else no_columns(len(at))
        return part

    def changed(self, **changes: Any) -> Offspring:
        """A copy with other attributes, or with entries added to `data`.

        A new `g` without a `violation` gives the violation too. Giving `f` to children that have
        none makes them evaluated ones.
        """
        check_names(changes, (*Offspring.__slots__, "exact"))
        new = Offspring.__new__(Offspring)
        if changes.keys() <= {"parent", "pool", "index", "structure"}:  # the values can be shared
            new.x, new.f, new.g, new.violation = self.x, self.f, self.g, self.violation
            new.data, new._checked = dict(self.data), self._checked
        else:
            new.x = floats(changes.get("x", self.x))
            new.f, new.g, new.violation = self._changed_values(new.x, changes)
            new.data = row_data(self.data | dict(changes.get("data") or {}), len(new.x))
        new.parent = ints(changes.get("parent", self.parent))
        new.pool = _pools(changes.get("pool", self.pool), new.parent)
        new.index = ints(changes.get("index", self.index))
        new.structure = changes.get("structure", self.structure)
        _check_shapes(new.x, new.parent, new.pool)
        if new.index.shape != new.parent.shape:
            raise ComponentError(f"index has shape {new.index.shape}, for {len(new)} children")
        if len(new.x) == len(self.x) and not changes.keys() >= {"x", "parent"}:  # or new children
            new._origin = dict(self._origin)
        if "exact" in changes:
            new._exact = _flags(changes["exact"], len(new))
        elif self._exact is not None:
            new._exact = (
                self._exact if len(new) == len(self) else _flags(self._exact.all(), len(new))
            )
        return new

    def _changed_values(self, x: Floats, changes: dict[str, Any]) -> tuple[Floats, Floats, Floats]:
        """f, g and the violation, of which children that are not evaluated have none."""
        f, g = changes.get("f", self.f), changes.get("g", self.g)
        violation = changes.get("violation", None if "g" in changes else self.violation)
        if "f" not in changes and np.shape(f) == (0, 0):
            return _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
        if np.shape(g) == (0, 0):
            g = None
        if "violation" not in changes and np.shape(self.violation) == (0,):
            violation = None
        return checked_values(x, f, g, violation)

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
        if any(part._exact is not None for part in parts):
            new._exact = frozen(np.concatenate([part.exact for part in parts]))
        operators = dict.fromkeys(operator for part in parts for operator in part._origin)
        new._origin = {
            operator: np.concatenate(
                [part._origin.get(operator, np.full(len(part), -1)) for part in parts]
            )
            for operator in operators
        }
        return new


def offspring_of(x: Floats, parent: Ints, pool: Ints) -> Offspring:
    """Offspring that share these arrays, which must be well-formed and never written again."""
    set_writeable(x, False)
    set_writeable(parent, False)
    set_writeable(pool, False)
    new = object.__new__(Offspring)
    new.x, new.parent, new.pool, new.index = x, parent, pool, count_to(len(parent))
    new.f, new.g, new.violation = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
    new.data, new.structure = {}, None
    return new


def moved_to(offspring: Offspring, x: Floats) -> Offspring:
    """The same children at other points, as `offspring_of` takes them, and not evaluated."""
    new = offspring_of(x, offspring.parent, offspring.pool)
    new.data, new._origin = dict(offspring.data), dict(offspring._origin)
    new._exact = offspring._exact
    return new


def mark(offspring: Offspring, operator: int, numbers: Ints) -> None:
    """Give children their origin, which follows them through `take`, `join` and `changed`."""
    offspring._origin = {**offspring._origin, operator: numbers}


def origins(offspring: Offspring, operator: int) -> Ints | None:
    """The number that `operator` gave each child, or -1. None if it marked no part of them."""
    return offspring._origin.get(operator)


def _flags(exact: ArrayLike, count: int) -> Bools | None:
    if exact is False:
        return None
    flags = np.asarray(exact)
    if flags.dtype != np.bool_ or flags.shape not in ((), (count,)):
        raise ComponentError(f"exact must be True, False or {count} of them, not {exact!r:.60}")
    return frozen(np.full(count, flags))


def _pools(pool: ArrayLike | None, parent: Ints) -> Ints:
    return no_pools(parent.size) if pool is None else ints(pool)


def _check_shapes(x: Floats, parent: Ints, pool: Ints) -> None:
    if x.ndim != 2 or not x.shape[:1] == parent.shape == pool.shape:
        raise ComponentError(
            "offspring need x (k, n), parent (k,) and pool (k,), not "
            f"{x.shape}, {parent.shape} and {pool.shape}"
        )
