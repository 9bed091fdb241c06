"""How each kind of object is sent. `Copy`, in receiving.py, has the methods that rebuild them."""

import io
import marshal
import math
import operator
import pickle
import random
import sys
import threading
import weakref
from abc import ABCMeta
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from functools import cache, cached_property
from importlib import import_module
from types import CellType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from ..._recipes.user_modules import globals_used, is_users, library_around, library_of
from . import caches, definitions, message
from .annotations import reduce_annotation
from .dependencies import SCRIPT, Dependencies, Global, Scope
from .libraries import reduce_sharing
from .receiving import Copy
from .resources import Resource, path_to
from .steps import Reduction, Step, then, when_pickled, when_unpickled

PROTOCOL = pickle.HIGHEST_PROTOCOL
SMALL = 10**6  # bytes: the most for a global that the code does not lead to

_HEAP_TYPE = 1 << 9  # in a class's `__flags__`: it was made at run time
_LOCKS = {type(threading.Lock()): threading.Lock, type(threading.RLock()): threading.RLock}
_GENERATORS = (np.random.BitGenerator, random.Random)
_COPY = object()  # stands for the `Copy` that unpickles


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """The user's code goes by value, and installed code by name."""

    def __init__(self, file: Any, dependencies: Dependencies) -> None:
        super().__init__(file, PROTOCOL)
        self.dependencies = dependencies
        self.resources: list[Resource] = []
        self.warnings: list[str] = []
        self._is_needed = True  # the value itself is being pickled, and not an optional global
        self._is_named = True  # that, or a global whose name occurs in what has been sent
        self._is_wanted: Callable[[Global], bool] = lambda _: True
        self._within: list[Global] = []  # the globals that hold what is being pickled
        # Data may hold instances, which must wait while any class lacks its methods.
        self._empty_classes = 0
        self._waiting_attributes: list[Any] = []
        self._waiting_globals: list[Any] = []

    def dump_with_globals(self, value: Any) -> int:
        """The value, and a pickle for each global that it may use. Returns how many there are."""
        self.dump(value)
        count, self._is_needed = 1, False
        with suppress(Exception):  # a worker finds that pickle cut short, and says so if it matters
            for place in self.dependencies.optional_globals():
                count += 1
                self._is_named = self.dependencies.is_named(place)
                self.dump(self._assignment(place, place.value))
            self._is_named, self._is_wanted = False, cache(self._is_small)
            for place in self.dependencies.spare_globals():
                count += 1
                self.dump(self._assignment(place, place.value))
        return count

    def persistent_id(self, value: Any) -> Any:
        """What the `Copy` has made beforehand."""
        kind, dependencies = type(value), self.dependencies
        if kind is str:
            dependencies.add_string(value)
        elif kind is dict and id(value) in dependencies.scopes:
            return "globals", dependencies.scopes[id(value)].place
        elif kind is Scope:  # a module of which only some attributes are used
            return "module", value.place
        elif issubclass(kind, ModuleType) and _goes_by_value(value):
            return "module", dependencies.whole(value).place
        elif value is _COPY:
            return "copy", None
        return None

    def reducer_override(self, value: Any) -> Any:
        if type(value) is Step:
            return value.reduce()
        try:
            return self._reduce(value)
        except RecursionError:
            raise
        except Exception:
            return self._resource(value)

    def _reduce(self, value: Any) -> Any:
        kind = type(value)
        if kind in weakref.ProxyTypes or kind is weakref.ref:
            return _reduce_weak(value)
        if issubclass(kind, type):
            return self._class(value)
        if issubclass(kind, ModuleType):
            return import_module, (value.__name__,)
        if reduction := reduce_annotation(value):
            return reduction
        if kind is FunctionType:
            return NotImplemented if library_of(value) else self._function(value)
        if kind is CellType:
            return definitions.empty_cell, ()
        if name := _name_if_singleton(value):
            return getattr, (sys.modules[kind.__module__], name)
        if kind is caches.CachedFunction:
            return NotImplemented if library_of(value) else self._cached(value)
        if issubclass(kind, Enum) and not library_of(kind):
            return definitions.reduce_member(value)
        if kind is cached_property:  # up to Python 3.11 it holds a lock
            return kind, (value.func,), {"attrname": value.attrname}
        if kind in _LOCKS and self._is_in_a_module():
            return _LOCKS[kind], ()
        return reduce_sharing(value, PROTOCOL) or self._by_its_own_rule(value)

    def _by_its_own_rule(self, value: Any) -> Any:
        """Asked for here, so that what refuses to be pickled is known and the rest goes on."""
        rule = self.dispatch_table.get(type(value))
        reduction = rule(value) if rule else value.__reduce_ex__(PROTOCOL)
        if isinstance(reduction, str):  # the name under which its module has it
            module = sys.modules[getattr(value, "__module__", None) or type(value).__module__]
            if is_users(module):
                return object.__new__, (type(value),), vars(value)
            pickle.dumps(value, PROTOCOL)  # it raises if the module does not have it
        elif isinstance(value, _GENERATORS):
            name = str(self._holder() or "a generator that the problem holds")
            return _watched_generator(name, reduction)
        return reduction

    def _class(self, kind: type) -> Any:
        if library_of(kind):
            return NotImplemented
        if type(kind).__module__ == "_ctypes":  # a loaded library takes no other class for it
            return self._resource(kind)
        if not kind.__flags__ & _HEAP_TYPE:
            return super().reducer_override(kind)
        self._add_definition(kind)
        made = Copy.empty_class, (_COPY, id(kind), definitions.class_header(kind))
        return then(made, when_pickled(self._attributes_of, kind), when_pickled(self._end_class))

    def _add_definition(self, definition: Any) -> None:
        """Its global is sent too, so that a worker can pickle it by its name."""
        message.originals[id(definition)] = definition
        self.dependencies.words.add(definition.__qualname__)

    def _attributes_of(self, kind: type) -> list[Step]:
        self._empty_classes += 1
        steps, place = [], self._place_of(kind)
        for name, value in definitions.class_state(kind).items():
            step = when_unpickled(Copy.set_on_class, _COPY, kind, name, value)
            if definitions.needs_no_instance(value):
                steps.append(step)
            else:
                self._waiting_attributes.append(self._held_by(place, step) if place else step)
        for subclass in definitions.virtual_subclasses(kind):
            steps.append(when_unpickled(ABCMeta.register, kind, subclass))
        return steps

    def _end_class(self) -> list[Any]:
        self._empty_classes -= 1
        if self._empty_classes:
            return []
        steps = self._waiting_attributes + self._waiting_globals
        self._waiting_attributes, self._waiting_globals = [], []
        return steps

    def _place_of(self, kind: type) -> Global | None:
        module = sys.modules.get(kind.__module__)
        if module is None or not is_users(module) or vars(module).get(kind.__name__) is not kind:
            return self._holder()
        return Global(self.dependencies.scope(vars(module)), kind.__name__)

    def _function(self, function: FunctionType) -> Reduction:
        self._add_definition(function)
        scope: Any = function.__globals__
        if library := library_around(function):
            scope, assignments = when_unpickled(vars, library), []
        else:
            assignments = list(self._globals_of(function))
        code = marshal.dumps(function.__code__)
        made = Copy.empty_function, (_COPY, id(function), code, scope, function.__closure__)
        state = definitions.function_state(function)
        return then(made, assignments, when_unpickled(definitions.fill_function, function, *state))

    def _globals_of(self, function: FunctionType) -> Iterator[Any]:
        """Set with the function, since unpickling an object may call it."""
        scope = self.dependencies.scope(function.__globals__)
        if self._is_named:
            self.dependencies.add_code(function)
        for name, *attributes in globals_used(function):
            if name in scope.content:
                yield from self._dotted_name(Global(scope, name), attributes)

    def _dotted_name(self, place: Global, attributes: list[str]) -> Iterator[Any]:
        """For `model.solve`, the module is sent with that one attribute."""
        value = place.value
        if type(value) is ModuleType and is_users(value) and set(attributes[:1]) & set(vars(value)):
            scope = self.dependencies.scope(vars(value))
            yield self._assignment(place, scope)
            yield from self._dotted_name(Global(scope, attributes[0]), attributes[1:])
        elif self._empty_classes and not definitions.needs_no_instance(value):
            self._waiting_globals.append(self._assignment(place, value))
        else:
            yield self._assignment(place, value)
            for name in attributes:  # a library's submodules, as after `import a.b`
                value = vars(value).get(name) if type(value) is ModuleType else None
                if type(value) is ModuleType:
                    yield value

    def _assignment(self, place: Global, value: Any) -> list[Step]:
        """Unpickled, it sets a global."""
        if type(value) is not Scope:  # or the rest of that module may still be needed
            place.scope.sent.add(place.name)
        if not self._is_wanted(place):
            return []
        step = when_unpickled(operator.setitem, place.scope.content, place.name, value)
        return self._held_by(place, step)

    def _held_by(self, place: Global, step: Step) -> list[Step]:
        """`step`, with `place` on record meanwhile: here, and for the `Copy`'s messages."""
        return [
            when_pickled(self._within.append, place),
            when_unpickled(Copy.enter, _COPY, str(place)),
            step,
            when_unpickled(Copy.leave, _COPY),
            when_pickled(self._within.__delitem__, -1),
        ]

    def _is_small(self, place: Global) -> bool:
        return _Probe(self.dependencies, [place], SMALL).can_dump(place.value)

    def _cached(self, cached: Any) -> Reduction:
        """A cache that holds something like a connection is left for each worker to fill."""
        entries, probe = caches.entries_of(cached), _Probe(self.dependencies, self._within)
        is_sendable = probe.can_dump(entries) and not probe.resources
        return caches.reduce_cached(cached, entries if is_sendable else [])

    def _resource(self, value: Any) -> Reduction:
        kind = value if isinstance(value, type) else type(value)
        where = f" in {self._holder()}" if self._within else ""
        resource = Resource(f"a {kind.__module__}.{kind.__qualname__}{where}")
        if self._is_named:
            resource = self._located(value, resource)
        if resource.path and not _is_output(value):
            self.warnings.append(
                f"{resource.description} cannot be pickled, so each worker imports that module to "
                "make its own. What has been done to it since the import is not carried over"
            )
        if not resource.path and self._is_needed:
            raise pickle.PicklingError(f"it holds {resource.description}, which cannot be pickled")
        self.resources.append(resource)
        return Copy.resource, (_COPY, resource)

    def _located(self, value: Any, resource: Resource) -> Resource:
        for place in reversed(self._within):
            if place.scope.can_be_imported and (path := path_to(value, place.name, place.value)):
                place.scope.is_whole = True  # the resource may call back into its module
                return resource._replace(module=place.scope.name, path=path)
        return resource

    def _holder(self) -> Global | None:
        return self._within[-1] if self._within else None

    def _is_in_a_module(self) -> bool:
        """Then a lock is new in each worker, as an import would make it."""
        return bool(self._within) and self._within[-1].scope.name not in SCRIPT


class _Probe(Pickler):
    """Tries a value out, less the globals that its functions read: a real dump cannot be undone."""

    def __init__(self, dependencies: Dependencies, within: list[Global], most: float = math.inf):
        super().__init__(_Sink(most), dependencies)
        self._within, self._is_needed, self._is_named = list(within), False, False

    def can_dump(self, value: Any) -> bool:
        try:
            self.dump(value)
        except Exception:
            return False
        return True

    def _globals_of(self, function: FunctionType) -> Iterator[Any]:
        self.dependencies.scope(function.__globals__)
        return iter(())

    def _cached(self, cached: Any) -> Reduction:
        return caches.reduce_cached(cached, caches.entries_of(cached))


@dataclass
class _Sink:
    room: float  # in bytes

    def write(self, data: Any) -> None:
        self.room -= memoryview(data).nbytes
        if self.room < 0:
            raise OverflowError


def _goes_by_value(module: ModuleType) -> bool:
    return is_users(module) or module.__name__ not in sys.modules


def _name_if_singleton(value: Any) -> str | None:
    """Its name, if it is one of Python's own objects or the generator behind `numpy.random`."""
    name = type(value).__module__
    module = sys.modules.get(name)
    if module is None or name == "builtins":
        return None
    if name != "numpy.random.mtrand" and (name not in sys.stdlib_module_names or is_users(module)):
        return None
    return next((key for key, each in vars(module).items() if each is value), None)


def _is_output(value: Any) -> bool:
    if isinstance(value, io.IOBase):
        return value.closed or not value.readable()
    return type(value).__name__ == "writer"  # as `csv` makes


def _watched_generator(name: str, reduction: Reduction) -> Reduction:
    function, arguments, *state = reduction
    return Copy.generator, (_COPY, name, when_unpickled(function, *arguments)), *state


def _reduce_weak(reference: Any) -> Reduction:
    is_proxy = type(reference) is not weakref.ref
    try:
        target = reference.__repr__.__self__ if is_proxy else reference()
    except ReferenceError:
        target = None
    make = weakref.proxy if is_proxy else weakref.ref
    return (_dead, (make,)) if target is None else (make, (target,))


def _dead(make: Callable[[Any], Any]) -> Any:
    return make(set())
