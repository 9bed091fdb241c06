"""What a component may do beyond its protocol, and how that is found through any wrapper.

| Hook | Meaning |
|---|---|
| `observe(population, replacements, offspring, context)` | A variation adapts to each selection |
| `observe_start(evaluated, context)` | A variation sees every starting point, even beyond N |
| `diagnostics()` | A dictionary of numbers, for the history and the report |
| `supply_result(population)` | The `Population` from which the result is taken |
| `rows_follow_weights = True` | A selection keeps the point for weight i in row i |
| `row_weights` | Those weights (N, m), if they are not `pareto.weights(N, m)` |
| `needs_rows_to_follow_weights = True` | A learner is of no use otherwise |

A wrapper is a component that holds others in its attributes, directly or in a list or dictionary.
If it lacks a hook, those of the components that it holds are used. If it has its own `observe`,
it passes the call on through `observer`.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ._core.protocols import METHODS
from ._core.values import Context, Offspring, Population, Replacements

__all__ = ["diagnostics", "find", "observe_part", "observer", "parts", "rows_follow_weights"]

Observe = Callable[[Population, Replacements, Offspring, Context], None]

_NEVER_COMPONENTS = {type(None), bool, int, float, str, np.ndarray}
_SIGNS = [methods for role, methods in METHODS.items() if role != "problem"]


def parts(component: object) -> list[Any]:
    """The components that `component` holds directly."""
    names = [name for kind in type(component).__mro__ for name in vars(kind).get("__slots__", ())]
    values = [*getattr(component, "__dict__", {}).values()]
    values += [getattr(component, name, None) for name in names]
    found = {}
    for value in values:
        if type(value) in _NEVER_COMPONENTS:
            continue
        items = value.values() if isinstance(value, Mapping) else value
        for item in items if isinstance(value, Mapping | list | tuple) else [value]:
            if item is not component and not isinstance(item, type) and _is_component(item):
                found[id(item)] = item
    return list(found.values())


def find(component: object, hook: str) -> list[Any]:
    """The attribute `hook` of `component` or, if it has none, of the outermost parts that do."""
    return [getattr(owner, hook) for owner in _owners(component, hook, set())]


def diagnostics(component: object) -> dict[str, float]:
    """The numbers that `component` and all its parts report. A repeated name gets a number."""
    found: dict[str, float] = {}
    for owner, above in _reporters(component, {}, set()):
        for name, value in owner.items():
            if above.get(name) != value:  # or else its wrapper has passed it on
                again = (f"{name} ({k})" for k in range(2, len(found) + 3))
                found[next(key for key in (name, *again) if key not in found)] = value
    return found


def rows_follow_weights(selection: object) -> bool:
    """What `selection` says or, if it is silent, whether every selection that it holds does."""
    return _follows(selection, frozenset())


def observer(variation: object) -> Observe | None:
    """What to call after each selection so that `variation` and its parts adapt, if any does.

    Ask once, before the first call of `vary`. Each part of a wrapper that has no `observe` is
    told of the children that the part itself made.
    """
    owners = list(_owners(variation, "observe", set()))
    if not owners or owners[0] is variation:
        return owners[0].observe if owners else None
    relays = [_Relay(owner) for owner in owners]

    def observe(*step: Any) -> None:
        for relay in relays:
            relay.observe(len(relays) == 1, *step)

    return observe


def observe_part(
    observe: Observe, places: np.ndarray, population: Population, replacements: Replacements,
    offspring: Offspring, context: Context,
) -> None:  # fmt: skip
    """Call a part's `observe` with its own children only.

    `places` gives each row of `offspring` its place in the part's own batch, or -1.
    """
    if (own := places >= 0).any():
        theirs = own[replacements.child]
        child = (own.cumsum() - 1)[replacements.child[theirs]]
        children = offspring.take(own).changed(index=places[own])
        observe(population, Replacements(replacements.slot[theirs], child), children, context)


class _Relay:
    """Notes what a wrapped variation makes, so as to know its children when they come back."""

    def __init__(self, part: Any) -> None:
        self._part, self._vary = part, getattr(part, "vary", None)
        self._made: Offspring | None = None
        self._watching = False
        with suppress(AttributeError):  # it has __slots__
            if self._vary is not None:
                object.__setattr__(part, "vary", self._noted)
                self._watching = True

    def _noted(self, *arguments: Any, **named: Any) -> Any:
        assert self._vary is not None
        self._made = self._vary(*arguments, **named)
        return self._made

    def observe(
        self, alone: bool, population: Population, replacements: Replacements,
        offspring: Offspring, context: Context,
    ) -> None:  # fmt: skip
        made, self._made, step = self._made, None, (population, replacements, offspring, context)
        if not self._watching:
            self._part.observe(*step)
        elif made is not None:
            observe_part(self._part.observe, _places(made, offspring, alone), *step)


def _places(made: Offspring, offspring: Offspring, alone: bool) -> np.ndarray:
    """Children are known by their values or, if those were altered since, by their parents."""
    index, parent = offspring.index, offspring.parent
    places = _matches(
        np.column_stack([made.x, made.parent]), np.column_stack([offspring.x, parent])
    )
    if (places < 0).all():  # a wrapper may have renumbered the parents
        places = _matches(made.x, offspring.x)
    in_order = index.max(initial=0) < len(made) and (made.parent[index] == parent).all()
    if in_order and (alone or (places < 0).all() or (places == index).any()):
        return index
    for row in np.flatnonzero(places < 0):
        fitting = np.setdiff1d(np.flatnonzero(made.parent == parent[row]), places)
        places[row] = fitting[0] if len(fitting) else -1
    return places


def _matches(known: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Each row's place in `known`, or -1. No place is given twice."""
    places: dict[bytes, list[int]] = {}
    for place, row in enumerate(known):
        places.setdefault(row.tobytes(), []).append(place)
    return np.array([(places.get(row.tobytes()) or [-1]).pop(0) for row in rows], np.int64)


def _is_component(value: object) -> bool:
    return any(all(callable(getattr(value, name, None)) for name in names) for names in _SIGNS)


def _owners(component: object, hook: str, seen: set[int]) -> Iterator[Any]:
    if id(component) not in seen:
        seen.add(id(component))
        if getattr(component, hook, None) is not None:
            yield component
        else:
            for part in parts(component):
                yield from _owners(part, hook, seen)


def _reporters(
    component: object, above: dict[str, float], seen: set[int]
) -> Iterator[tuple[dict[str, float], dict[str, float]]]:
    if id(component) not in seen:
        seen.add(id(component))
        own = {str(k): float(v) for k, v in getattr(component, "diagnostics", dict)().items()}
        yield own, above
        for part in parts(component):
            yield from _reporters(part, above | own, seen)


def _follows(selection: object, above: frozenset[int]) -> bool:
    if hasattr(selection, "rows_follow_weights"):
        return bool(selection.rows_follow_weights)
    inner = [part for part in parts(selection) if hasattr(part, "select") and id(part) not in above]
    return bool(inner) and all(_follows(part, above | {id(selection)}) for part in inner)
