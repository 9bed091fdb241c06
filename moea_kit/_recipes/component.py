"""One component of a recipe: what it is and all its settings, checked and ready to build."""

from __future__ import annotations

import copy
import dataclasses
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import numpy as np

from .._core.errors import InputError, SettingError, spelled
from .._core.jsonable import as_json
from .._core.protocols import METHODS, PROTOCOLS
from .._core.settings import checked_settings, defaults_of, settings_of, takes_any_setting
from ..hooks._observing import copy_with_signers, with_signers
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
        return not _is_factory(self.source)

    def build(self) -> Any:
        """A fresh component, sharing no state with any other."""
        if self.is_object:
            return copy_with_signers(self.source)
        settings = {key: _built(value) for key, value in self.settings.items()}
        if hasattr(self.source, "vary") and not hasattr(self.source, "observe"):
            settings = {key: with_signers(value) for key, value in settings.items()}
        return self.source(**settings)

    def to_dict(self) -> dict[str, Any]:
        settings = _settings_in(self.source) if self.is_object else self.settings
        return {"use": self.use} | {key: as_json(value) for key, value in settings.items()}

    _as_json = to_dict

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
    use = registry.usual_name(role, use) if isinstance(use, str) else use
    try:
        source = registry.find(role, use) if isinstance(use, str) else use
    except InputError as error:
        raise SettingError(f"{key}.use", str(error)) from error.__cause__
    if not isinstance(use, str):
        kind = source if _is_factory(source) else type(source)
        use = registry.built_in_name(role, kind)
        if use and kind is not source and dataclasses.is_dataclass(kind):
            source, table = kind, _settings_in(source) | table
        use = use or f"{origin_of(kind.__module__)}:{kind.__qualname__}"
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


def nested_role(annotation: Any) -> tuple[str, bool] | None:
    """If a setting holds components: their role, and whether it is a list of them."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        return next(filter(None, map(nested_role, arguments)), None)
    for role, protocol in PROTOCOLS.items():
        if annotation is protocol or arguments in ((protocol,), (protocol, ...)):
            return role, annotation is not protocol
    return None


def _with_defaults(factory: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    settings = defaults_of(factory) | checked_settings(factory, given)
    for key, setting in settings_of(factory).items():
        if (nested := nested_role(setting.annotation)) and settings[key] is not None:
            (role, many), value = nested, settings[key]
            if many and not isinstance(value, list | tuple):
                raise SettingError(key, f"expected a list of {role}s, not {value!r}")
            value = value["use"] if isinstance(value, Mapping) and list(value) == ["use"] else value
            if many:
                settings[key] = [resolve(role, v, f"{key}.{i}") for i, v in enumerate(value)]
            elif isinstance(value, str) and spelled(value, setting.choices) in setting.choices:
                settings[key] = spelled(value, setting.choices)  # the component knows this name
            else:
                settings[key] = resolve(role, value, key)
    return settings


def as_table(role: str, given: Any) -> dict[str, Any]:
    """A component as `use` and the settings that it was given, so that one of them can change."""
    if isinstance(given, Mapping):
        return dict(given)
    name = None if _is_factory(given) else registry.built_in_name(role, type(given))
    return {"use": name} | _settings_in(given) if name else {"use": given}


def setting_of(role: str, table: Mapping[str, Any], key: str) -> tuple[Any, str | None]:
    """The default of a component's setting, or None, and the role of what that setting holds."""
    source = _factory_named(role, table)
    if source is None or key not in settings_of(source):
        return None, None
    nested = nested_role(settings_of(source)[key].annotation)
    return defaults_of(source).get(key), nested[0] if nested else None


def way_to(role: str, table: Mapping[str, Any], key: str) -> list[str] | None:
    """The settings that lead from a component to the outermost one in it that has `key`.

    Only a wrapper around one other component of its own role is looked into.
    """
    if (source := _factory_named(role, table)) is None:
        return None
    known = settings_of(source)
    if key in known:
        return []
    wrapped = [
        name for name, each in known.items() if nested_role(each.annotation) == (role, False)
    ]
    if len(wrapped) != 1 or takes_any_setting(source):
        return None
    inner = table.get(wrapped[0], defaults_of(source).get(wrapped[0]))
    rest = way_to(role, as_table(role, inner), key)
    return None if rest is None else wrapped + rest


def _factory_named(role: str, table: Mapping[str, Any]) -> Any:
    """The class or function that a table uses. None for an object, or for a wrong name."""
    use = table.get("use")
    try:
        source = registry.find(role, use) if isinstance(use, str) else use
    except InputError:  # `resolve` will say so
        return None
    return source if _is_factory(source) else None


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
