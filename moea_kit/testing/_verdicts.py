"""Turning what a component does wrong into an AssertionError that says what to fix."""

import pickle
import random
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._core.errors import ComponentError, InputError

PROBLEM_HINT = (
    ". If it is meant for one kind of problem (such as one with two objectives, constraints, flags "
    "or permutations), pass such a `problem=`"
)


@contextmanager
def naming_interrupt(name: str, situation: str) -> Iterator[None]:
    """Put the case in the message of a Ctrl-C, whose traceback still leads into the component."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if not interrupt.args:  # or else an inner, more exact case has been named
            interrupt.args = (f"{name}, {situation}: interrupted before it returned",)
        raise


@contextmanager
def blaming(name: str, situation: str, hint: str = "") -> Iterator[None]:
    """Fail on an exception, or on NumPy's warning of a NaN. `hint` ends the message."""
    try:
        with naming_interrupt(name, situation), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            yield
    except (ComponentError, InputError) as error:
        raise AssertionError(f"{name}, {situation}: {error}{hint}") from error
    except Exception as error:
        advice = "it must cope with this, since runs meet it"
        if "NoneType" in str(error):
            advice += ", and context.progress is None unless the class has needs_progress = True"
        if "read-only" in str(error):
            advice = "its inputs are read-only, so copy an array before changing it"
        raise AssertionError(f"{name}, {situation}: raised {error!r}; {advice}{hint}") from error


@contextmanager
def without_global_draws() -> Iterator[None]:
    before = _global_state()
    yield
    if _global_state() != before:
        raise ComponentError(
            "drew from a global random generator; use context.rng, or a generator of its own with "
            "a fixed seed"
        )


def untouched(method: Callable[..., Any], *arguments: Any) -> Any:
    """Call `method`, and object if it changes the arrays that its arguments hold."""
    before = _contents(arguments)
    result = method(*arguments)
    if _contents(arguments) != before:
        raise ComponentError("changed its inputs; work on copies, and return new values")
    return result


def same_arrays(first: Sequence[Any], second: Sequence[Any]) -> bool:
    return _contents(first) == _contents(second)


def _contents(values: Sequence[Any]) -> list[tuple[Any, bytes]]:
    """The shape and the bytes of each array among `values`, or in their attributes."""
    return [(array.shape, array.tobytes()) for value in values for array in _arrays_in(value)]


def _arrays_in(value: Any) -> Iterator[np.ndarray]:
    attributes = [getattr(value, name) for name in getattr(value, "__slots__", ())]
    for part in attributes or [value]:
        items = part.values() if isinstance(part, dict) else [part]
        yield from (item for item in items if isinstance(item, np.ndarray))


def _global_state() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002
