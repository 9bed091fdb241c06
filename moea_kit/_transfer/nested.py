"""Libraries that pickle the user's code into bytes of their own, which would make a second copy."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from .definitions import Reduction

_PYGMO = threading.RLock()  # its choice of pickler is global


def reduce_nested(value: Any) -> Reduction | None:
    """`value` with the Python objects in it left to our pickler. None for any other library's."""
    kind = type(value)
    if (kind.__module__, kind.__name__) == ("numba.core.serialize", "_CustomPickled"):
        return kind, (value.ctor, value.states)
    if kind is getattr(sys.modules.get("pygmo"), "problem", None):
        held = _Held()
        with _as_pygmos_pickler(held):
            return _pygmo_problem, (value.__getstate__(), held)
    return None


class _Held:
    """A pickler that keeps the objects, and gives only their places."""

    def __init__(self) -> None:
        self.objects: list[Any] = []

    def dumps(self, value: Any) -> bytes:
        self.objects.append(value)
        return b"%d" % (len(self.objects) - 1)

    def loads(self, place: bytes) -> Any:
        return self.objects[int(place)]


@contextmanager
def _as_pygmos_pickler(held: _Held) -> Iterator[None]:
    from unittest import mock

    with _PYGMO, mock.patch("pygmo.get_serialization_backend", lambda: held):
        yield


def _pygmo_problem(state: Any, held: _Held) -> Any:
    kind = import_module("pygmo").problem
    problem = kind.__new__(kind)
    with _as_pygmos_pickler(held):
        problem.__setstate__(state)
    return problem
