"""Objects whose own way of pickling would part them from what they share with others."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from .steps import Reduction

_PYGMO = threading.RLock()  # its choice of pickler is global


def reduce_sharing(value: Any, protocol: int) -> Reduction | None:
    """None for any other object."""
    kind = type(value)
    if kind is np.ndarray:
        return _reduce_view(value)
    if issubclass(kind, _classes_of("pandas", "DataFrame", "Series")):
        return _reduce_table(value, protocol)
    # These two would pickle the user's code into bytes of their own, and so copy it twice.
    if (kind.__module__, kind.__name__) == ("numba.core.serialize", "_CustomPickled"):
        return kind, (value.ctor, value.states)
    if kind in _classes_of("pygmo", "problem"):
        with _as_pygmos_pickler(held := _Held()):
            return _pygmo_problem, (value.__getstate__(), held)
    return None


def _classes_of(library: str, *names: str) -> tuple[type, ...]:
    module = sys.modules.get(library)
    return tuple(getattr(module, name) for name in names if hasattr(module, name))


def _reduce_view(view: Any) -> Reduction | None:
    """As a view of its base, which may be written to through either."""
    base = view
    while type(base.base) is np.ndarray:
        base = base.base
    if base is view or not base.flags.forc or base.dtype.hasobject or not view.size:
        return None
    offset = view.ctypes.data - base.ctypes.data
    return _view, (base, view.shape, view.dtype, offset, view.strides, view.flags.writeable)


def _view(base: Any, shape: Any, dtype: Any, offset: int, strides: Any, writeable: bool) -> Any:
    view: Any = np.ndarray(shape, dtype, base.ravel("K"), offset, strides)
    view.flags.writeable = writeable and view.flags.writeable
    return view


def _reduce_table(table: Any, protocol: int) -> Reduction:
    """Tables share memory until one is written to, and a copy would not know it: so share none.

    pandas also leaves out the attributes that a user has set.
    """
    own = {name: item for name, item in vars(table).items() if not name.startswith("_")}
    make, arguments, state, *_ = table.copy(deep=True).__reduce_ex__(protocol)
    return make, arguments, (state, own), None, None, _fill_table


def _fill_table(table: Any, state: tuple[Any, dict[str, Any]]) -> None:
    table.__setstate__(state[0])
    vars(table).update(state[1])


class _Held(list[Any]):
    """A pickler that keeps each object for ours to send, and gives only its place."""

    def dumps(self, value: Any) -> bytes:
        self.append(value)
        return b"%d" % (len(self) - 1)

    def loads(self, place: bytes) -> Any:
        return self[int(place)]


@contextmanager
def _as_pygmos_pickler(held: _Held) -> Iterator[None]:
    """Wrappers such as `unconstrain` do not show their settings, so only pygmo can copy them."""
    pygmo: Any = import_module("pygmo")
    with _PYGMO:
        own, pygmo.get_serialization_backend = pygmo.get_serialization_backend, lambda: held
        try:
            yield
        finally:
            pygmo.get_serialization_backend = own


def _pygmo_problem(state: Any, held: _Held) -> Any:
    kind = import_module("pygmo").problem
    problem = kind.__new__(kind)
    with _as_pygmos_pickler(held):
        problem.__setstate__(state)
    return problem
