"""The values that components exchange. Their arrays are read-only copies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .compile import kernel
from .errors import ComponentError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# NumPy's stubs want `write=` by keyword, which makes this frequent call three times as slow.
_set_writeable: Callable[[Any, bool], None] = cast(Any, np.ndarray.setflags)


def floats(values: ArrayLike) -> Floats:
    array = np.array(values, np.float64, order="C")
    _set_writeable(array, False)
    return array


def ints(values: ArrayLike) -> Ints:
    array = np.array(values, order="C")
    if array.dtype != np.int64:
        if array.size and array.dtype.kind not in "iu":
            raise ComponentError(f"row numbers must be integers, not {array.dtype}")
        array = array.astype(np.int64)
    _set_writeable(array, False)
    return array


@lru_cache(maxsize=256)
def count_to(size: int) -> Ints:
    return ints(np.arange(size))


@lru_cache(maxsize=256)
def zeros(size: int) -> Floats:
    return floats(np.zeros(size))


class Context:
    """What a component knows of its run.

    `lower` and `upper` are the bounds, `rng` is the component's own random stream, and
    `generation` counts the whole generations of children evaluated so far. The budget is left
    out on purpose: a run must begin the same way however long it is, or it could not be extended.
    """

    __slots__ = ("generation", "lower", "rng", "upper")

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, rng: np.random.Generator, generation: int = 0
    ) -> None:
        self.lower, self.upper = floats(lower), floats(upper)
        self.rng, self.generation = rng, generation


class Population:
    """N members: variables `x` (N, n), objectives `f` (N, m) and constraint `violation` (N,).

    Inside a run every value is finite, every objective is minimised, and 0 means feasible.
    """

    __slots__ = ("f", "violation", "x")

    def __init__(self, x: ArrayLike, f: ArrayLike, violation: ArrayLike | None = None) -> None:
        self.x, self.f = floats(x), floats(f)
        self.violation = zeros(len(self.x)) if violation is None else floats(violation)
        rows = self.x.shape[:1]
        if (self.x.ndim, self.f.ndim, self.f.shape[:1], self.violation.shape) != (2, 2, rows, rows):
            raise ComponentError(
                "a population needs x (N, n), f (N, m) and violation (N,), not "
                f"{self.x.shape}, {self.f.shape} and {self.violation.shape}"
            )

    def __len__(self) -> int:
        return len(self.x)

    def _take(self, rows: Ints) -> Population:
        return population_of(self.x.take(rows, 0), self.f.take(rows, 0), self.violation[rows])

    def replace(self, replacements: Replacements, offspring: Offspring) -> Population:
        """The population after each child has been put in its slot, in order."""
        if not len(replacements.slot):
            return self
        x, f, violation = self.x.copy(), self.f.copy(), self.violation.copy()
        if not _overwrite(
            x, f, violation, offspring.x, offspring.f, offspring.violation,
            replacements.slot, replacements.child,
        ):  # fmt: skip
            raise ComponentError(
                f"replacements need slots in 0..{len(self) - 1} and evaluated children in "
                f"0..{len(offspring) - 1}, not {replacements.slot} and {replacements.child}"
            )
        return population_of(x, f, violation)


def population_of(x: Floats, f: Floats, violation: Floats) -> Population:
    """A population that shares these arrays, which must be well-formed and never written again."""
    new = Population.__new__(Population)
    new.x, new.f, new.violation = x, f, violation
    _set_writeable(x, False)
    _set_writeable(f, False)
    _set_writeable(violation, False)
    return new


def joined(parts: Sequence[Population | Offspring]) -> Population:
    return population_of(
        np.concatenate([part.x for part in parts]),
        np.concatenate([part.f for part in parts]),
        np.concatenate([part.violation for part in parts]),
    )


class Structure:
    """Groups of population rows, which may overlap, and each row's `home` group."""

    __slots__ = ("_members", "_starts", "home")

    def __init__(self, groups: Sequence[ArrayLike], home: ArrayLike) -> None:
        parts = [ints(group) for group in groups]
        if not parts or any(part.ndim != 1 or not part.size for part in parts):
            raise ComponentError("a structure needs at least one group, each a non-empty row list")
        self._members = ints(np.concatenate(parts))
        self._starts = ints(np.cumsum([0, *map(len, parts)]))
        self.home = ints(home)
        if self.home.ndim != 1 or not within(self.home, 0, len(parts)):
            raise ComponentError(f"home must give each row a group in 0..{len(parts) - 1}")
        if not within(self._members, 0, len(self.home)):
            raise ComponentError(f"groups must hold rows in 0..{len(self.home) - 1}")

    @staticmethod
    def from_labels(labels: ArrayLike) -> Structure:
        """The partition in which rows with equal labels share a group."""
        if np.ndim(labels) != 1:
            raise ComponentError(f"labels must have shape (N,), not {np.shape(labels)}")
        names, home = np.unique(labels, return_inverse=True)
        return partition(home, len(names))

    def __len__(self) -> int:
        return len(self._starts) - 1

    @property
    def groups(self) -> list[Ints]:
        """The rows of each group."""
        return np.split(self._members, self._starts[1:-1])


def partition(labels: ArrayLike, count: int) -> Structure:
    """`Structure.from_labels` for labels known to use every number below `count`."""
    new = Structure.__new__(Structure)
    new.home = ints(labels)
    new._members, new._starts = _sort_by_label(new.home, count)
    _set_writeable(new._members, False)
    _set_writeable(new._starts, False)
    return new


@lru_cache(maxsize=16)
def single_group(size: int) -> Structure:
    return Structure([np.arange(size)], np.zeros(size, np.int64))


_NO_OBJECTIVES, _NO_VIOLATIONS = floats(np.empty((0, 0))), zeros(0)


class Offspring:
    """Children `x` (k, n), the `parent` row that each was made around, and its mating `pool`.

    A pool is a group of the structure, or -1 (the default) for the whole population. The loop
    adds `f`, `violation` and `structure` once the children are evaluated, and leaves out any
    whose evaluation failed; `index` is each one's place in the batch that `vary` returned.
    """

    __slots__ = ("f", "index", "parent", "pool", "structure", "violation", "x")

    def __init__(self, x: ArrayLike, parent: ArrayLike, pool: ArrayLike | None = None) -> None:
        self.x, self.parent = floats(x), ints(parent)
        self.pool = ints(np.full(self.parent.shape, -1) if pool is None else pool)
        if self.x.ndim != 2 or not self.x.shape[:1] == self.parent.shape == self.pool.shape:
            raise ComponentError(
                "offspring need x (k, n), parent (k,) and pool (k,), not "
                f"{self.x.shape}, {self.parent.shape} and {self.pool.shape}"
            )
        self.index = count_to(len(self.x))
        self.f, self.violation = _NO_OBJECTIVES, _NO_VIOLATIONS
        self.structure: Structure | None = None

    def __len__(self) -> int:
        return len(self.x)

    def _take(self, rows: Any) -> Offspring:
        part = Offspring(self.x[rows], self.parent[rows], self.pool[rows])
        part.index = ints(self.index[rows])
        if len(self.f):
            part._evaluated(floats(self.f[rows]), floats(self.violation[rows]), self.structure)
        return part

    def _evaluated(self, f: Floats, violation: Floats, structure: Structure | None) -> Offspring:
        self.f, self.violation, self.structure = f, violation, structure
        return self


def offspring_of(x: Floats, parent: Ints, pool: Ints) -> Offspring:
    """Offspring that share `x` and `pool`, which must be well-formed and never written again."""
    new = Offspring.__new__(Offspring)
    new.x, new.parent, new.pool, new.index = x, ints(parent), pool, count_to(len(x))
    _set_writeable(x, False)
    _set_writeable(pool, False)
    return new._evaluated(_NO_OBJECTIVES, _NO_VIOLATIONS, None)


class Replacements:
    """Ordered pairs: offspring row `child[i]` takes population row `slot[i]`.

    A later pair may displace an earlier one, and a child may take several slots.
    """

    __slots__ = ("child", "slot")

    def __init__(self, slot: ArrayLike, child: ArrayLike) -> None:
        self.slot, self.child = ints(slot), ints(child)
        if self.slot.ndim != 1 or self.slot.shape != self.child.shape:
            raise ComponentError(
                f"slot and child must be equally long, not {self.slot.shape} and {self.child.shape}"
            )

    @staticmethod
    def from_survivors(survivors: ArrayLike) -> Replacements:
        """From the N rows that survive out of the N members followed by the children."""
        rows = ints(survivors)
        if rows.ndim != 1 or (pairs := _vacancies(np.sort(rows))).shape[1] > len(rows):
            raise ComponentError("survivors must be N distinct rows of members, then children")
        return Replacements(pairs[0], pairs[1])

    def __len__(self) -> int:
        return len(self.slot)


@kernel
def within(values: Ints, low: int, high: int) -> bool:
    inside = True
    for i in range(len(values)):
        inside &= (values[i] >= low) & (values[i] < high)
    return inside


@kernel
def _vacancies(survivors: Ints) -> Ints:
    """The slots that sorted survivors leave, over the children among them; too many if invalid."""
    size = len(survivors)
    pairs, member, count = np.empty((2, size + 1), np.int64), 0, 0
    for i in range(size):
        if survivors[i] <= (survivors[i - 1] if i else -1):
            return pairs
    for slot in range(size):
        stays = survivors[member] == slot
        pairs[0, count] = slot
        member, count = member + stays, count + 1 - stays
    for i in range(count):
        pairs[1, i] = survivors[member + i] - size
    return pairs[:, :count]


@kernel
def _sort_by_label(labels: Ints, count: int) -> tuple[Ints, Ints]:
    starts = np.zeros(count + 2, np.int64)
    members = np.empty(len(labels), np.int64)
    for label in labels:
        starts[label + 2] += 1
    for group in range(count):
        starts[group + 2] += starts[group + 1]
    for row in range(len(labels)):
        members[starts[labels[row] + 1]] = row
        starts[labels[row] + 1] += 1
    return members, starts[:-1]


@kernel
def _overwrite(
    x: Floats, f: Floats, violation: Floats, child_x: Floats, child_f: Floats,
    child_violation: Floats, slots: Ints, children: Ints,
) -> bool:  # fmt: skip
    fits = child_x.shape[1] == x.shape[1] and child_f.shape[1] == f.shape[1]
    if not (fits and within(slots, 0, len(x)) and within(children, 0, len(child_f))):
        return False
    for i in range(len(slots)):
        slot, child = slots[i], children[i]
        for j in range(x.shape[1]):
            x[slot, j] = child_x[child, j]
        for j in range(f.shape[1]):
            f[slot, j] = child_f[child, j]
        violation[slot] = child_violation[child]
    return True
