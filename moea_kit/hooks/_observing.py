"""Telling each part of a wrapper what became of its own children."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from .._core.values import Context, Ints, Offspring, Population, Replacements, numbers_from
from ._finding import owners, wrappers_without
from ._rebuilt import places_in
from ._signing import Record, Signer, put_signer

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
        return observing[0].observe  # type: ignore[no-any-return]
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


def with_signers(setting: Any) -> Any:
    """A setting for a new wrapper that has no `observe`, with a signer for each part that has.

    The wrapper may then keep its parts anywhere, such as in an iterator, where `observer` would not
    find them to put their signers in.
    """
    if isinstance(setting, list):
        return [with_signers(item) for item in setting]
    observes = hasattr(setting, "vary") and getattr(setting, "observe", None) is not None
    return Signer(Record(setting)) if observes and not isinstance(setting, type) else setting


def copy_with_signers(component: Any) -> Any:
    """A deep copy. If it is a wrapper with no `observe`, it is as `with_signers` would make it."""
    copies: dict[int, Any] = {}
    for part in owners(component, "observe"):
        if part is not component:
            copies[id(part)] = with_signers(copy.deepcopy(part, copies))
    return copy.deepcopy(component, copies)


class _Parts:
    """The `observe` of a wrapper that has none. A part that makes no children is told of all."""

    def __init__(self, wrapper: object, observing: list[Any]) -> None:
        holders = wrappers_without(wrapper, "observe")
        self._alone = len(observing) == 1
        self._parts = [
            put_signer(part, holders) if hasattr(part, "vary") else part for part in observing
        ]

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        for part in self._parts:
            if type(part) is not Signer:
                part.observe(population, replacements, offspring, context)
            elif (places := self._places(part, offspring)) is not None:
                observe_part(part.observe, places, population, replacements, offspring, context)

    def _places(self, signer: Signer, offspring: Offspring) -> Ints | None:
        """Each child's place in the part's latest batch, or -1. None if it has made no batch."""
        record = signer.moea_kit_record
        batch, record.batch = record.batch, None
        if batch is None:
            return None
        numbers = numbers_from(offspring, record)
        if numbers is not None:
            return np.maximum(numbers - (record.children - len(batch)), -1)
        places = places_in(batch, offspring, self._alone)
        for other in self._parts:  # what another part has signed is not this one's
            if type(other) is Signer:
                numbers = numbers_from(offspring, other.moea_kit_record)
                places = places if numbers is None else np.where(numbers < 0, places, -1)
        return places
