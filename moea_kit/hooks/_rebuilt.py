"""Recognising children that have lost their origin.

A wrapper may make a new `Offspring(x, parent)` from the arrays of its parts' children, where
`take`, `join` and `changed` would have kept their origin. Only their values then say whose they
are.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from .._core.values import Ints, Offspring


class _Child(NamedTuple):
    x: tuple[float, ...]
    parent: int
    place: int  # in its batch


Key = Callable[[_Child], Hashable]

# Two children count as the same if they have the same key. The surest keys come first.
BY_VARIABLES: list[Key] = [
    lambda child: child,
    lambda child: (child.x, child.parent),  # the wrapper has moved it in the batch
    lambda child: child.x,  # and renumbered its parent
]
BY_PARENT: list[Key] = [
    lambda child: (child.place, child.parent),  # the wrapper has altered its variables
    lambda child: child.parent,  # and moved it
]


def match(key: Key, batch: Offspring, indices: Ints, offspring: Offspring, rows: Ints) -> None:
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
