"""Giving a part's children their origin, when neither it nor its wrapper knows of that.

A wrapper with no `observe` calls its parts out of the loop's sight, and `Offspring(x, parent)` does
not say who made it. Only the return from a part's `vary` shows which children are its own, and in
what order, so that is where they are marked.
"""

import inspect
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._core.values import Ints, Offspring, mark, origins
from ._finding import with_parts
from ._notes import Notes, notes_of


class Call(NamedTuple):
    """One batch of a part's. Its children are numbered from `first`."""

    batch: Offspring
    operator: int
    first: int
    notes: Notes

    def indices(self, offspring: Offspring) -> Ints | None:
        """Each child's index in `batch`, or -1. None if no marked child has reached `offspring`."""
        if (numbers := origins(offspring, self.operator)) is None:
            return None
        index = numbers - self.first
        return np.where((index >= 0) & (index < len(self.batch)), index, -1)


class MarkedVary:
    """Takes the place of one part's `vary`, and numbers all the children that it returns."""

    def __init__(self, vary: Callable[..., Any], components: list[Any]) -> None:
        # A bound method would be pickled by its name, which is about to mean this object.
        self._vary = partial(vary.__func__, vary.__self__) if inspect.ismethod(vary) else vary
        self._operator = uuid.uuid4().int
        self._children = 0
        self.components = components  # the part, and its own parts
        self.calls: list[Call] = []  # until they have been observed

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        batch = self._vary(*arguments, **named)
        if isinstance(batch, Offspring):  # or else the loop will say what is wrong
            first, self._children = self._children, self._children + len(batch)
            mark(batch, self._operator, np.arange(first, self._children))
            self.calls.append(Call(batch, self._operator, first, notes_of(self.components)))
        return batch


def marked_vary(part: Any) -> MarkedVary | None:
    """From now on the part's children carry their origin. None if it has no `vary` to replace."""
    vary = getattr(part, "vary", None)
    if vary is None or isinstance(vary, MarkedVary):
        return vary
    try:
        object.__setattr__(part, "vary", marked := MarkedVary(vary, with_parts(part)))
    except AttributeError:  # it has __slots__
        return None
    return marked
