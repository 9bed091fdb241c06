"""What a learner knows of the population's shape."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError
from .arrays import Ints, frozen, ints
from .kernels import sort_by_label, within


class Structure:
    """Groups of population rows.

    Attributes:
        groups: the rows of each group. Groups may overlap.
        home: for each row, the number of its own group.
    """

    __slots__ = ("_checked", "_members", "_starts", "home")

    def __init__(self, groups: Sequence[Any] | Ints, home: ArrayLike) -> None:
        if isinstance(groups, np.ndarray) and groups.ndim == 2:  # equally large groups
            members, sizes = ints(groups.ravel()), [groups.shape[1]] * len(groups)
        else:
            parts = [ints(group) for group in groups]
            sizes = [len(part) if part.ndim == 1 else 0 for part in parts]
            members = ints(np.concatenate([part.ravel() for part in parts] or [np.zeros(0, int)]))
        if not sizes or 0 in sizes:
            raise ComponentError("a structure needs at least one group, each a non-empty row list")
        self._members, self._starts = members, ints(np.cumsum([0, *sizes]))
        self.home = self._checked = ints(home)
        if self.home.ndim != 1 or not within(self.home, 0, len(groups)):
            raise ComponentError(f"home must give each row a group in 0..{len(groups) - 1}")
        if not within(self._members, 0, len(self.home)):
            raise ComponentError(f"groups must hold rows in 0..{len(self.home) - 1}")

    @staticmethod
    def from_labels(labels: ArrayLike) -> Structure:
        """The partition in which rows with equal labels share a group."""
        if np.ndim(labels) != 1 or not np.size(labels):
            raise ComponentError(f"labels must have shape (N,), not {np.shape(labels)}")
        names, home = np.unique(labels, return_inverse=True)
        return partition(home, len(names))

    def __len__(self) -> int:
        return len(self._starts) - 1

    @property
    def groups(self) -> list[Ints]:
        """The rows of each group."""
        return np.split(self._members, self._starts[1:-1])

    @property
    def packed(self) -> tuple[Ints, Ints]:
        """The groups as two arrays, for a kernel: group k is `rows[starts[k]:starts[k + 1]]`."""
        if self.home is not self._checked:  # it was assigned to
            self.home = self._checked = Structure(self.groups, self.home).home
        elif self.home.flags.writeable:  # a deep copy, which may have been written to
            Structure(self.groups, self.home)
        return self._members, self._starts


def partition(labels: ArrayLike, count: int) -> Structure:
    """`Structure.from_labels` for labels known to use every number below `count`."""
    new = Structure.__new__(Structure)
    new.home = new._checked = ints(labels)
    members, starts = np.empty(len(new.home), np.int64), np.zeros(count + 1, np.int64)
    sort_by_label(members, starts, new.home)
    new._members, new._starts = frozen(members), frozen(starts)
    return new


@lru_cache(maxsize=16)
def single_group(size: int) -> Structure:
    return Structure([np.arange(size)], np.zeros(size, np.int64))
