"""Settings: a class's constructor arguments, checked against their annotations."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

import msgspec
import numpy as np
from msgspec import Meta

from .errors import SettingError, unknown

MAX_POPULATION = 100_000
MAX_VARIABLES = 100_000
MAX_OBJECTIVES = 100

Probability = Annotated[float, Meta(ge=0, le=1)]
Positive = Annotated[float, Meta(gt=0, le=1e100)]
NonNegative = Annotated[float, Meta(ge=0, le=1e100)]
Count = Annotated[int, Meta(ge=1, le=MAX_POPULATION)]
Natural = Annotated[int, Meta(ge=0)]
AtLeastOne = Annotated[int, Meta(ge=1)]

T = TypeVar("T")
REQUIRED = inspect.Parameter.empty


class Setting(NamedTuple):
    annotation: Any
    default: Any

    @property
    def help(self) -> str:
        notes = getattr(self.annotation, "__metadata__", ())
        texts = (getattr(note, "documentation", note) for note in notes)
        return next((text for text in texts if isinstance(text, str)), "")

    @property
    def choices(self) -> list[str]:
        return _choices(self.annotation)


def settings_of(factory: Callable[..., Any]) -> dict[str, Setting]:
    """The named arguments of a class or function."""
    return _settings_of(factory)


@lru_cache(maxsize=256)
def _settings_of(factory: Callable[..., Any]) -> dict[str, Setting]:
    hints: dict[str, Any] = {}
    for source in (factory, factory.__init__) if isinstance(factory, type) else (factory,):  # type: ignore[misc]
        with suppress(NameError, TypeError):  # an annotation we cannot resolve goes unchecked
            hints = get_type_hints(source, include_extras=True) | hints
    return {
        name: Setting(hints.get(name, Any), parameter.default)
        for name, parameter in inspect.signature(factory).parameters.items()
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    }


def checked(key: str, value: Any, annotation: Any) -> Any:
    """`value` as the annotated type, or a SettingError. Types that TOML lacks are not checked."""
    if not _is_plain(annotation):
        return value
    value = _without_numpy(value)
    faults = []
    for alternative in _alternatives(annotation):
        try:
            return msgspec.convert(value, alternative)
        except TypeError:  # a type that msgspec does not support
            return value
        except msgspec.ValidationError as error:
            faults.append(str(error).replace("`", "").replace("Expected", "expected"))
    if isinstance(value, str) and (choices := _choices(annotation)):
        raise SettingError(key, unknown("choice", value, choices))
    fault = next((fault for fault in faults if ", got " not in fault), faults[0])
    raise SettingError(key, f"{value!r:.80} is not allowed: {fault}")


def _without_numpy(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return type(value)(map(_without_numpy, value)) if type(value) in (list, tuple) else value


def checked_settings(factory: Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """`given`, checked against what `factory` takes."""
    known = settings_of(factory)
    for key in given:
        if key not in known and not takes_any_setting(factory):
            raise SettingError(key, unknown("setting", key, known))
    for key, setting in known.items():
        if setting.default is REQUIRED and key not in given:
            raise SettingError(key, "this setting has no default, so it must be given")
    return {
        key: checked(key, value, known[key].annotation) if key in known else value
        for key, value in given.items()
    }


def takes_any_setting(factory: Callable[..., Any]) -> bool:
    parameters = inspect.signature(factory).parameters.values()
    return any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)


class Configurable:
    """Base of the built-in dataclasses: checks their settings however they are constructed."""

    def __post_init__(self) -> None:
        # A user's subclass may have a constructor of its own, with other arguments.
        kind = next(kind for kind in type(self).__mro__ if "__dataclass_fields__" in vars(kind))
        for key, setting in settings_of(kind).items():
            if (value := getattr(self, key)) is not setting.default:
                setattr(self, key, checked(key, value, setting.annotation))


def documented(cls: type[T]) -> type[T]:
    """Put above `dataclass`: list the settings in the docstring, and not in the signature."""
    defaults = defaults_of(cls)
    lines = [inspect.cleandoc(cls.__doc__ or ""), "", "Settings:"]
    for key, setting in settings_of(cls).items():
        default = f" = {defaults[key]!r:.60}" if key in defaults else ""
        choices = f" ({', '.join(setting.choices)})" if len(setting.choices) > 1 else ""
        lines += [f"    {key}{default}", f"        {setting.help}{choices}"]
    if not settings_of(cls):
        lines[-1] = "It has no settings."
    cls.__doc__ = "\n".join(lines)
    cls.__init__.__annotations__ = {}
    return cls


def defaults_of(factory: Callable[..., Any]) -> dict[str, Any]:
    found = {key: setting.default for key, setting in settings_of(factory).items()}
    if dataclasses.is_dataclass(factory):
        for entry in dataclasses.fields(factory):
            if entry.init and entry.default_factory is not dataclasses.MISSING:
                found[entry.name] = entry.default_factory()
    return {key: value for key, value in found.items() if value is not REQUIRED}


def _alternatives(annotation: Any) -> list[Any]:
    """A union's members. msgspec crashes on a union of a bounded number and a tuple."""
    inner = get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
    if get_origin(inner) not in (Union, UnionType):
        return [annotation]
    return [member for part in get_args(inner) for member in _alternatives(part)]


def _is_plain(annotation: Any) -> bool:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _is_plain(arguments[0])
    if origin in (Union, UnionType, list, tuple, dict):
        return all(part in (..., Any) or _is_plain(part) for part in arguments)
    return origin is Literal or annotation in (bool, int, float, str, list, dict, NoneType)


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]
