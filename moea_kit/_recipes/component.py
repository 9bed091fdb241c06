"""One component of a recipe: what it is and all its settings, checked and ready to build."""

from __future__ import annotations

import copy
import dataclasses
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import numpy as np

from .._core.errors import InputError, SettingError
from .._core.protocols import METHODS, ROLES
from .._core.settings import REQUIRED, checked_settings, settings_of
from . import registry


@dataclass(frozen=True)
class Component:
    """`source` is a class or function to call with `settings`, or an object to copy."""

    use: str
    source: Any
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def is_object(self) -> bool:
        return not _is_factory(self.source)

    def build(self) -> Any:
        """A fresh component, sharing no state with any other."""
        if self.is_object:
            return copy.deepcopy(self.source)
        return self.source(**{key: _built(value) for key, value in self.settings.items()})

    def to_dict(self) -> dict[str, Any]:
        settings = _settings_in(self.source) if self.is_object else self.settings
        return {"use": self.use} | {key: plain(value) for key, value in settings.items()}

    def parts(self) -> list[Component]:
        """This component and those nested in its settings."""
        values = [v for value in self.settings.values() for v in _as_list(value)]
        return [
            self,
            *(p for value in values if isinstance(value, Component) for p in value.parts()),
        ]


def resolve(role: str, given: Any, key: str) -> Component:
    """Check a name, a table, a class or an object, and fill in its defaults. Errors name `key`."""
    table = dict(given) if isinstance(given, Mapping) else {"use": given}
    if "use" not in table:
        raise SettingError(f"{key}.use", f"say which {role}: {', '.join(registry.names(role))}")
    use = table.pop("use")
    try:
        source = registry.find(role, use) if isinstance(use, str) else use
    except InputError as error:
        raise SettingError(f"{key}.use", str(error)) from error.__cause__
    if not isinstance(use, str):
        kind = source if _is_factory(source) else type(source)
        use = registry.built_in_name(role, kind)
        if use and kind is not source and dataclasses.is_dataclass(kind):
            source, table = kind, _settings_in(source) | table
        use = use or f"{kind.__module__}:{kind.__qualname__}"
    if not _is_factory(source):
        check_methods(role, source, key)
        if table:
            raise SettingError(f"{key}.{next(iter(table))}", f"{use} is an object: set this on it")
    try:
        settings = _with_defaults(source, table) if _is_factory(source) else {}
        component = Component(use, source, settings)
        built = component.build()
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.reason) from error.__cause__
    except Exception as error:
        verb = "copied" if not _is_factory(source) else "built"
        raise SettingError(key, f"{use} cannot be {verb}: {error!r}") from error
    check_methods(role, built, key)
    return component


def check_methods(role: str, component: Any, key: str) -> None:
    for method in METHODS[role]:
        if not callable(getattr(component, method, None)):
            needs = " and ".join(METHODS[role])
            raise SettingError(key, f"{component!r:.80} is not a {role}, which has {needs}")


def anchor(value: Any, folder: Path) -> Any:
    """`value`, with every "file.py:name" in it made independent of the working directory."""
    if isinstance(value, Mapping):
        return {key: anchor(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [anchor(item, folder) for item in value]
    return registry.anchored(value, folder) if isinstance(value, str) else value


def plain(value: Any) -> Any:
    """`value` in types that JSON has."""
    if isinstance(value, Component):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    return f"<{getattr(value, '__qualname__', type(value).__qualname__)}>"


def defaults_of(factory: Callable[..., Any]) -> dict[str, Any]:
    found = {key: setting.default for key, setting in settings_of(factory).items()}
    for entry in dataclasses.fields(factory) if dataclasses.is_dataclass(factory) else ():
        if entry.init and entry.default_factory is not dataclasses.MISSING:
            found[entry.name] = entry.default_factory()
    return {key: value for key, value in found.items() if value is not REQUIRED}


def nested_role(annotation: Any) -> tuple[str, bool] | None:
    """If a setting holds components: their role, and whether it is a list of them."""
    if get_origin(annotation) is Annotated:
        return nested_role(get_args(annotation)[0])
    for role, protocol in ROLES.items():
        if annotation is protocol or get_args(annotation) == (protocol,):
            return role, annotation is not protocol
    return None


def _with_defaults(factory: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    settings = defaults_of(factory) | checked_settings(factory, given)
    for key, setting in settings_of(factory).items():
        if nested := nested_role(setting.annotation):
            (role, many), value = nested, settings[key]
            if many and not isinstance(value, list | tuple):
                raise SettingError(key, f"expected a list of {role}s, not {value!r}")
            if many:
                settings[key] = [resolve(role, v, f"{key}.{i}") for i, v in enumerate(value)]
            elif value is not None:
                settings[key] = resolve(role, value, key)
    return settings


def _is_factory(source: Any) -> bool:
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
