"""Finding the parts of a wrapper, and the hooks that they have."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .._core.errors import ComponentError
from .._core.protocols import METHODS

_NEVER_COMPONENTS = {type(None), bool, int, float, str, bytes, np.ndarray, np.float64, np.int64}
_SEQUENCES = (list, tuple, deque)
_METHODS_OF_ROLES = [methods for role, methods in METHODS.items() if role != "problem"]


def parts(component: object) -> list[Any]:
    """The components in the attributes of `component`, or in any nest of containers there."""
    slots = [name for kind in type(component).__mro__ for name in vars(kind).get("__slots__", ())]
    values = [*getattr(component, "__dict__", {}).values()]
    values += [getattr(component, name, None) for name in slots]
    found, seen, waiting = [], {id(component): component}, values[::-1]
    while waiting:
        value = waiting.pop()
        if type(value) in _NEVER_COMPONENTS or id(value) in seen:
            continue
        seen[id(value)] = value  # which keeps its id from being used again
        if type(value) not in _SEQUENCES and _is_component(value):
            found.append(value)
        elif isinstance(value, Mapping):
            waiting += reversed([*value, *value.values()])
        elif isinstance(value, _SEQUENCES):
            waiting += reversed(value)
    return found


def find(component: object, hook: str) -> list[Any]:
    """The attribute `hook` of `component` or, if it has none, of the outermost parts that do."""
    return [getattr(owner, hook) for owner in owners(component, hook)]


def diagnostics(component: object) -> dict[str, float]:
    """The numbers that `component` and all its parts report. A repeated name gets a number."""
    return diagnostics_of([component])


def diagnostics_of(components: Sequence[object]) -> dict[str, float]:
    found: dict[str, float] = {}
    seen: set[int] = set()
    for numbers, of_wrappers in (each for one in components for each in _reports(one, {}, seen)):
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


def method_of(component: object, hook: str) -> Callable[..., Any] | None:
    """The component's own method `hook`, if it has one."""
    method = getattr(component, hook, None)
    if method is not None and not callable(method):
        raise ComponentError(
            f"{type(component).__name__}.{hook} is a {type(method).__name__}, but `{hook}` is the "
            "name of a hook, which is called; make it a method, or give the attribute another name"
        )
    return method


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
        own = _own_diagnostics(component)
        yield own, above
        for part in parts(component):
            yield from _reports(part, above | own, seen)


def _own_diagnostics(component: object) -> dict[str, float]:
    numbers: Any = (method_of(component, "diagnostics") or dict)()
    try:
        return {str(name): float(value) for name, value in numbers.items()}
    except (AttributeError, TypeError, ValueError):
        raise ComponentError(
            f"{type(component).__name__}.diagnostics returned {numbers!r:.60}; return a "
            "dictionary with one number under each name"
        ) from None


def _follows(selection: object, above: frozenset[int]) -> bool:
    if hasattr(selection, "rows_follow_weights"):
        return bool(selection.rows_follow_weights)
    inner = [part for part in parts(selection) if hasattr(part, "select") and id(part) not in above]
    return bool(inner) and all(_follows(part, above | {id(selection)}) for part in inner)
