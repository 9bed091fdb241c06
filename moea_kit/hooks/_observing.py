"""Telling each part of a wrapper what became of its own children."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._core.values import (
    Context,
    Ints,
    Maker,
    Offspring,
    Population,
    Replacements,
    maker_of,
    places_from,
)
from ._finding import owners
from ._rebuilt import places_in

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
    return _Parts(observing).observe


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

    def __init__(self, observing: list[Any]) -> None:
        variations = [part for part in observing if hasattr(part, "vary")]
        self._steps = [part for part in observing if not hasattr(part, "vary")]
        self._makers = [maker_of(part) for part in variations]
        for part in variations:
            if not _has_vary_method(part):
                object.__setattr__(part, "vary", partial(vary, part, part.vary))

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        for step in self._steps:  # such as a mutation, which has a hand in every child
            step.observe(population, replacements, offspring, context)
        for maker, places in self._places(offspring).items():
            observe = maker.variation.observe
            observe_part(observe, places, population, replacements, offspring, context)

    def _places(self, offspring: Offspring) -> dict[Maker, Ints]:
        """For each part that has made a batch, each child's place in its latest one, or -1."""
        places, lost, unknown = {}, {}, np.ones(len(offspring), np.bool_)
        for maker in self._makers:
            if (known := places_from(offspring, maker)) is not None:
                places[maker] = known
                unknown &= known < 0
            elif maker.batch is not None:
                lost[maker] = maker.batch
            maker.batch = None
        if lost:
            places |= zip(lost, places_in(list(lost.values()), offspring, unknown), strict=True)
        return {maker: places[maker] for maker in self._makers if maker in places}


def _has_vary_method(part: Any) -> bool:
    """Whether a call of its `vary` shows on the stack under that name, with the part as `self`."""
    code = getattr(inspect.unwrap(part.vary), "__code__", None)
    is_bound = getattr(part.vary, "__self__", None) is part
    return is_bound and code is not None and code.co_name == "vary" and code.co_argcount > 0


def vary(part: Any, function: Callable[..., Offspring], /, *arguments: Any, **named: Any) -> Any:
    """Makes such a method of any other `function`, such as a closure."""
    return function(*arguments, **named)
