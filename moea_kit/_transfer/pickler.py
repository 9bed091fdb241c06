"""How each kind of object is sent. `Copy`, in receiving.py, has the methods that rebuild them."""

import io
import marshal
import operator
import pickle
import random
import sys
import threading
import weakref
from abc import ABCMeta
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cached_property, partial
from importlib import import_module
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeVar

import cloudpickle
import numpy as np

from .._recipes.user_code import PREFIX
from .._recipes.user_modules import (
    globals_used,
    is_users,
    late_imports,
    library_around,
    library_of,
    with_nested,
)
from . import definitions, message
from .caches import CachedFunction, entries_of, reduce_cached
from .definitions import Reduction
from .libraries import reduce_sharing
from .reach import Reach, Scope
from .receiving import Copy
from .resources import Resource, path_to
from .steps import Step, between, then, when_pickled, when_unpickled

PROTOCOL = pickle.HIGHEST_PROTOCOL

_HEAP_TYPE = 1 << 9  # in a class's `__flags__`: it was made at run time
_LOCKS = {type(threading.Lock()): threading.Lock, type(threading.RLock()): threading.RLock}
_GENERATORS = (np.random.BitGenerator, random.Random)
_COPY = object()  # stands for the `Copy` that unpickles


class Need(Enum):
    CERTAIN = auto()  # it is part of the value, or a global that its code uses
    NAMED = auto()  # a global whose name is somewhere in what has been sent
    UNNAMED = auto()  # any other global of a module that is sent


class Global(NamedTuple):
    scope: Scope
    name: str

    def __str__(self) -> str:
        module = self.scope.name
        is_plain = self.scope.is_script or module.startswith(PREFIX)
        return f"`{self.name}`" if is_plain else f"`{module}.{self.name}`"


class Unsendable(Exception):
    """The value needs something that no worker can have."""


class CacheUnsendable(Exception):
    """What the cached function `args[0]` holds cannot be pickled. A worker computes it again."""


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """The user's code goes by value, and installed code by name.

    Attributes:
        need: how sure it is that what is now being pickled will be used.
        remade: the descriptions of resources that a worker makes for itself, and whose state may
            bear on the values.
    """

    def __init__(self, file: io.BytesIO, emptied_caches: list[Any]) -> None:
        super().__init__(file, PROTOCOL)
        self.reach, self.need = Reach(), Need.CERTAIN
        self.resources: list[Resource] = []
        self.remade: list[str] = []
        self._emptied_caches = emptied_caches
        self._within: list[Any] = []  # the globals and caches that hold what is being pickled
        # Data may hold instances, which must wait while any class lacks its methods.
        self._empty_classes = 0
        self._waiting_attributes: list[Step] = []
        self._waiting_globals: list[Step] = []

    def assignment(self, scope: Scope, name: str) -> Step:
        """Unpickled, it sets a global."""
        scope.sent.add(name)
        value = self._held_by(Global(scope, name), scope.content[name])
        return when_unpickled(operator.setitem, scope.content, name, value)

    def persistent_id(self, value: Any) -> Any:
        """What the `Copy` has made beforehand."""
        kind = type(value)
        if kind is str:
            self.reach.note(value)
        elif kind is dict and id(value) in self.reach.scopes:
            return "globals", self.reach.scopes[id(value)].place
        elif issubclass(kind, ModuleType) and (is_users(value) or not _is_imported(value)):
            return "module", self.reach.hold(value).place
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
        if kind is FunctionType:
            return NotImplemented if library_of(value) else self._function(value)
        if kind is CellType:
            return definitions.empty_cell, ()
        if name := _name_if_singleton(value):
            return getattr, (sys.modules[kind.__module__], name)
        if kind is CachedFunction:
            return NotImplemented if library_of(value) else self._cached(value)
        if issubclass(kind, Enum) and not library_of(kind):
            return definitions.reduce_member(value)
        if kind is cached_property:  # up to Python 3.11 it holds a lock
            return kind, (value.func,), {"attrname": value.attrname}
        if kind is TypeVar:
            return _type_variable, (value.__name__, value.__constraints__, value.__bound__)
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
        message.originals[id(kind)] = kind
        made = Copy.empty_class, (_COPY, id(kind), definitions.class_header(kind))
        steps = [when_pickled(partial(self._attributes_of, kind)), when_pickled(self._end_class)]
        return then(made, steps)

    def _attributes_of(self, kind: type) -> list[Step]:
        self._empty_classes += 1
        steps, place = [], self._place_of(kind)
        for name, value in definitions.class_state(kind).items():
            if definitions.needs_no_instance(value):
                steps.append(when_unpickled(Copy.set_on_class, _COPY, kind, name, value))
            else:
                held = value if place is None else self._held_by(place, value)
                step = when_unpickled(Copy.set_on_class, _COPY, kind, name, held)
                self._waiting_attributes.append(step)
        for subclass in definitions.virtual_subclasses(kind):
            steps.append(when_unpickled(ABCMeta.register, kind, subclass))
        return steps

    def _end_class(self) -> list[Step]:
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
        return Global(self.reach.scope(vars(module)), kind.__name__)

    def _function(self, function: FunctionType) -> Reduction:
        message.originals[id(function)] = function
        scope: Any = function.__globals__
        if library := library_around(function):
            scope, assignments = when_unpickled(vars, library), []
        else:
            assignments = list(self._globals_of(function))
        code = marshal.dumps(function.__code__)
        made = Copy.empty_function, (_COPY, id(function), code, scope, function.__closure__)
        state = definitions.function_state(function)
        return then(
            made, [*assignments, when_unpickled(definitions.fill_function, function, *state)]
        )

    def _globals_of(self, function: FunctionType) -> Iterator[Any]:
        """Set with the function, since unpickling an object may call it."""
        scope, codes = self.reach.scope(function.__globals__), list(with_nested(function.__code__))
        names = dict.fromkeys(name for code in codes for name in code.co_names)
        for text in (*names, *(each for code in codes for each in code.co_consts)):
            if isinstance(text, str):
                self.reach.note(text)
        if self.need is not Need.UNNAMED:
            self.reach.names_in_code.update(names)
            for module in late_imports(function):
                self.reach.hold(module).is_imported_late = True
        places = [(scope, name) for name in globals_used(function) if name in scope.content]
        for holder, name in places:  # the list grows, by what it uses of other modules
            if self._empty_classes and not definitions.needs_no_instance(holder.content[name]):
                self._waiting_globals.append(self.assignment(holder, name))
            else:
                yield self.assignment(holder, name)
            if not issubclass(type(module := holder.content[name]), ModuleType):
                continue
            for attribute in (each for each in names if each in vars(module)):
                if is_users(module):
                    if (place := (self.reach.hold(module), attribute)) not in places:
                        places.append(place)
                elif type(vars(module)[attribute]) is ModuleType:  # as after `import a.b`
                    yield vars(module)[attribute]

    def _cached(self, cached: Any) -> Reduction:
        if any(cached is each for each in self._emptied_caches):
            return reduce_cached(cached, [])
        return reduce_cached(cached, self._held_by(cached, entries_of(cached)))

    def _held_by(self, holder: Any, value: Any) -> Step:
        """`value`, with `holder` on record meanwhile: here, and for the `Copy`'s messages."""

        def enter() -> Step:
            self._within.append(holder)
            return when_unpickled(Copy.enter, _COPY, str(self._holder()))

        def leave() -> Step:
            self._within.pop()
            return when_unpickled(Copy.leave, _COPY)

        return between(when_pickled(enter), value, when_pickled(leave))

    def _resource(self, value: Any) -> Reduction:
        if self._within and type(self._within[-1]) is CachedFunction:
            raise CacheUnsendable(self._within[-1])
        kind = value if isinstance(value, type) else type(value)
        description = f"a {kind.__module__}.{kind.__qualname__}"
        resource = Resource(description)
        if holder := self._holder():
            resource = Resource(f"{description} in {holder}")
            if self.need is not Need.UNNAMED:
                resource = self._located(value, resource)
        if resource.path and not _is_output(value):
            self.remade.append(resource.description)
        if not resource.path and self.need is Need.CERTAIN:
            raise Unsendable(f"it holds {resource.description}, which cannot be pickled")
        self.resources.append(resource)
        return Copy.resource, (_COPY, len(self.resources) - 1)

    def _located(self, value: Any, resource: Resource) -> Resource:
        for place in reversed(self._within):
            if type(place) is Global and place.scope.can_be_imported:
                scope, name = place
                if path := path_to(value, name, scope.content[name]):
                    return resource._replace(module=scope.name, path=path)
        return resource

    def _holder(self) -> Global | None:
        return next((each for each in reversed(self._within) if type(each) is Global), None)

    def _is_in_a_module(self) -> bool:
        """Then a lock is new in each worker, as an import would make it."""
        return (holder := self._holder()) is not None and not holder.scope.is_script


def _is_imported(module: ModuleType) -> bool:
    return module.__name__ in sys.modules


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


def _type_variable(name: str, constraints: tuple[Any, ...], bound: Any) -> Any:
    make: Any = TypeVar
    return make(name, *constraints, bound=bound)
