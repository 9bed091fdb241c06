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
    """The `observe` of a wrapper that has none."""

    def __init__(self, wrapper: object, observing: list[Any]) -> None:
        holders = wrappers_without(wrapper, "observe")
        self._records = [put_signer(part, holders) for part in observing if hasattr(part, "vary")]
        self._steps = [part for part in observing if not hasattr(part, "vary")]

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        for step in self._steps:  # such as a mutation, which has a hand in every child
            step.observe(population, replacements, offspring, context)
        for record, places in self._places(offspring).items():
            observe_part(record.part.observe, places, population, replacements, offspring, context)

    def _places(self, offspring: Offspring) -> dict[Record, Ints]:
        """For each part that has made a batch, each child's place in its latest one, or -1."""
        places, lost, unsigned = {}, {}, np.ones(len(offspring), np.bool_)
        for record in self._records:
            batch, record.batch = record.batch, None
            if batch is None:
                continue
            if (numbers := numbers_from(offspring, record)) is None:
                lost[record] = batch
            else:
                places[record] = np.maximum(numbers - (record.children - len(batch)), -1)
                unsigned &= numbers < 0
        if lost:
            places |= zip(lost, places_in(list(lost.values()), offspring, unsigned), strict=True)
        return {record: places[record] for record in self._records if record in places}
