"""Annotations, which Python may evaluate only on demand, and which may then fail.

They are evaluated for sending. One that cannot be, as with a name that is imported under
`TYPE_CHECKING`, becomes text or `Any`.
"""

import typing
from collections.abc import Callable
from importlib import import_module
from types import FunctionType
from typing import Any, ForwardRef, ParamSpec, TypeVar, TypeVarTuple

from .steps import Reduction, then, when_unpickled


def reduce_annotation(value: Any) -> Reduction | None:
    """None for any other object."""
    kind = type(value)
    if kind is FunctionType and value.__code__.co_name == "__annotate__":
        return _annotate_function, (_annotations_from(value),)
    if kind is ForwardRef:  # it may hold the globals in which it was written
        return kind, (value.__forward_arg__,)
    if kind is TypeVar:
        limits = _evaluated(value, "__constraints__", ()), _evaluated(value, "__bound__", None)
        return _type_variable, (value.__name__, *limits)
    if kind in (ParamSpec, TypeVarTuple):
        return kind, (value.__name__,)
    if kind is getattr(typing, "TypeAliasType", None):
        meaning: list[Any] = []  # filled afterwards, since an alias may refer to itself
        made = _alias, (value.__name__, [each.__name__ for each in value.__type_params__], meaning)
        return then(made, when_unpickled(list.append, meaning, _evaluated(value, "__value__", Any)))
    return None


def _evaluated(holder: Any, name: str, default: Any) -> Any:
    try:
        return getattr(holder, name)
    except Exception:
        return default


def _annotations_from(annotate: FunctionType) -> Any:
    library = import_module("annotationlib")
    try:
        return annotate(library.Format.VALUE)
    except Exception:
        return library.call_annotate_function(annotate, library.Format.STRING)


def _annotate_function(annotations: dict[str, Any]) -> Callable[[int], dict[str, Any]]:
    return lambda _format: dict(annotations)


def _type_variable(name: str, constraints: tuple[Any, ...], bound: Any) -> Any:
    make: Any = TypeVar
    return make(name, *constraints, bound=bound)


def _alias(name: str, parameters: list[str], meaning: list[Any]) -> Any:
    """Only the `type` statement makes an alias whose value is looked up later."""
    scope = {"_meaning": meaning}
    brackets = f"[{', '.join(parameters)}]" if parameters else ""
    exec(f"type {name}{brackets} = _meaning[0]", scope)
    return scope[name]
