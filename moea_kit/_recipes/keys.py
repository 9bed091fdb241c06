"""A recipe's keys, and how a dotted one such as "variation.variations.0.cr" is set."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from msgspec import Meta

from .._core.errors import InputError, SettingError, folded, unknown
from .._core.protocols import ROLES
from .._core.settings import (
    MAX_POPULATION,
    AtLeastOne,
    Count,
    Setting,
    defaults_of,
    settings_of,
    takes_any_setting,
)
from . import registry
from .component import Nesting, as_table, is_factory, nesting_of

TOP_LEVEL = {
    "population": Setting(Annotated[int, Meta(ge=2, le=MAX_POPULATION)], 100),
    "batch": Setting(Count | Literal["population"], "population"),
    "archive": Setting(Annotated[int, Meta(ge=0, le=MAX_POPULATION)] | bool, False),
    "start": Setting(Count | Literal["population"], "population"),
    "repeats": Setting(Literal["discrete", "redraw", "allow"], "discrete"),
    "default_evaluations": Setting(AtLeastOne | None, None),
}
PARTS = (*ROLES, "sampling")
# These keys name other recipes. They are read before the layers are merged, and never assigned.
_WHY_NOT_ASSIGNED = {
    "extends": "extends is for a recipe to name its base, and cannot be overridden or given keys",
    "if_discrete": (
        "if_discrete names a recipe, and has no keys of its own; on a discrete problem, a key "
        "without that prefix applies to the named recipe"
    ),
}


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key. An empty table is a value, unless it is a whole part's."""
    for key, value in table.items():
        if not isinstance(value, Mapping):
            yield f"{prefix}{key}", value
        elif value:
            yield from flatten(value, f"{prefix}{key}.")
        elif prefix or key not in PARTS:
            yield f"{prefix}{key}", {}


def assign(recipe: dict[str, Any], key: str, value: Any) -> str:
    """Set `key` in `recipe`. Returns the key in full, with any wrappers that it passed through."""
    first, *rest = key.split(".")
    if first in TOP_LEVEL:
        if rest:
            raise SettingError(key, f"{first} is a single value, with no keys of its own")
        recipe[first] = value
        return key
    if first in _WHY_NOT_ASSIGNED:
        raise SettingError(key, _WHY_NOT_ASSIGNED[first])
    if first not in PARTS:
        raise SettingError(key, unknown("key", first, [*TOP_LEVEL, *PARTS, *_WHY_NOT_ASSIGNED]))
    recipe[first] = _editable(recipe.get(first), first)
    try:
        path = _assign_in(recipe[first], first, rest or ["use"], value)
    except _NoSuchItem as error:
        raise SettingError(key, str(error)) from None
    return ".".join([first, *path])


class _NoSuchItem(Exception):
    """A part of a key is not an index of its list."""


def _assign_in(holder: Any, role: str | None, path: list[str], value: Any) -> list[str]:
    """Set `path` in a table or a list, and return the path in full.

    `role` is that of the component which the table gives, or of those in the list. It is None
    for plain data, such as a regressor's arguments.
    """
    if isinstance(holder, list):
        return _assign_in_list(holder, role, path, value)
    if role is not None and path[0] != "use":
        path = (_path_through_wrappers(role, holder, path[0]) or []) + path
    name, *rest = path
    if rest:
        default, inner_role = default_and_role(role, holder, name)
        holder[name] = _editable(holder.get(name, default), inner_role)
        return [name, *_assign_in(holder[name], inner_role, rest, value)]
    if name == "use" and not _is_same_component(holder.get("use", value), value):
        holder.clear()  # a different component starts from its own defaults
    holder[name] = value
    return path


def _assign_in_list(items: list[Any], role: str | None, path: list[str], value: Any) -> list[str]:
    number, *rest = path
    if not number.isdecimal() or int(number) >= len(items):
        raise _NoSuchItem(f"{number!r} is not an index of the list, 0..{len(items) - 1}")
    index = int(number)
    if rest:
        items[index] = _editable(items[index], role)
        return [number, *_assign_in(items[index], role, rest, value)]
    items[index] = value
    return path


def _editable(value: Any, role: str | None) -> Any:
    """`value` as a new list or table, so that a key can change it and leave the original."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict) or value is None:
        return dict(value or {})
    return {"use": value} if role is None else as_table(role, value)


def _is_same_component(old: Any, new: Any) -> bool:
    """A name may be spelt in several ways; "module:Class" may not."""
    if isinstance(old, str) and isinstance(new, str) and ":" not in old:
        return folded(old) == folded(new)
    return bool(old == new)


def default_and_role(
    role: str | None, table: Mapping[str, Any], key: str
) -> tuple[Any, str | None]:
    """The default of a component's setting, and the role of what that holds. Each may be None."""
    factory = None if role is None else _factory_of(role, table)
    if factory is None or key not in settings_of(factory):
        return None, None
    nesting = nesting_of(settings_of(factory)[key].annotation)
    return defaults_of(factory).get(key), nesting.role if nesting else None


def _path_through_wrappers(role: str, table: Mapping[str, Any], key: str) -> list[str] | None:
    """The settings that lead from a component to the outermost one in it that has `key`.

    Only a wrapper around one other component of its own role is looked into. None if none has it.
    """
    factory = _factory_of(role, table)
    if factory is None:
        return None
    settings = settings_of(factory)
    if key in settings:
        return []
    single = Nesting(role, is_list=False)
    wrapped = [name for name in settings if nesting_of(settings[name].annotation) == single]
    if len(wrapped) != 1 or takes_any_setting(factory):
        return None
    (name,) = wrapped
    inner = table.get(name, defaults_of(factory).get(name))
    rest = _path_through_wrappers(role, as_table(role, inner), key)
    return None if rest is None else [name, *rest]


def _factory_of(role: str, table: Mapping[str, Any]) -> Any:
    """The class or function that a table uses. None for an object, or for a wrong name."""
    use = table.get("use")
    try:
        source = registry.find(role, use) if isinstance(use, str) else use
    except InputError:  # `resolve` will say so
        return None
    return source if is_factory(source) else None


def depth_of(key: str) -> int:
    """0 for a key that names a role's component, 1 for one of its settings, and so on."""
    return key.removesuffix(".use").count(".")
