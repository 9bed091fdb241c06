"""The few cases in which a worker runs the user's files, before it takes the sender's state."""

import sys
import threading
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ..._recipes.user_code import PREFIX
from .installing import Modules, hidden
from .message import CannotRebuild, Message, Namespace

_thread = threading.local()  # its latest `work`, and the `imports` that were made for it
_importing = threading.Lock()
_done: set[tuple[Any, ...]] = set()


class Imports(NamedTuple):
    """`globals` has, for each module that was asked for, what importing it gave."""

    modules: Modules
    globals: dict[str, dict[str, Any]]


def imports_for(message: Message, work: str | None) -> Imports:
    """An import may be slow or open files, so a thread does it only once for the same `work`.

    One that is only for its effects is done once in a process, since it stops the other threads.
    """
    names = list(dict.fromkeys(message.imports + message.late_imports))
    is_same_work = work is not None and getattr(_thread, "work", None) == work
    if names and is_same_work and set(names) <= _thread.imports.globals.keys():
        earlier: Imports = _thread.imports
        return earlier
    if message.imports:
        _thread.work, _thread.imports = work, (imports := _imported(names, message))
        return imports
    if names:
        with _importing:
            if (sent := (hash(message.pickles), *names)) not in _done:
                _done.add(sent)
                _thread.work, _thread.imports = work, (imports := _imported(names, message))
                return imports
    return Imports({}, {})


def _imported(names: list[str], message: Message) -> Imports:
    spaces = {name: each for each in message.namespaces for name in each.names}
    found: dict[str, dict[str, Any]] = {}
    with hidden(spaces.keys() - {"__main__", "__mp_main__"}) as modules:
        for name in names:
            try:
                found[name] = dict(vars(_import(name, spaces.get(name))))
            except Exception as error:
                if name in message.imports:
                    raise CannotRebuild(f"a worker cannot import {name}: {error!r}") from error
                found[name] = {}
    return Imports(modules, found)


def spec_of(namespace: Namespace) -> ModuleSpec:
    name, file = namespace.attributes["__name__"], namespace.attributes.get("__file__")
    spec = (file and spec_from_file_location(name, file)) or ModuleSpec(name, None)
    spec.submodule_search_locations = namespace.attributes.get("__path__")
    return spec


def _import(name: str, namespace: Namespace | None) -> ModuleType:
    """A file that a recipe names, or that was loaded by its path, cannot be found by its name."""
    if namespace is None or name in sys.modules:
        return import_module(name)
    file = Path(namespace.attributes["__file__"])
    if "." in name and not name.startswith(PREFIX):
        return import_module(name)
    spec = spec_of(namespace)
    assert spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    search_path = list(sys.path)
    if name.startswith(PREFIX):
        sys.path.insert(0, str(file.parent))
    try:
        spec.loader.exec_module(module)
    finally:
        sys.path[:] = search_path
    return module
