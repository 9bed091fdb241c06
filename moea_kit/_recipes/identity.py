"""A hash of what a problem or a component is: the code that runs, and all the state it holds.

State is read through the pickle protocol, which every library's objects already speak. Code is
hashed as it is in memory, with whatever it can reach: defaults, closures, the globals that it
names, and the user's modules that it imports. Installed code goes by name, version and file. What
cannot be read is reported, never skipped in silence. `joblib.hash` and cloudpickle's bytes would
not do: the first takes a function by its name alone, and the second differ between processes.
"""

import copyreg
import dis
import hashlib
import random
import sys
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from importlib import import_module
from importlib.util import find_spec, resolve_name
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
from typing import Any, NamedTuple

import numpy as np

from .._core.space import Space
from .user_code import is_installed

_ATOMS = (type(None), bool, int, float, complex, str, type(...), type(NotImplemented), range)
_BOOKKEEPING = {
    "__module__",
    "__doc__",
    "__dict__",
    "__weakref__",
    "__slotnames__",
    "__firstlineno__",
    "__static_attributes__",
    "__annotations__",
    "__dataclass_fields__",
    "__dataclass_params__",
    "__orig_bases__",
    "__parameters__",
    "_abc_impl",
    "__builtins__",
    "__cached__",
    "__file__",
    "__loader__",
    "__name__",
    "__package__",
    "__path__",
    "__spec__",
    "__warningregistry__",
}
_HEAP_TYPE = 1 << 9  # in a class's `__flags__`: it was made at run time
_GLOBAL_GENERATORS = (random._inst, np.random.mtrand._rand)


class Identity(NamedTuple):
    """`digest` covers all but what `unreadable` names. `modules` are the user's that it reached."""

    digest: str
    unreadable: tuple[str, ...]
    modules: tuple[ModuleType, ...]


def identify(value: Any) -> Identity:
    reader = _Reader()
    try:
        reader.read(value)
    except RecursionError:
        reader.unreadable["an object nested too deeply"] = None
    return Identity(reader.hash.hexdigest(), tuple(reader.unreadable), tuple(reader.modules))


class _Reader:
    def __init__(self) -> None:
        self.hash = hashlib.sha256()
        self.unreadable: dict[str, None] = {}
        self.modules: dict[ModuleType, None] = {}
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
            if not isinstance(value, tuple | frozenset | CodeType | np.dtype | np.generic):
                self._seen[id(value)] = len(self._seen), value
            try:
                parts = list(self._parts(value))
            except RecursionError:
                raise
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
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return [str(value.dtype), value.shape, content]
        if kind is CodeType:
            names = (value.co_names, value.co_varnames, value.co_freevars, value.co_argcount)
            return [value.co_code, value.co_consts, value.co_exceptiontable, *names]
        if isinstance(value, ModuleType):
            return self._module(value)
        if isinstance(value, type | FunctionType):
            return self._code(value)
        if kind in (MethodType, BuiltinFunctionType):
            if any(value.__self__ is generator for generator in _GLOBAL_GENERATORS):
                return [value.__name__]
            return [getattr(value, "__func__", value.__qualname__), value.__self__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, cached_property):
            return [value.func]
        if kind in (MemberDescriptorType, GetSetDescriptorType):
            return [value.__name__]
        if isinstance(value, staticmethod | classmethod) or kind.__name__ == "_lru_cache_wrapper":
            return [kind.__name__, value.__wrapped__]
        if kind.__module__.startswith("numba."):
            compiled = getattr(value, "_dispatcher", value)
            if function := getattr(compiled, "py_func", getattr(compiled, "_pyfunc", None)):
                return [function, str(sorted(getattr(compiled, "targetoptions", {}).items()))]
        if isinstance(value, Space):  # its `version` is compared apart
            return [kind, *(item for item in vars(value).items() if item[0] != "version")]
        if any(value is stream for stream in (sys.stdout, sys.stderr)):
            return ["a terminal"]
        return _reduced(value)

    def _module(self, module: ModuleType) -> Iterable[Any]:
        if not _is_users(module):
            return _installed(module.__name__)
        self.modules[module] = None
        names = vars(module)
        return [(name, names[name]) for name in sorted(names.keys() - _BOOKKEEPING)]

    def _code(self, code: Any) -> Iterator[Any]:
        module = sys.modules.get(code.__module__ or "")
        if module is not None and _is_users(module):
            self.modules[module] = None
        elif module is not None and _is_named(code, module):
            yield code.__qualname__, *_installed(module.__name__)
            return
        if isinstance(code, type):
            yield code.__name__, code.__bases__, type(code)
            yield from (item for item in vars(code).items() if item[0] not in _BOOKKEEPING)
            return
        yield code.__code__, code.__defaults__, code.__kwdefaults__, tuple(vars(code).items())
        for cell in code.__closure__ or ():
            try:
                yield cell.cell_contents
            except ValueError:  # it is not assigned yet
                yield None
        scope = code.__globals__
        if scope.get("__name__", "").partition(".")[0] in sys.stdlib_module_names:
            return
        for action, name in dict.fromkeys(_names_used(code.__code__)):
            if action == "import":
                yield from _users_module(name, scope)
            elif name in scope and name != "__name__":
                yield name, scope[name]
            elif name in ("globals", "eval", "exec"):
                self.unreadable[f"code that calls {name}()"] = None


def _reduced(value: Any) -> list[Any]:
    reducer = copyreg.dispatch_table.get(type(value))
    reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):  # it is pickled by its name
        return [type(value), reduced]
    return [type(value), *(list(p) if isinstance(p, Iterator) else p for p in reduced)]


def _names_used(code: CodeType) -> Iterator[tuple[str, str]]:
    """The globals that `code` reads and the modules that it imports, nested functions included."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for i, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield "global", step.argval
        elif step.opname == "IMPORT_NAME":
            module = "." * steps[i - 2].argval + step.argval
            yield "import", module
            for name in steps[i - 1].argval or ():
                # In `from . import name`, the module already ends in a dot.
                yield "import", f"{module}.{name}" if step.argval else f"{module}{name}"
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_used(constant)


def _users_module(name: str, scope: dict[str, Any]) -> Iterator[ModuleType]:
    try:
        name = resolve_name(name, scope.get("__package__"))
        top = find_spec(name.partition(".")[0])
        if top and top.name != "moea_kit" and _is_users_file(top.origin or ".py"):
            yield import_module(name)
    except (ImportError, ValueError):  # a name in a module, or one that the code can do without
        return


def _is_users(module: ModuleType) -> bool:
    name, file = module.__name__, getattr(module, "__file__", None)
    if name == "__main__":
        return True
    if file is None:
        top = sys.modules.get(name.partition(".")[0], module)
        if top is not module:
            return _is_users(top)
        places = getattr(module, "__path__", ())
        return name not in sys.stdlib_module_names and not any(map(is_installed, places))
    return name.partition(".")[0] != "moea_kit" and _is_users_file(file)


def _is_users_file(file: str) -> bool:
    return file.endswith(".py") and not is_installed(file)


def _is_named(code: Any, module: ModuleType) -> bool:
    """Whether a library's function or class can be imported by name, unlike a closure."""
    found: Any = module
    for name in code.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is code or (isinstance(code, type) and not code.__flags__ & _HEAP_TYPE)


@cache
def _installed(name: str) -> tuple[str, ...]:
    """What identifies an installed module: its name, its version and a hash of its file."""
    package = name.partition(".")[0]
    if package == "moea_kit" or package in sys.stdlib_module_names:
        return (package if package == "moea_kit" else name,)
    file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
    content = hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else ""
    return name, str(vars(sys.modules.get(package, sys)).get("__version__")), content
