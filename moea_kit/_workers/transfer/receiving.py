"""A worker's copy of what was sent."""

import builtins
import io
import marshal
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import FunctionType, ModuleType
from typing import Any, NoReturn

import numpy as np

from ..._core.errors import InputError
from . import definitions
from .importing import imports_for, spec_of
from .installing import installed
from .message import CannotRebuild, Namespace, from_bytes, original, this_process
from .resources import Resource, Unsent, found_at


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
        self._imports = imports_for(message, work)
        self._modules = dict(self._imports.modules)
        self._namespaces = [self._emptied(namespace) for namespace in message.namespaces]
        self._warnings: list[str] = []
        with self.active():
            self.value = self._load()
        self._states = [pickle.dumps(generator) for _, generator in self._generators]
        self._unsent = set(message.unsent) - set(sys.modules) - set(self._modules)

    @contextmanager
    def active(self) -> Iterator[None]:
        """While it lasts, an import in this thread gives this copy's module."""
        message = self._message
        is_home = message.sender == this_process()
        with (
            installed(self._modules, alone=message.works_alone, in_senders_process=is_home),
            np.errstate(**message.float_errors),
        ):
            yield

    def new_noise_warnings(self) -> Iterator[str]:
        """Of each random generator, once it has been drawn from. They hold if there are others."""
        for k, (name, generator) in enumerate(self._generators):
            if self._states[k] and pickle.dumps(generator) != self._states[k]:
                self._states[k] = b""
                yield (
                    f"every worker has its own copy of {name}, so they all draw the same random "
                    "numbers. For independent noise, make a new `np.random.default_rng()` in "
                    "each call"
                )

    def new_warnings(self) -> Iterator[str]:
        """Of anything else that may make its values differ from the sender's."""
        while self._warnings:
            yield self._warnings.pop()
        for name in sorted(name for name in self._unsent if name in sys.modules):
            self._unsent.remove(name)
            yield (
                f"a worker has imported {name} from its file, without any change that was made to "
                f"it here. To have it sent as it is, put `import {name}` in the function"
            )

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
            if module not in self._imports.modules.values():  # the next copy may use those
                vars(module).clear()

    def _emptied(self, namespace: Namespace) -> ModuleType:
        """One that was imported here is kept, since what it made may use its globals."""
        known = [self._modules[name] for name in namespace.names if name in self._modules]
        module = known[0] if known else ModuleType("")
        vars(module).clear()
        vars(module).update(namespace.attributes, __builtins__=vars(builtins), __spec__=None)
        if namespace.names and module.__name__ != "__main__":
            module.__spec__ = spec_of(namespace)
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
        reason = "the problem's code does not name it; mention it in the function"
        try:
            for _ in range(self._message.pickle_count - 1):
                unpickler.load()
        except Exception as error:
            reason = self._why(error)
            if self._message.reads_globals_by_name:
                self._warnings.append(f"some globals did not reach the workers, because {reason}")
        for module, namespace in zip(self._namespaces, self._message.namespaces, strict=True):
            if missing := namespace.globals - vars(module).keys():
                vars(module).setdefault("__getattr__", partial(_refuse, missing, reason))
        for kind, hook in self._subclass_hooks:
            definitions.set_on_class(kind, "__init_subclass__", hook)
        for resource in self._absent:
            self._restore_import(resource.module, resource.path[0])
        return value

    def _why(self, error: Exception) -> str:
        what = self._loading[-1] if self._loading else "an object that it holds"
        return f"a worker cannot rebuild {what} ({type(error).__name__}: {error})"

    def _restore_import(self, module: str, name: str) -> None:
        """The sender's global holds a resource that was opened later, as on first use."""
        scope = vars(self._modules[module])
        if name in self._imports.globals[module]:
            scope[name] = self._imports.globals[module][name]
        else:
            scope.pop(name, None)

    def _persistent(self, identity: tuple[str, int]) -> Any:
        kind, place = identity
        if kind == "copy":
            return self
        return self._namespaces[place] if kind == "module" else vars(self._namespaces[place])

    # The pickles call the following.

    def enter(self, name: str) -> None:
        self._loading.append(name)

    def leave(self) -> None:
        self._loading.pop()

    def empty_function(self, identity: int, code: bytes, scope: Any, cells: Any) -> FunctionType:
        function = FunctionType(marshal.loads(code), scope, closure=cells)
        self._originals[id(function)] = identity, function
        return function

    def empty_class(self, identity: int, header: tuple[Any, ...]) -> type:
        if identity not in self._classes:  # it comes twice if one of its bases holds it
            kind = self._classes[identity] = definitions.empty_class(*header)
            self._originals[id(kind)] = identity, kind
        return self._classes[identity]

    def set_on_class(self, kind: type, name: str, value: Any) -> None:
        if name == "__init_subclass__":  # last of all, since it has seen the subclasses already
            self._subclass_hooks.append((kind, value))
        else:
            definitions.set_on_class(kind, name, value)

    def generator(self, name: str, generator: Any) -> Any:
        self._generators.append((name, generator))
        return generator

    def resource(self, resource: Resource) -> Any:
        if resource.path:
            with suppress(KeyError):
                return found_at(resource.path, self._imports.globals[resource.module])
            self._absent.append(resource)
        return Unsent(resource.description)


def _refuse(missing: set[str], reason: str, name: str) -> NoReturn:
    """No AttributeError for a global that the sender has, or `hasattr` would answer wrongly."""
    if name in missing and not name.startswith("__"):
        raise InputError(f"`{name}` did not reach the worker, because {reason}")
    raise AttributeError(f"the module has no attribute {name!r}")


class _Unpickler(pickle.Unpickler):
    def __init__(self, pickles: bytes, persistent: Callable[[Any], Any]) -> None:
        super().__init__(io.BytesIO(pickles))
        self._persistent = persistent

    def persistent_load(self, identity: Any) -> Any:
        return self._persistent(identity)
