"""Members and children: rows of variables, with their values once they are evaluated."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError, unknown
from .arrays import (
    Data,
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
    stacked,
    zeros,
)
from .indices import overwrite, within
from .replacements import Replacements
from .structure import Structure

EXTRAS = "extras"  # the entry of `data` that holds a problem's other outputs


class Population:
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
        self, x: ArrayLike, f: ArrayLike, violation: ArrayLike | None = None, *,
        g: ArrayLike | None = None, data: Mapping[str, ArrayLike] | None = None,
    ) -> None:  # fmt: skip
        self.x, self.f = floats(x), floats(f)
        rows = self.x.shape[:1]
        self.g = no_columns(*rows or [0]) if g is None else floats(g)
        if self.g.ndim != 2 or (g is not None and self.g.shape[:1] != rows):
            raise ComponentError(f"g must have shape (N, c), not {self.g.shape}")
        self.violation = floats(np.maximum(self.g, 0).sum(1) if violation is None else violation)
        if (self.x.ndim, self.f.ndim, self.f.shape[:1], self.violation.shape) != (2, 2, rows, rows):
            raise ComponentError(
                "a population needs x (N, n), f (N, m) and violation (N,), not "
                f"{self.x.shape}, {self.f.shape} and {self.violation.shape}"
            )
        self.data = row_data(data, len(self.x))

    def __len__(self) -> int:
        return len(self.x)

    def take(self, rows: ArrayLike | slice) -> Population:
        """The members in `rows`: numbers, one flag for each member, or a slice."""
        at = rows if isinstance(rows, slice) and rows.step is None else _rows(rows, len(self.x))
        if isinstance(at, slice):
            x, f = self.x[at], self.f[at]
        else:
            x, f = self.x.take(at, 0), self.f.take(at, 0)
        data = {name: frozen(values[at]) for name, values in self.data.items()}
        g = self.g[at] if self.g.shape[1] else no_columns(len(x))
        return population_of(x, f, self.violation[at], g, data)

    def changed(self, **changes: Any) -> Population:
        """A copy with another `x`, `f`, `g` or `violation`, or with entries added to `data`.

        A new `g` without a `violation` gives the violation too.
        """
        return Population(**_changed(self, Population.__slots__, changes))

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
        if replacements._members is not None:
            replacements._check_size(len(self.x))
        if replacements.data or replacements._survivors is not None:
            return self._rebuilt(replacements, offspring)
        if not len(replacements.slot):
            return self
        if self.data or offspring.data or offspring.g.size or self.g.size:
            return self._rebuilt(replacements, offspring)
        x, f, violation = self.x.copy(), self.f.copy(), self.violation.copy()
        if not overwrite(
            x, f, violation, offspring.x, offspring.f, offspring.violation,
            replacements.slot, replacements.child,
        ):  # fmt: skip
            raise self._misfit(replacements, offspring)
        return population_of(x, f, violation, self.g, {})

    def _rebuilt(self, replacements: Replacements, offspring: Offspring) -> Population:
        rows = replacements.survivors(len(self.x))
        if not len(rows) or rows.max() >= len(self.x) + len(offspring.f):
            raise self._misfit(replacements, offspring)
        new = self.join(offspring).take(rows)
        new.data |= row_data(replacements.data, len(rows))
        return new

    def _misfit(self, replacements: Replacements, offspring: Offspring) -> ComponentError:
        return ComponentError(
            f"replacements need slots in 0..{len(self) - 1} and evaluated children in "
            f"0..{len(offspring) - 1}, not {replacements.slot} and {replacements.child}; the "
            f"members' objectives have shape {self.f.shape}, and the children's {offspring.f.shape}"
        )


def population_of(x: Floats, f: Floats, violation: Floats, g: Floats, data: Data) -> Population:
    """A population that shares these arrays, which must be well-formed and never written again."""
    new = Population.__new__(Population)
    new.x, new.f, new.violation, new.g, new.data = x, f, violation, g, data
    set_writeable(x, False)
    set_writeable(f, False)
    set_writeable(violation, False)
    set_writeable(g, False)
    return new


def joined(parts: Sequence[Population | Offspring]) -> Population:
    counts = [len(part.x) for part in parts]
    g = [part.g if part.g.shape[1] else None for part in parts]
    names = dict.fromkeys(name for part in parts for name in part.data)
    return population_of(
        np.concatenate([part.x for part in parts]),
        np.concatenate([part.f for part in parts]),
        np.concatenate([part.violation for part in parts]),
        no_columns(sum(counts)) if all(part is None for part in g) else stacked("g", g, counts),
        {n: stacked(f"data {n!r}", [part.data.get(n) for part in parts], counts) for n in names},
    )


_NO_VALUES, _NO_VIOLATIONS = no_columns(0), zeros(0)


class Offspring:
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

    __slots__ = ("data", "f", "g", "index", "parent", "pool", "structure", "violation", "x")

    def __init__(
        self, x: ArrayLike, parent: ArrayLike, pool: ArrayLike | None = None, *,
        data: Mapping[str, ArrayLike] | None = None,
    ) -> None:  # fmt: skip
        self.x, self.parent = floats(x), ints(parent)
        self.pool = no_pools(self.parent.size) if pool is None else ints(pool)
        if self.x.ndim != 2 or not self.x.shape[:1] == self.parent.shape == self.pool.shape:
            raise ComponentError(
                "offspring need x (k, n), parent (k,) and pool (k,), not "
                f"{self.x.shape}, {self.parent.shape} and {self.pool.shape}"
            )
        self.index, self.data = count_to(len(self.x)), row_data(data, len(self.x))
        self.f, self.g, self.violation = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS
        self.structure: Structure | None = None

    def __len__(self) -> int:
        return len(self.x)

    def take(self, rows: ArrayLike | slice) -> Offspring:
        """The children in `rows`: numbers, one flag for each child, or a slice."""
        at = _rows(rows, len(self.x))
        part = offspring_of(self.x[at], self.parent[at], self.pool[at])
        part.index, part.structure = frozen(self.index[at]), self.structure
        part.data = {name: frozen(values[at]) for name, values in self.data.items()}
        if len(self.f):
            part.f, part.violation = frozen(self.f[at]), frozen(self.violation[at])
            part.g = frozen(self.g[at]) if self.g.shape[1] else no_columns(len(at))
        return part

    def changed(self, **changes: Any) -> Offspring:
        """A copy with other attributes, or with entries added to `data`.

        A new `g` without a `violation` gives the violation too. Giving `f` to children that have
        none makes them evaluated ones.
        """
        if changes.keys() <= {"parent", "pool", "index", "structure"}:  # the values can be shared
            new = Offspring.__new__(Offspring)
            new.x, new.f, new.g, new.violation = self.x, self.f, self.g, self.violation
            new.data, new.structure = dict(self.data), changes.get("structure", self.structure)
            for name in ("parent", "pool", "index"):
                setattr(new, name, ints(changes[name]) if name in changes else getattr(self, name))
            if self.x.shape[:1] == new.parent.shape == new.pool.shape == new.index.shape:
                return new
        values = _changed(self, Offspring.__slots__, changes)
        new = Offspring(values["x"], values["parent"], values["pool"], data=values["data"])
        new.index, new.structure = ints(values["index"]), values["structure"]
        if new.index.shape != new.parent.shape:
            raise ComponentError(f"index has shape {new.index.shape}, for {len(new)} children")
        if values["f"] is not _NO_VALUES:
            violation = None if values["violation"] is _NO_VIOLATIONS else values["violation"]
            g = None if values["g"] is _NO_VALUES else values["g"]
            rows = Population(new.x, values["f"], violation, g=g)
            new.f, new.g, new.violation = rows.f, rows.g, rows.violation
        return new

    def join(self, *others: Offspring) -> Offspring:
        """These children and then others, as one batch that is not evaluated yet."""
        parts = (self, *others)
        counts = [len(part.x) for part in parts]
        if len(widths := {part.x.shape[1] for part in parts}) > 1:
            raise ComponentError(f"children with {sorted(widths)} variables cannot be joined")
        new = offspring_of(
            np.concatenate([part.x for part in parts]),
            np.concatenate([part.parent for part in parts]),
            np.concatenate([part.pool for part in parts]),
        )
        for name in dict.fromkeys(name for part in parts for name in part.data):
            new.data[name] = stacked(f"data {name!r}", [p.data.get(name) for p in parts], counts)
        return new


def offspring_of(x: Floats, parent: Ints, pool: Ints) -> Offspring:
    """Offspring that share these arrays, which must be well-formed and never written again."""
    new = Offspring.__new__(Offspring)
    new.x, new.parent, new.pool, new.index, new.data = x, parent, pool, count_to(len(x)), {}
    new.f, new.g, new.violation, new.structure = _NO_VALUES, _NO_VALUES, _NO_VIOLATIONS, None
    set_writeable(x, False)
    set_writeable(parent, False)
    set_writeable(pool, False)
    return new


def _rows(rows: ArrayLike | slice, count: int) -> Ints:
    if isinstance(rows, slice):
        return count_to(count)[rows]
    given = np.asarray(rows)
    if given.dtype == np.bool_ and given.shape == (count,):
        return given.nonzero()[0]
    at = ints(given)
    if at.ndim != 1 or not within(at, 0, count):
        raise ComponentError(f"rows must be a list of numbers in 0..{count - 1}, not {rows!r:.80}")
    return at


def _changed(value: Any, names: Sequence[str], changes: dict[str, Any]) -> dict[str, Any]:
    for name in changes.keys() - set(names):
        raise ComponentError(unknown("attribute", name, names))
    derived = {"violation": None} if "g" in changes else {}
    data = {"data": value.data | dict(changes.get("data") or {})}
    return {name: getattr(value, name) for name in names} | derived | changes | data
