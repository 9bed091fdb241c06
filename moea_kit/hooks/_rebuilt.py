"""Recognising children that have lost their origin.

A wrapper may make a new `Offspring(x, parent)` from the arrays of its parts' children, where
`take`, `join` and `changed` would have kept their origin. Only their values then say whose
they are.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from .._core.values import Bools, Ints, Offspring


class _Child(NamedTuple):
    x: tuple[float, ...]
    parent: int
    place: int


# What two children must share to be taken for the same, from the surest evidence to the weakest.
_EVIDENCE: list[Callable[[_Child], Hashable]] = [
    lambda child: child,
    lambda child: (child.x, child.parent),  # the wrapper has moved it in the batch
    lambda child: child.x,  # and renumbered its parent
    lambda child: (child.place, child.parent),  # or altered its variables
    lambda child: child.parent,  # and moved it
]


def places_in(batches: list[Offspring], offspring: Offspring, unknown: Bools) -> list[Ints]:
    """For each part's batch, the place in it of each of `offspring`, or -1.

    Only the `unknown` rows are looked for, and no child or place is matched twice.
    """
    children = _children(offspring, offspring.index)
    rows = np.flatnonzero(unknown).tolist()
    unmatched = {
        (part, child.place): child
        for part, batch in enumerate(batches)
        for child in _children(batch, np.arange(len(batch)))
    }
    places = [np.full(len(offspring), -1) for _ in batches]
    for evidence in _EVIDENCE:
        candidates: dict[Hashable, list[tuple[int, int]]] = {}
        for origin, child in unmatched.items():
            candidates.setdefault(evidence(child), []).append(origin)
        left = []
        for row in rows:
            if origins := candidates.get(evidence(children[row])):
                part, place = origins.pop(0)
                places[part][row] = place
                del unmatched[part, place]
            else:
                left.append(row)
        rows = left
    return places


def _children(batch: Offspring, places: Ints) -> list[_Child]:
    columns = map(tuple, batch.x.tolist()), batch.parent.tolist(), places.tolist()
    return [_Child(*values) for values in zip(*columns, strict=True)]
