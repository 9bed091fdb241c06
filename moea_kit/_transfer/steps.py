"""Putting actions into a pickle. Items are pickled in their order, and unpickled in it too."""

from collections.abc import Callable
from typing import Any

from .definitions import Reduction


class Step:
    """An item whose reduction is found only when its turn comes to be pickled."""

    def __init__(self, reduce: Callable[[], Reduction]) -> None:
        self.reduce = reduce


def when_unpickled(function: Callable[..., Any], *arguments: Any) -> Step:
    """It stands for what the call returns."""
    return Step(lambda: (function, arguments))


def when_pickled(action: Callable[[], Any]) -> Step:
    """Whatever `action` returns is pickled in its place, and then thrown away."""
    return Step(lambda: (discard, (action(),)))


def between(before: Any, value: Any, after: Any) -> Step:
    """It stands for `value`."""
    return when_unpickled(_second, before, value, after)


def then(made: Reduction, steps: list[Any]) -> Reduction:
    """An object that is made empty, and filled by `steps`, which may refer to it."""
    return *made, steps, None, None, discard


def discard(*_: Any) -> None:
    pass


def _second(_before: Any, value: Any, _after: Any) -> Any:
    return value
