"""Putting actions into a pickle. Items are pickled in their order, and unpickled in it too."""

from collections.abc import Callable
from typing import Any

Reduction = tuple[Any, ...]  # what `__reduce__` returns


class Step:
    """An item whose reduction is found only when its turn comes to be pickled."""

    def __init__(self, reduce: Callable[[], Reduction]) -> None:
        self.reduce = reduce


def when_unpickled(function: Callable[..., Any], *arguments: Any) -> Step:
    """The step stands for what the call returns."""
    return Step(lambda: (function, arguments))


def when_pickled(action: Callable[..., Any], *arguments: Any) -> Step:
    """Whatever the call returns is pickled in the step's place, and then thrown away."""
    return Step(lambda: (discard, (action(*arguments),)))


def then(made: Reduction, *steps: Any) -> Reduction:
    """An object that is made empty, and filled by `steps`, which may refer to it."""
    return *made, steps, None, None, discard


def discard(*_: Any) -> None:
    pass
