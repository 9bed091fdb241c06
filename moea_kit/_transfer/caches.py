"""Functions under `functools.lru_cache`, with what they have cached: it may be a model's state."""

import gc
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from .definitions import Reduction

CachedFunction = type(lru_cache(int))
Entry = tuple[tuple[Any, ...], dict[str, Any], Any]  # arguments, keywords, and the value


def reduce_cached(cached: Any, entries: Any) -> Reduction:
    """`entries` stands for `entries_of(cached)`, or for none of them."""
    arguments = _Primer(cached.__wrapped__), cached.cache_parameters()
    return _cached, arguments, (vars(cached), arguments[0], entries), None, None, _fill


def entries_of(cached: Any) -> list[Entry]:
    """The cache has no public view, but the garbage collector can show its dictionary of keys."""
    held = gc.get_referents(cached)
    size, typed = cached.cache_info().currsize, cached.cache_parameters()["typed"]
    tables = [each for each in held if type(each) is dict and each is not vars(cached)]
    if not size or not tables:
        return []
    calls = [_call_of(key, typed) for key in tables[-1]]  # any earlier ones are cached values
    return [(arguments, keywords, cached(*arguments, **keywords)) for arguments, keywords in calls]


def _keyword_mark() -> object:
    """What separates a key's positional arguments from its keywords."""
    probe: Any = lru_cache(None)(dict)
    probe(name=1)
    table = next(each for each in gc.get_referents(probe) if type(each) is dict)
    return next(iter(table))[0]


def _call_of(key: Any, typed: bool) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """A key is a lone argument, or (*arguments, mark, name, value, ..., *types)."""
    if type(key) is not tuple:
        return (key,), {}
    mark = next((k for k, item in enumerate(key) if item is _KEYWORD_MARK), None)
    if mark is None:
        return key[: len(key) // 2] if typed else key, {}
    pairs = key[mark + 1 :]
    if typed:
        pairs = pairs[: 2 * (len(pairs) - mark) // 3]
    return key[:mark], dict(zip(pairs[::2], pairs[1::2], strict=True))


_KEYWORD_MARK = _keyword_mark()


class _Primer:
    """Calls the function, unless it has been handed the value to return."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.handed: list[Any] = []

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self.handed.pop() if self.handed else self.function(*arguments, **keywords)


def _cached(primer: _Primer, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(primer)


def _fill(cached: Any, state: tuple[dict[str, Any], _Primer, list[Entry]]) -> None:
    attributes, primer, entries = state
    vars(cached).update(attributes)
    for arguments, keywords, value in entries:
        primer.handed = [value]
        cached(*arguments, **keywords)
    primer.handed = []
