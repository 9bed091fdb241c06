"""Kept only for released programs: recognising children by their values.

A wrapper may make a new `Offspring(x, parent)` from the arrays of its parts' children, where
`take`, `join` and `changed` would have kept their origin. Only their values then say whose they
are. Nothing else calls on this, and new code should keep the origin.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from .._core.values import Ints, Offspring
from ._origins import Call


class _Child(NamedTuple):
    x: tuple[float, ...]
    parent: int
    place: int  # in its batch


Key = Callable[[_Child], Hashable]

# Two children count as the same if they have the same key. The surest keys come first.
_BY_VARIABLES: list[Key] = [
    lambda child: child,
    lambda child: (child.x, child.parent),  # the wrapper has moved it in the batch
    lambda child: child.x,  # and renumbered its parent
]
_BY_PARENT: list[Key] = [
    lambda child: (child.place, child.parent),  # the wrapper has altered its variables
    lambda child: child.parent,  # and moved it
]


def match_by_value(
    calls: list[Call], indices: list[Ints], offspring: Offspring, has_unmarked_parts: bool
) -> None:
    """Give each child that no call has claimed its index in one call's `indices`, if it has one."""
    latest = {call.operator: k for k, call in enumerate(calls)}.values()
    latest_first = [*latest, *(k for k in reversed(range(len(calls))) if k not in latest)]
    # Beside children that kept their marks, the others are probably another part's.
    doubtful = [has_unmarked_parts and call.indices(offspring) is not None for call in calls]
    for key in (*_BY_VARIABLES, *_BY_PARENT):
        for k in latest_first:
            unclaimed = np.flatnonzero(np.max(indices, axis=0) < 0)
            if len(unclaimed) and not (key in _BY_PARENT and doubtful[k]):
                _match(key, calls[k].batch, indices[k], offspring, unclaimed)


def _match(key: Key, batch: Offspring, indices: Ints, offspring: Offspring, rows: Ints) -> None:
    """Look for these `rows` of `offspring` in a part's `batch`, and enter them in `indices`.

    `indices` has each child's index in `batch`, or -1. No index is given twice.
    """
    free: dict[Hashable, list[int]] = {}
    for index in np.setdiff1d(np.arange(len(batch)), indices).tolist():
        free.setdefault(key(_child(batch, index, index)), []).append(index)
    if not free:
        return
    for row in rows.tolist():
        if found := free.get(key(_child(offspring, row, offspring.index[row]))):
            indices[row] = found.pop(0)


def _child(batch: Offspring, row: int, place: int) -> _Child:
    return _Child(tuple(batch.x[row].tolist()), batch.parent[row], place)
