"""Finding the parts of a wrapper, and the hooks that they have."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._core.protocols import METHODS

_NEVER_COMPONENTS = {type(None), bool, int, float, str, np.ndarray}
_METHODS_OF_ROLES = [methods for role, methods in METHODS.items() if role != "problem"]


def parts(component: object) -> list[Any]:
    """The components that `component` holds directly."""
    slots = [name for kind in type(component).__mro__ for name in vars(kind).get("__slots__", ())]
    values = [*getattr(component, "__dict__", {}).values()]
    values += [getattr(component, name, None) for name in slots]
    found = {}
    for value in values:
        if type(value) in _NEVER_COMPONENTS:
            continue
        if isinstance(value, Mapping):
            value = list(value.values())
        for item in value if isinstance(value, list | tuple) else [value]:
            if item is not component and _is_component(item):
                found[id(item)] = item
    return list(found.values())


def find(component: object, hook: str) -> list[Any]:
    """The attribute `hook` of `component` or, if it has none, of the outermost parts that do."""
    return [getattr(owner, hook) for owner in owners(component, hook)]


def diagnostics(component: object) -> dict[str, float]:
    """The numbers that `component` and all its parts report. A repeated name gets a number."""
    found: dict[str, float] = {}
    for numbers, of_wrappers in _reports(component, {}, set()):
        for name, value in numbers.items():
            if of_wrappers.get(name) == value:  # its wrapper has passed it on
                continue
            key, repeat = name, 1
            while key in found:
                repeat += 1
                key = f"{name} ({repeat})"
            found[key] = value
    return found


def rows_follow_weights(selection: object) -> bool:
    """What `selection` says or, if it is silent, whether every selection that it holds does."""
    return _follows(selection, frozenset())


def needs_progress(component: object) -> bool:
    """Whether `component` or any part of it, however deep, asks for `context.progress`."""
    return any(getattr(each, "needs_progress", False) for each in with_parts(component))


def with_parts(component: object) -> list[Any]:
    """`component` and all its parts, however deep, each once and with the outermost first."""
    found = [component]
    for each in found:
        found += [part for part in parts(each) if not any(part is known for known in found)]
    return found


def owners(component: object, hook: str) -> list[Any]:
    """`component` if it has `hook`, or else the outermost of its parts that do."""
    return list(_owners(component, hook, set()))


def _owners(component: object, hook: str, seen: set[int]) -> Iterator[Any]:
    if id(component) not in seen:
        seen.add(id(component))
        if getattr(component, hook, None) is not None:
            yield component
        else:
            for part in parts(component):
                yield from _owners(part, hook, seen)


def _is_component(value: object) -> bool:
    return not isinstance(value, type) and any(
        all(callable(getattr(value, name, None)) for name in names) for names in _METHODS_OF_ROLES
    )


def _reports(
    component: object, above: dict[str, float], seen: set[int]
) -> Iterator[tuple[dict[str, float], dict[str, float]]]:
    """Each component's numbers, with those of the wrappers `above` it."""
    if id(component) not in seen:
        seen.add(id(component))
        own = {str(k): float(v) for k, v in getattr(component, "diagnostics", dict)().items()}
        yield own, above
        for part in parts(component):
            yield from _reports(part, above | own, seen)


def _follows(selection: object, above: frozenset[int]) -> bool:
    if hasattr(selection, "rows_follow_weights"):
        return bool(selection.rows_follow_weights)
    inner = [part for part in parts(selection) if hasattr(part, "select") and id(part) not in above]
    return bool(inner) and all(_follows(part, above | {id(selection)}) for part in inner)
