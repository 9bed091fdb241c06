"""What a selection decides."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import Data, Ints, frozen, ints, row_data, set_writeable
from .kernels import ascending, fill_gaps, within

_NO_ROWS = ints([])


class Replacements:
    """Ordered pairs: offspring row `child[i]` takes population row `slot[i]`.

    A later pair may displace an earlier one, and a child may take several slots.

    Attributes:
        slot, child: the pairs. A slot is a row of the new population.
        data: named arrays with an entry for each row of the new population, which join its `data`.
        resized: whether members change their rows, as they do when the population changes its size.
    """

    __slots__ = ("_checked", "_members", "_survivors", "child", "data", "slot")

    def __init__(
        self, slot: ArrayLike, child: ArrayLike, *, data: Mapping[str, ArrayLike] | None = None
    ) -> None:
        self.slot, self.child = ints(slot), ints(child)
        if self.slot.ndim != 1 or self.slot.shape != self.child.shape:
            raise ComponentError(
                f"slot and child must be equally long, not {self.slot.shape} and {self.child.shape}"
            )
        self.data: Data = {name: frozen(np.array(v)) for name, v in (data or {}).items()}
        self._members: int | None = None  # the size of population that they are for, if known
        self._survivors: Ints | None = None  # only if members change their rows
        self._checked: tuple[Any, Any, Any] = self.slot, self.child, None  # see `check_pairs`

    @staticmethod
    def from_survivors(
        survivors: ArrayLike,
        members: int | None = None,
        *,
        data: Mapping[str, ArrayLike] | None = None,
    ) -> Replacements:
        """From the distinct rows that survive, out of the members followed by the children.

        Args:
            survivors: as many rows as there are members, unless `members` is given.
            members: the present size of the population. With it, any number of rows from 1 to
                `context.size` may survive.
            data: named arrays, such as a fitness, with an entry for each member and each child.
        """
        rows = ints(survivors)
        if rows.ndim == 1:
            set_writeable(rows, True)  # it is a copy
            rows.sort()
            set_writeable(rows, False)
        if rows.ndim != 1 or not ascending(rows):
            raise ComponentError("survivors must be N distinct rows of members, then children")
        members = len(rows) if members is None else members
        new = _filling_gaps(rows) if members == len(rows) else Replacements.from_rows(rows, members)
        for name, values in (data or {}).items():
            if np.ndim(values) == 0 or np.shape(values)[0] <= rows.max(initial=0):
                raise ComponentError(f"data {name!r} needs an entry for each member and child")
            new.data |= row_data({name: np.asarray(values)[new.survivors(members)]}, len(rows))
        return new

    @staticmethod
    def from_rows(
        rows: ArrayLike, members: int, *, data: Mapping[str, ArrayLike] | None = None
    ) -> Replacements:
        """The reverse of `survivors`, for a wrapper that has combined several decisions.

        Args:
            rows: each row of the new population, as a row of the members, then the children.
            members: the present size of the population.
            data: named arrays with an entry for each row of the new population.
        """
        origin = ints(rows)
        if origin.ndim != 1 or not within(origin, 0, 2**62):
            raise ComponentError(f"rows must list members and children, not {rows!r:.80}")
        slots = np.flatnonzero(origin >= members)
        new = Replacements(slots, origin[slots] - members, data=data)
        moved = (origin < members) & (origin != np.arange(len(origin)))
        new._members = members
        new._survivors = origin if len(origin) != members or moved.any() else None
        return new

    def __len__(self) -> int:
        return len(self.slot)

    @property
    def resized(self) -> bool:
        return self._survivors is not None

    def survivors(self, members: int) -> Ints:
        """Each row of the new population, as a row of the `members` followed by the children."""
        _check_size(self, members)
        if self._survivors is not None:
            return self._survivors
        slot, child = ints(self.slot), ints(self.child)
        if not within(slot, 0, members) or not within(child, 0, 2**62):
            raise ComponentError(f"replacements need slots in 0..{members - 1}, not {slot}")
        rows = np.arange(members)
        rows[slot] = members + child  # NumPy lets the last of a repeated index stand
        return frozen(rows)


def check_pairs(replacements: Replacements, members: int, children: int) -> None:
    """Refuse replacements that do not fit so many members and children.

    `_checked` holds the arrays that they were made with, and the sizes for which those last passed.
    While they are read-only they are not scanned again. Arrays that a user assigned always are.
    """
    slot, child, sizes = replacements._checked
    own = slot is replacements.slot and child is replacements.child
    unaltered = own and not (slot.flags.writeable or child.flags.writeable)
    if unaltered and sizes == (members, children):
        return
    if not unaltered:
        replacements._checked = None, None, None
        slot, child = np.asarray(replacements.slot), np.asarray(replacements.child)
        replacements.slot, replacements.child = slot, child
    _check_size(replacements, members)
    slots = members if replacements._survivors is None else len(replacements._survivors)
    if len(slot) != len(child) or not (within(slot, 0, slots) and within(child, 0, children)):
        raise ComponentError(
            f"replacements need slots in 0..{slots - 1} and evaluated children in "
            f"0..{children - 1}, not slots {slot} and children {child}"
        )
    if unaltered:
        replacements._checked = slot, child, (members, children)


def replacements_of(pairs: Ints, count: int, sizes: tuple[int, int] | None) -> Replacements:
    """From the slots `pairs[0, :count]` and the children `pairs[1, :count]`, without a copy.

    `sizes` are the numbers of members and children that they are known to fit, if any.
    """
    slot = child = _NO_ROWS
    if count:
        set_writeable(pairs, False)
        slot, child = pairs[0, :count], pairs[1, :count]
    new = object.__new__(Replacements)
    new.slot, new.child, new.data, new._members, new._survivors = slot, child, {}, None, None
    new._checked = slot, child, sizes
    return new


def _filling_gaps(survivors: Ints) -> Replacements:
    """The members among N sorted survivors keep their rows, and the children take the rest."""
    size = len(survivors)
    pairs = np.empty((2, size), np.int64)
    new = replacements_of(pairs, fill_gaps(pairs, survivors), sizes=None)
    new._members = size
    return new


def _check_size(replacements: Replacements, members: int) -> None:
    if replacements._members not in (None, members):
        raise ComponentError(
            f"from_survivors was given {replacements._members} rows for a population of {members}; "
            "to keep fewer, pass len(population) as its second argument"
        )
