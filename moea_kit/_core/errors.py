"""What moea-kit raises and warns."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """A recipe, study, problem, file or argument is wrong. The message names the cause.

    Attributes:
        result: if it ended a run, the best of what had been evaluated. Otherwise None.
    """

    result: Any = None


class SettingError(InputError):
    """One setting is wrong. Whoever read it from a file adds the file's name."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key, self.reason = key, reason

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


class ComponentError(RuntimeError):
    """A component broke its protocol.

    Attributes:
        result: if it ended a run, the best of what had been evaluated. Otherwise None.
    """

    result: Any = None


class EvaluationError(RuntimeError):
    """The problem raised, crashed or hung, gave no usable value at all, or could not be reached.

    Attributes:
        x: the point, if a single one is to blame.
        result: the best of what had been evaluated, if anything had.
    """

    x: Any = None
    result: Any = None


class RunWarning(UserWarning):
    """The run goes on, or has ended, but not quite as asked."""


def folded(name: object) -> str:
    """A name with case and punctuation taken out, so that "NSGA-II" is "nsga2"."""
    text = re.sub(r"[-\s_/\u2010-\u2015]", "", str(name).casefold())
    return re.sub("(?<=nsga)i{2,3}|(?<=spea)ii|(?<=gde)iii", lambda roman: str(len(roman[0])), text)


def spelled(name: str, valid: Iterable[str]) -> str:
    """The one of `valid` that a paper would spell as `name`, or else `name`."""
    names = list(valid)
    return name if name in names else next((v for v in names if folded(v) == folded(name)), name)


def unknown(what: str, name: object, valid: Iterable[str]) -> str:
    """The message for a name that is not among `valid`, with the nearest one that is."""
    names = list(valid)
    if not names:
        return f"unknown {what} {name!r}; there are none to choose from"
    by_fold = {folded(each): each for each in reversed(names)}
    nearest = by_fold[get_close_matches(folded(name), by_fold, n=1, cutoff=0)[0]]
    return f"unknown {what} {name!r}; did you mean {nearest!r}? Valid: {', '.join(names)}"
