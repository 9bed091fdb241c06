"""Recognising children that have lost their origin.

A wrapper may make a new `Offspring(x, parent)` from the arrays of its parts' children, where
`take`, `join` and `changed` would have kept their origin. Only their values then say whose
they are.
"""

import numpy as np

from .._core.values import Floats, Ints, Offspring


def places_in(batch: Offspring, offspring: Offspring, alone: bool) -> Ints:
    """Each child's place in one part's `batch`, or -1. If `alone`, no other part observes.

    Children are known by their variables or, if those were altered, by their parents.
    """
    index, parent = offspring.index, offspring.parent
    places = _matches(
        np.column_stack([batch.x, batch.parent]), np.column_stack([offspring.x, parent])
    )
    if (places < 0).all():  # the wrapper may have renumbered the parents
        places = _matches(batch.x, offspring.x)
    in_order = index.max(initial=0) < len(batch) and (batch.parent[index] == parent).all()
    if in_order and (alone or (places < 0).all() or (places == index).any()):
        return index
    for row in np.flatnonzero(places < 0):
        siblings = np.setdiff1d(np.flatnonzero(batch.parent == parent[row]), places)
        if len(siblings):
            places[row] = siblings[0]
    return places


def _matches(known: Floats, rows: Floats) -> Ints:
    """Each row's place in `known`, or -1. No place is given twice."""
    free: dict[tuple[float, ...], list[int]] = {}
    for place, row in enumerate(known.tolist()):
        free.setdefault(tuple(row), []).append(place)
    places = np.full(len(rows), -1)
    for i, row in enumerate(rows.tolist()):
        if equals := free.get(tuple(row)):
            places[i] = equals.pop(0)
    return places
