"""What moea-kit raises and warns."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """A recipe, study, problem, file or argument is wrong. The message names the cause."""


class SettingError(InputError):
    """One setting is wrong. Whoever read it from a file adds the file's name."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key, self.reason = key, reason

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


class ComponentError(RuntimeError):
    """A component broke its protocol."""


class EvaluationError(RuntimeError):
    """The problem raised an exception, or gave no usable value at all.

    `x` is the point, if a single one is to blame. `result` holds the best of what had been
    evaluated, if anything had.
    """

    x: Any = None
    result: Any = None


class RunWarning(UserWarning):
    """The run goes on, or has ended, but not quite as asked."""


def unknown(what: str, name: object, valid: Iterable[str]) -> str:
    """The message for a name that is not among `valid`, with the nearest one that is."""
    names = list(valid)
    if not names:
        return f"unknown {what} {name!r}; there are none to choose from"
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0)[0]
    return f"unknown {what} {name!r}; did you mean {nearest!r}? Valid: {', '.join(names)}"
