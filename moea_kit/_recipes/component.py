"""One component of a recipe: what it is and all its settings, checked and ready to build."""

from __future__ import annotations

import copy
import dataclasses
import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

import numpy as np

from .._core.errors import ComponentError, InputError, RunWarning, SettingError, spelled
from .._core.jsonable import as_json
from .._core.protocols import METHODS, PROTOCOLS
from .._core.settings import Setting, checked_settings, defaults_of, settings_of
from ..hooks._abilities import abilities_of
from . import registry
from .user_code import origin_of


@dataclass(frozen=True)
class Component:
    """`source` is a class or function to call with `settings`, or an object to copy."""

    use: str
    source: Any
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def is_object(self) -> bool:
        return not is_factory(self.source)

    def build(self) -> Any:
        """A fresh component, sharing no state with any other."""
        if self.is_object:
            return copy.deepcopy(self.source)
        return self.source(**{key: _built(value) for key, value in self.settings.items()})

    def to_dict(self) -> dict[str, Any]:
        settings = _settings_in(self.source) if self.is_object else self.settings
        return {"use": self.use} | {key: as_json(value) for key, value in settings.items()}

    _as_json = to_dict

    def parts(self) -> list[Component]:
        """This component and those nested in its settings."""
        found = [self]
        for value in self.settings.values():
            for item in _as_list(value):
                if isinstance(item, Component):
                    found += item.parts()
        return found


class Nesting(NamedTuple):
    """What a setting holds, if it holds components."""

    role: str
    is_list: bool


def resolve(role: str, given: Any, key: str) -> Component:
    """Check a name, a table, a class or an object, and fill in its defaults. Errors name `key`."""
    table = dict(given) if isinstance(given, Mapping) else {"use": given}
    if "use" not in table:
        raise SettingError(f"{key}.use", f"say which {role}: {', '.join(registry.names(role))}")
    use = table.pop("use")
    named = _by_name(role, use, key) if isinstance(use, str) else _by_value(role, use)
    if named.is_object:
        check_methods(role, named.source, key)
        if table:
            first = next(iter(table))
            raise SettingError(f"{key}.{first}", f"{named.use} is an object: set this on it")
    try:
        settings = {} if named.is_object else _with_defaults(named.source, named.settings | table)
        component = Component(named.use, named.source, settings)
        built = component.build()
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.reason) from error.__cause__
    except Exception as error:
        verb = "copied" if named.is_object else "built"
        raise SettingError(key, f"{named.use} cannot be {verb}: {error!r}") from error
    check_methods(role, built, key)
    try:
        settings_warning = abilities_of(built).settings_warning
    except ComponentError as error:
        raise SettingError(key, str(error)) from None
    if settings_warning and (caution := settings_warning(table)):
        warnings.warn(f"{key}: {caution}", RunWarning, stacklevel=2)
    return component


def _by_name(role: str, name: str, key: str) -> Component:
    name = registry.canonical_name(role, name)
    try:
        return Component(name, registry.find(role, name))
    except InputError as error:
        raise SettingError(f"{key}.use", str(error)) from error.__cause__


def _by_value(role: str, value: Any) -> Component:
    """Name a class, a function or an object. A built-in object becomes its class and settings."""
    kind = value if is_factory(value) else type(value)
    name = registry.built_in_name(role, kind)
    if name is None:
        return Component(f"{origin_of(kind.__module__)}:{kind.__qualname__}", value)
    if kind is not value and dataclasses.is_dataclass(kind):
        return Component(name, kind, _settings_in(value))
    return Component(name, value)


def check_methods(role: str, component: Any, key: str) -> None:
    for method in METHODS[role]:
        if not callable(getattr(component, method, None)):
            needs = " and ".join(METHODS[role])
            raise SettingError(key, f"{component!r:.80} is not a {role}, which has {needs}")


def nesting_of(annotation: Any) -> Nesting | None:
    """None if a setting with this annotation holds no components."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        for argument in arguments:
            if nesting := nesting_of(argument):
                return nesting
        return None
    for role, protocol in PROTOCOLS.items():
        if annotation is protocol:
            return Nesting(role, is_list=False)
        if arguments in ((protocol,), (protocol, ...)):
            return Nesting(role, is_list=True)
    return None


def _with_defaults(factory: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    settings = defaults_of(factory) | checked_settings(factory, given)
    for key, setting in settings_of(factory).items():
        settings[key] = _resolve_nested(key, settings[key], setting)
    return settings


def _resolve_nested(key: str, value: Any, setting: Setting) -> Any:
    """A setting's value, with any components that it gives resolved."""
    nesting = nesting_of(setting.annotation)
    if nesting is None or value is None:
        return value
    if nesting.is_list:
        if not isinstance(value, list | tuple):
            raise SettingError(key, f"expected a list of {nesting.role}s, not {value!r}")
        return [resolve(nesting.role, item, f"{key}.{i}") for i, item in enumerate(value)]
    if isinstance(value, Mapping) and list(value) == ["use"]:
        value = value["use"]
    if isinstance(value, str) and (choice := spelled(value, setting.choices)) in setting.choices:
        return choice  # the component takes this name as it is
    return resolve(nesting.role, value, key)


def as_table(role: str, given: Any) -> dict[str, Any]:
    """A component as `use` and the settings that it was given, so that one of them can change."""
    if isinstance(given, Mapping):
        return dict(given)
    if not is_factory(given) and (name := registry.built_in_name(role, type(given))):
        return {"use": name} | _settings_in(given)
    return {"use": given}


def is_factory(source: Any) -> bool:
    return inspect.isclass(source) or inspect.isfunction(source)


def _settings_in(component: Any) -> dict[str, Any]:
    keys = settings_of(type(component))
    return {key: getattr(component, key) for key in keys if hasattr(component, key)}


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _built(value: Any) -> Any:
    if isinstance(value, Component):
        return value.build()
    if isinstance(value, list):
        return [_built(item) for item in value]
    return copy.deepcopy(value) if isinstance(value, dict | set | np.ndarray) else value
