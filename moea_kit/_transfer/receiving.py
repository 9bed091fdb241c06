"""A worker's copy of what was sent."""

import builtins
import io
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NoReturn

from .._core.errors import InputError
from .._recipes.user_code import PREFIX
from . import definitions
from .installing import Modules, hidden, installed
from .message import CannotRebuild, Namespace, from_bytes, original, this_process
from .resources import Resource, Unsent, found_at

_thread = threading.local()  # `imported`: a batch of work, and the globals that its imports gave


class Copy:
    """`value` is to be used within `active()`.

    Copies that one thread makes with the same `work` import the user's modules only once.
    """

    def __init__(self, pickled: bytes, work: str | None = None) -> None:
        self._message = message = from_bytes(pickled)
        self._originals: dict[int, tuple[int, Any]] = {}  # by id: the sender's id, and the copy
        self._classes: dict[int, type] = {}  # by the sender's id
        self._subclass_hooks: list[tuple[type, Any]] = []
        self._generators: list[tuple[str, Any]] = []
        self._absent: list[Resource] = []  # those that an import does not make
        self._loading: list[str] = []  # the globals that are being unpickled, the innermost last
        if message.namespaces:
            sys.path += [entry for entry in message.search_path if entry not in sys.path]
        self._modules, self._imported = self._imports(work)
        self._namespaces = [self._emptied(namespace) for namespace in message.namespaces]
        with self.active():
            self.value = self._load()
        self._draws = [pickle.dumps(generator) for _, generator in self._generators]
        self._unsent = set(message.unsent) - set(sys.modules) - set(self._modules)

    def active(self) -> AbstractContextManager[None]:
        """While it lasts, an import in this thread gives this copy's module."""
        is_home = self._message.sender == this_process()
        return installed(self._modules, alone=self._message.takes_turns, beside_sender=is_home)

    def new_generators_used(self) -> Iterator[str]:
        """The names of the random generators that have been drawn from, each only once."""
        for k, (name, generator) in enumerate(self._generators):
            if self._draws[k] and pickle.dumps(generator) != self._draws[k]:
                self._draws[k] = b""
                yield name

    def new_imports(self) -> list[str]:
        """The sender's modules that were not sent, and have been imported here, each only once."""
        names = sorted(name for name in self._unsent if name in sys.modules)
        self._unsent -= set(names)
        return names

    def pickled_for_sender(self, value: Any) -> bytes:
        """Unpickled there, it has the sender's own classes and functions."""
        import cloudpickle

        originals = self._originals

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def reducer_override(self, part: Any) -> Any:
                if id(part) in originals:
                    return original, (originals[id(part)][0],)
                return super().reducer_override(part)

        file = io.BytesIO()
        Pickler(file).dump(value)
        return file.getvalue()

    def close(self) -> None:
        """Let go of the globals, so that the files among them are flushed and closed."""
        for module in self._namespaces:
            vars(module).clear()

    def _imports(self, work: str | None) -> tuple[Modules, dict[str, dict[str, Any]]]:
        """The modules that had to be imported here, and the globals that this gave them."""
        earlier_work, earlier = getattr(_thread, "imported", (None, {}))
        imported: dict[str, dict[str, Any]]
        imported = earlier if work is not None and work == earlier_work else {}
        missing = [name for name in self._message.imports if name not in imported]
        if not missing:
            return {}, imported
        spaces = {name: each for each in self._message.namespaces for name in each.names}
        with hidden(spaces.keys() - {"__main__", "__mp_main__"}) as modules:
            for name in missing:
                try:
                    imported[name] = dict(vars(_import(name, spaces.get(name))))
                except Exception as error:
                    raise CannotRebuild(f"a worker cannot import {name}: {error!r}") from error
        _thread.imported = work, imported
        return modules, imported

    def _emptied(self, namespace: Namespace) -> ModuleType:
        """One that was imported here is kept, since what it made may use its globals."""
        known = [self._modules[name] for name in namespace.names if name in self._modules]
        module = known[0] if known else ModuleType("")
        vars(module).clear()
        vars(module).update(namespace.attributes, __builtins__=vars(builtins), __spec__=None)
        if namespace.names and module.__name__ != "__main__":
            module.__spec__ = _spec(namespace)
            module.__loader__ = module.__spec__.loader
        self._modules.update(dict.fromkeys(namespace.names, module))
        return module

    def _load(self) -> Any:
        unpickler = _Unpickler(self._message.pickles, self._persistent)
        try:
            value = unpickler.load()
        except Exception as error:
            raise CannotRebuild(
                f"the problem cannot be sent to other processes: {self._why(error)}. Use one job "
                "or executor=ThreadPoolExecutor(), or leave that out of the function"
            ) from error
        try:
            for _ in range(self._message.pickle_count - 1):
                unpickler.load()
        except Exception as error:
            self._explain_what_is_missing(self._why(error))
        for kind, hook in self._subclass_hooks:
            definitions.set_on_class(kind, "__init_subclass__", hook)
        for _, module, (name, *_) in self._absent:
            self._restore_import(module, name)
        return value

    def _why(self, error: Exception) -> str:
        what = self._loading[-1] if self._loading else "an object that it holds"
        return f"a worker cannot rebuild {what} ({type(error).__name__}: {error})"

    def _explain_what_is_missing(self, reason: str) -> None:
        def missing(name: str) -> NoReturn:
            if name.startswith("__"):
                raise AttributeError(name)
            raise InputError(f"`{name}` did not reach the worker, because {reason}")

        for module in self._namespaces:
            vars(module).setdefault("__getattr__", missing)

    def _restore_import(self, module: str, name: str) -> None:
        """The sender's global holds a resource that was opened later, as on first use."""
        scope = vars(self._modules[module])
        if name in self._imported[module]:
            scope[name] = self._imported[module][name]
        else:
            scope.pop(name, None)

    def _persistent(self, identity: int) -> Any:
        """-1 is this copy, 2k is module k, and 2k + 1 its globals."""
        if identity < 0:
            return self
        module = self._namespaces[identity // 2]
        return vars(module) if identity % 2 else module

    # The pickles call the following.

    def begin(self, name: str) -> None:
        self._loading.append(name)

    def assign(self, place: int, name: str, bracketed: tuple[Any, Any, Any]) -> None:
        vars(self._namespaces[place])[name] = bracketed[1]
        self._loading.pop()

    def empty_function(self, identity: int, *parts: Any) -> FunctionType:
        function = definitions.empty_function(*parts)
        self._originals[id(function)] = identity, function
        return function

    def empty_class(self, identity: int, outline: tuple[Any, ...]) -> type:
        if identity not in self._classes:  # it comes twice if one of its bases holds it
            kind = self._classes[identity] = definitions.empty_class(*outline)
            self._originals[id(kind)] = identity, kind
        return self._classes[identity]

    @staticmethod
    def fill_class(kind: type, state: tuple["Copy", dict[str, Any]]) -> None:
        copy, attributes = state
        for name, value in attributes.items():
            if name == "__init_subclass__":  # it has seen the subclasses already
                copy._subclass_hooks.append((kind, value))
            else:
                definitions.set_on_class(kind, name, value)

    def generator(self, name: str, generator: Any) -> Any:
        self._generators.append((name, generator))
        return generator

    def resource(self, place: int) -> Any:
        resource = self._message.resources[place]
        if resource.path:
            with suppress(KeyError):
                return found_at(resource.path, self._imported[resource.module])
            self._absent.append(resource)
        return Unsent(resource.description)


class _Unpickler(pickle.Unpickler):
    def __init__(self, pickles: bytes, persistent: Callable[[int], Any]) -> None:
        super().__init__(io.BytesIO(pickles))
        self._persistent = persistent

    def persistent_load(self, identity: int) -> Any:
        return self._persistent(identity)


def _spec(namespace: Namespace) -> ModuleSpec:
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
    spec = _spec(namespace)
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
