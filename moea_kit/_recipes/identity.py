"""A hash of what a problem or a component is, which is the same in every process.

It covers the user's code as it is in memory, with the closures, globals and modules that it names,
and state as the pickle protocol gives it. Installed code goes by name, version and file. No hash
sees everything, so stored values are checked too. `joblib.hash` would not do, as it takes a
function by its name alone, nor a pickle's bytes, which differ between processes.
"""

import copyreg
import hashlib
import random
import sys
import weakref
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any, ForwardRef, NamedTuple

import numpy as np

from .._core.space import Space
from .user_modules import globals_used, is_users, late_imports, library_around, library_of

_ATOMS = (type(None), bool, int, float, complex, str, type(...), type(NotImplemented), range)
_HEAP_TYPE = 1 << 9  # in a class's `__flags__`: it was made at run time


class Identity(NamedTuple):
    """`digest` covers all but what `unreadable` names and, if `is_partial`, some raw memory."""

    digest: str
    unreadable: tuple[str, ...]
    is_partial: bool


def identify(value: Any, *, skip_raw_memory: bool = False) -> Identity:
    """Raw memory may differ between processes, so skip it where values will be checked instead.

    A space's `allowed` changes no value, so it is no part of that space's own hash, which a log
    has. It does change a run, so it counts in the hash of whatever holds the space, as a study's
    key does.
    """
    reader = _Reader(value, skip_raw_memory)
    try:
        reader.read(value)
    except RecursionError:
        reader.unreadable["an object nested too deeply"] = None
    return Identity(reader.hash.hexdigest(), tuple(reader.unreadable), reader.is_partial)


class _Reader:
    def __init__(self, subject: Any, skip_raw_memory: bool) -> None:
        self._subject, self._skip_raw_memory = subject, skip_raw_memory
        self.hash = hashlib.sha256()
        self.unreadable: dict[str, None] = {}
        self.is_partial = False
        self._seen: dict[int, tuple[int, Any]] = {}  # holds each object, so that no id is reused

    def read(self, value: Any) -> None:
        kind = type(value)
        if kind in _ATOMS or kind is bytes:
            data = value if kind is bytes else ascii(value).encode()
            self.hash.update(f"{kind.__name__} {len(data)} ".encode() + data)
        elif id(value) in self._seen:
            self.read(f"the object met in place {self._seen[id(value)][0]}")
        else:
            # Python may or may not merge equal constants, so they are always read in full.
            if not issubclass(kind, tuple | frozenset | CodeType | np.dtype | np.generic):
                self._seen[id(value)] = len(self._seen), value
            try:
                parts = list(self._parts(value))
            except RecursionError:
                raise
            except ReferenceError:
                parts = ["a proxy of nothing"]
            except Exception:
                parts = [kind.__name__]
                self.unreadable[f"a {kind.__module__}.{kind.__qualname__}"] = None
            self.read(len(parts))
            for part in parts:
                self.read(part)

    def _parts(self, value: Any) -> Iterable[Any]:
        kind = type(value)
        if kind in (tuple, list):
            return [kind.__name__, *value]
        if kind in (dict, MappingProxyType):
            return ["dict", *value.items()]
        if isinstance(value, set | frozenset):
            return [kind, *sorted(value, key=lambda item: identify(item).digest)]
        if kind is np.ndarray:
            return [str(value.dtype), value.shape, _content(value)]
        if kind is CodeType:
            names = (value.co_names, value.co_varnames, value.co_freevars, value.co_argcount)
            return [value.co_code, value.co_consts, value.co_exceptiontable, *names]
        if isinstance(value, ModuleType):
            return _attributes(value) if is_users(value) else _installed(value.__name__)
        if isinstance(value, type | FunctionType):
            return self._definition(value)
        if isinstance(value, Space):  # its `version` is compared apart
            left_out = ("version", "_allowed") if value is self._subject else ("version",)
            return [kind, *(item for item in vars(value).items() if item[0] not in left_out)]
        return _stand_in(value) or self._state(value)

    def _definition(self, value: Any) -> Iterator[Any]:
        is_native = isinstance(value, type) and not value.__flags__ & _HEAP_TYPE
        if is_native or library_of(value):
            yield value.__qualname__, *_installed(value.__module__)
        elif isinstance(value, type):
            yield value.__name__, value.__bases__, type(value), _attributes(value)
        else:
            yield value.__code__, value.__defaults__, value.__kwdefaults__, vars(value)
            for cell in value.__closure__ or ():
                try:
                    yield cell.cell_contents
                except ValueError:  # it is not assigned yet
                    yield None
            if not library_around(value):
                yield from self._globals_of(value)

    def _globals_of(self, function: FunctionType) -> Iterator[Any]:
        yield from late_imports(function)
        for name in dict.fromkeys(use[0] for use in globals_used(function)):
            if name in function.__globals__ and name != "__name__":
                yield name, function.__globals__[name]
            elif name in ("globals", "eval", "exec"):
                self.unreadable[f"code that calls {name}()"] = None

    def _state(self, value: Any) -> list[Any]:
        reducer = copyreg.dispatch_table.get(type(value))
        reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):  # it is pickled by its name
            return [type(value), reduced]
        parts = [list(part) if isinstance(part, Iterator) else part for part in reduced]
        has_tuple = len(parts) > 2 and type(parts[2]) is tuple
        if self._skip_raw_memory and has_tuple and library_of(type(value)):
            state = [item for item in parts[2] if not _is_raw_memory(item)]
            if len(state) < len(parts[2]) and not isinstance(value, np.ndarray):
                parts[2], self.is_partial = state, True
        return [type(value), *parts]


def _stand_in(value: Any) -> list[Any] | None:
    """What counts of an object that pickles badly, or whose state is not the problem's."""
    kind = type(value)
    if any(value is each for each in (sys.stdout, sys.stderr)):
        return ["a terminal"]
    if any(value is each for each in (random._inst, np.random.mtrand._rand)):
        return ["a global generator", kind]
    if kind in (MethodType, BuiltinFunctionType):
        return [getattr(value, "__func__", value.__qualname__), value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, cached_property):
        return [value.func]
    if kind.__name__ == "_abc_data" or (kind is ForwardRef and hasattr(value, "__cell__")):
        return [kind.__name__]  # since Python 3.14, a class's annotations lead to these
    if kind is weakref.ref:
        return [value()]
    if kind in (MemberDescriptorType, GetSetDescriptorType):
        return [value.__name__]
    if isinstance(value, staticmethod | classmethod) or kind.__name__ == "_lru_cache_wrapper":
        return [kind.__name__, value.__wrapped__]
    if kind.__module__.startswith("numba."):
        compiled = getattr(value, "_dispatcher", value)
        if function := getattr(compiled, "py_func", getattr(compiled, "_pyfunc", None)):
            return [function, str(sorted(getattr(compiled, "targetoptions", {}).items()))]
    return None


def _attributes(holder: Any) -> list[tuple[str, Any]]:
    """Of a class or a module. Special names, other than methods', are some library's records."""
    return [
        (name, value)
        for name, value in sorted(vars(holder).items())
        if name != "_abc_impl"
        and (not _is_special(name) or isinstance(value, FunctionType | staticmethod | classmethod))
    ]


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _is_raw_memory(item: Any) -> bool:
    """In a compiled object's state, bytes may hold addresses, padding or a count of calls."""
    return type(item) is bytes or (type(item) is np.ndarray and item.dtype == "S1")


def _content(array: Any) -> Any:
    if array.dtype.names:  # field by field, since the padding between them is arbitrary
        return tuple(_content(array[name]) for name in array.dtype.names)
    return array.tolist() if array.dtype.hasobject else array.tobytes()


@cache
def _installed(name: str) -> tuple[str, ...]:
    """What identifies an installed module: its name, its version and a hash of its file."""
    package = name.partition(".")[0]
    if package == "moea_kit" or package in sys.stdlib_module_names:
        return (package if package == "moea_kit" else name,)
    file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
    content = hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else ""
    return name, str(vars(sys.modules.get(package, sys)).get("__version__")), content
