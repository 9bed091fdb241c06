"""Functions and classes by value. Each is made empty and then filled, since it may hold itself."""

from abc import ABCMeta
from contextlib import suppress
from enum import Enum
from importlib import import_module
from types import CellType, FunctionType, MemberDescriptorType, ModuleType, WrapperDescriptorType
from typing import Any

from .steps import Reduction

_CODE = (type, FunctionType, ModuleType, property, staticmethod, classmethod)
_CONSTANTS = (type(None), bool, int, float, complex, str, bytes)
_OF_A_FUNCTION = ("__name__", "__qualname__", "__module__", "__doc__", "__dict__")
_MADE_WITH_A_CLASS = ("__dict__", "__weakref__", "_abc_impl")
_NEEDED_TO_MAKE_A_CLASS = ("__module__", "__slots__", "__orig_bases__")


def empty_cell() -> CellType:
    return CellType()


def function_state(function: FunctionType) -> tuple[dict[str, Any], list[tuple[CellType, Any]]]:
    """Its attributes, and each variable of its closure that has a value."""
    annotations = "__annotate__" if getattr(function, "__annotate__", None) else "__annotations__"
    names = (*_OF_A_FUNCTION, "__defaults__", "__kwdefaults__", annotations)
    attributes = {name: getattr(function, name) for name in names}
    variables = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            variables.append((cell, cell.cell_contents))
    return attributes, variables


def fill_function(
    function: FunctionType, attributes: dict[str, Any], variables: list[tuple[CellType, Any]]
) -> None:
    for name, value in attributes.items():
        setattr(function, name, value)
    for cell, value in variables:
        cell.cell_contents = value


def class_header(kind: type) -> tuple[Any, ...]:
    """The arguments of `empty_class`."""
    names = {name: vars(kind)[name] for name in _NEEDED_TO_MAKE_A_CLASS if name in vars(kind)}
    return type(kind), kind.__name__, kind.__bases__, names | {"__qualname__": kind.__qualname__}


def empty_class(metaclass: Any, name: str, bases: tuple[type, ...], names: dict[str, Any]) -> Any:
    """Metaclasses written in Python are passed over: what they did is in the class's state."""
    maker = next(
        each
        for each in metaclass.__mro__
        if each is ABCMeta or not isinstance(each.__new__, FunctionType)
    )
    return maker.__new__(metaclass, name, bases, names)


def class_state(kind: type) -> dict[str, Any]:
    """Its attributes, except those that making a class provides."""
    return {
        name: value
        for name, value in vars(kind).items()
        if name not in _MADE_WITH_A_CLASS
        and not (type(value) is MemberDescriptorType and value.__objclass__ is kind)
    }


def virtual_subclasses(kind: type) -> list[type]:
    """The classes that were given to an abstract class's `register`."""
    if not isinstance(kind, ABCMeta):
        return []
    registry, *_ = import_module("abc")._get_dump(kind)
    return [subclass for reference in registry if (subclass := reference()) is not None]


def needs_no_instance(value: Any) -> bool:
    """Whether it is code or a plain constant, which unpickling can make while a class is empty."""
    return issubclass(type(value), _CODE) or type(value) in _CONSTANTS


def set_on_class(kind: type, name: str, value: Any) -> None:
    """Whatever a metaclass written in Python would say to it."""
    setters = (each.__setattr__ for each in type(kind).__mro__)
    native: Any = next(each for each in setters if isinstance(each, WrapperDescriptorType))
    native(kind, name, value)


def reduce_member(member: Enum) -> Reduction:
    """An enum's member as a plain object, since a class that is still empty cannot look it up."""
    native: Any = next(kind for kind in type(member).__mro__ if kind.__module__ == "builtins")
    arguments = native.__getnewargs__(member) if hasattr(native, "__getnewargs__") else ()
    return native.__new__, (type(member), *arguments), vars(member), None, None, fill_object


def fill_object(value: Any, attributes: dict[str, Any]) -> None:
    vars(value).update(attributes)
