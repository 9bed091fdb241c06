"""What a selection decides."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import Data, Ints, frozen, ints, row_data, set_writeable
from .indices import vacancies, within


class Replacements:
    """Ordered pairs: offspring row `child[i]` takes population row `slot[i]`.

    A later pair may displace an earlier one, and a child may take several slots.

    Attributes:
        slot, child: the pairs. A slot is a row of the new population.
        data: named arrays with an entry for each row of the new population, which join its `data`.
        resized: whether members change their rows, as they do when the population changes its size.
    """

    __slots__ = ("_members", "_survivors", "child", "data", "slot")

    def __init__(
        self, slot: ArrayLike, child: ArrayLike, *, data: Mapping[str, ArrayLike] | None = None
    ) -> None:
        self.slot, self.child = ints(slot), ints(child)
        if self.slot.ndim != 1 or self.slot.shape != self.child.shape:
            raise ComponentError(
                f"slot and child must be equally long, not {self.slot.shape} and {self.child.shape}"
            )
        self.data: Data = {name: frozen(np.array(v)) for name, v in (data or {}).items()}
        self._members: int | None = None
        self._survivors: Ints | None = None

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
        if rows.ndim != 1 or (pairs := vacancies(rows := np.sort(rows))).shape[1] > len(rows):
            raise ComponentError("survivors must be N distinct rows of members, then children")
        if members is None or members == len(rows):
            new = replacements_of(pairs, pairs.shape[1])
        else:
            new = Replacements.from_rows(rows, members)
        new._members = members = len(rows) if members is None else members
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
        self._check_size(members)
        if self._survivors is not None:
            return self._survivors
        if not within(self.slot, 0, members) or not within(self.child, 0, 2**62):
            raise ComponentError(f"replacements need slots in 0..{members - 1}, not {self.slot}")
        rows = np.arange(members)
        rows[self.slot] = members + self.child  # NumPy lets the last of a repeated index stand
        return frozen(rows)

    def _check_size(self, members: int) -> None:
        if self._members not in (None, members):
            raise ComponentError(
                f"from_survivors was given {self._members} rows for a population of {members}; to "
                "keep fewer, pass len(population) as its second argument"
            )


_NO_ROWS = ints([])


def replacements_of(pairs: Ints, count: int) -> Replacements:
    """From the first `count` columns of a kernel's slots, over its children."""
    new = Replacements.__new__(Replacements)
    new.data, new._members, new._survivors = {}, None, None
    if count:
        own = pairs[:, :count].copy()
        set_writeable(own, False)
        new.slot, new.child = own[0], own[1]
    else:
        new.slot = new.child = _NO_ROWS
    return new
