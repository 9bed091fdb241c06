"""Telling each part of a wrapper what became of its own children."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core.values import Context, Ints, Offspring, Population, Replacements
from ._finding import owners, parts
from ._legacy_matching import match_by_value
from ._notes import recalled
from ._origins import Call, marked_vary

Observe = Callable[[Population, Replacements, Offspring, Context], None]


def observer(variation: object) -> Observe | None:
    """What to call after each selection so that `variation` and its parts adapt, if any does.

    Ask once, before the first call of `vary`. Each part of a wrapper that has no `observe` is
    told of the children that the part itself made.
    """
    observing = owners(variation, "observe")
    if not observing:
        return None
    if getattr(variation, "observe", None) is not None:
        own: Observe = observing[0].observe
        return own
    return _Parts(variation, observing).observe


def observe_part(
    observe: Observe,
    places: np.ndarray,
    population: Population,
    replacements: Replacements,
    offspring: Offspring,
    context: Context,
) -> None:
    """Call a part's `observe` with its own children only.

    `places` gives each row of `offspring` its place in the part's own batch, or -1.
    """
    own = places >= 0
    if own.any():
        own_pairs = own[replacements.child]
        child = (own.cumsum() - 1)[replacements.child[own_pairs]]
        children = offspring.take(own).changed(index=places[own])
        observe(population, Replacements(replacements.slot[own_pairs], child), children, context)


class _Parts:
    """The `observe` of a wrapper that has none."""

    def __init__(self, wrapper: object, observing: list[Any]) -> None:
        self._parts = [(part, marked_vary(part)) for part in observing]
        self._has_unmarked_parts = any(
            hasattr(part, "vary") and not owners(part, "observe") for part in parts(wrapper)
        )

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        step = (population, replacements, offspring, context)
        indices = iter(self._indices(offspring))
        for part, vary in self._parts:
            if vary is None:  # such as a mutation, which has a hand in every child
                part.observe(*step)
                continue
            calls, vary.calls = vary.calls, []
            for call in calls:
                with recalled(vary.components, call.notes, calls[-1].notes):
                    observe_part(part.observe, next(indices), *step)

    def _indices(self, offspring: Offspring) -> list[Ints]:
        """For each call of each part in turn, each child's index in that batch, or -1."""
        calls: list[Call] = [call for _, vary in self._parts if vary for call in vary.calls]
        marked = [call.indices(offspring) for call in calls]
        indices = [np.full(len(offspring), -1) if known is None else known for known in marked]
        if calls and np.max(indices, axis=0).min(initial=0) < 0:
            match_by_value(calls, indices, offspring, self._has_unmarked_parts)
        return indices
