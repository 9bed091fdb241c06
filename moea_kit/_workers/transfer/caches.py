"""Functions under `lru_cache`, with what they have cached: it may be a model's state."""

import gc
from functools import lru_cache
from typing import Any

from .steps import Reduction

CachedFunction = type(lru_cache(int))
Entry = tuple[tuple[Any, ...], dict[str, Any], Any]  # a call's arguments and keywords; its value


def entries_of(cached: Any) -> list[Entry]:
    """A cache has no public view, but the garbage collector can show its dictionary of keys."""
    held = gc.get_referents(cached)[::-1]  # so that its own parts come before any cached value
    keys = next(each for each in held if type(each) is dict and each is not vars(cached))
    mark = next(each for each in held if type(each) is object)
    calls = [_call_of(key, mark, cached.cache_parameters()["typed"]) for key in keys]
    return [(arguments, keywords, cached(*arguments, **keywords)) for arguments, keywords in calls]


def _call_of(key: Any, mark: object, typed: bool) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """A key is a lone argument, or (*arguments, mark, name, value, ..., *types)."""
    if type(key) is not tuple:
        return (key,), {}
    count = next((k for k, item in enumerate(key) if item is mark), None)
    if count is None:
        return key[: len(key) // 2] if typed else key, {}
    pairs = key[count + 1 :]
    if typed:
        pairs = pairs[: 2 * (len(pairs) - count) // 3]
    return key[:count], dict(zip(pairs[::2], pairs[1::2], strict=True))


def reduce_cached(cached: Any, entries: list[Entry]) -> Reduction:
    """The copy is filled by making each call again, with its value put in `handed` beforehand."""
    handed: list[Any] = []
    made = _cached, (cached.__wrapped__, cached.cache_parameters(), handed)
    return *made, (vars(cached), entries, handed), None, None, _fill


def _cached(function: Any, parameters: dict[str, Any], handed: list[Any]) -> Any:
    def call(*arguments: Any, **keywords: Any) -> Any:
        return handed.pop() if handed else function(*arguments, **keywords)

    return lru_cache(**parameters)(call)


def _fill(cached: Any, state: tuple[dict[str, Any], list[Entry], list[Any]]) -> None:
    attributes, entries, handed = state
    vars(cached).update(attributes)
    for arguments, keywords, value in entries:
        handed.append(value)
        cached(*arguments, **keywords)
        handed.clear()
