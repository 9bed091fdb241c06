"""Stored recipes in words, for the methods. No user's code is run."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from .._core.settings import settings_of
from .._recipes import registry
from .._recipes.keys import PARTS, TOP_LEVEL, default_and_role
from .prose import cite
from .sources import COMPONENTS, SETTINGS
from .wording import listed

_OF_A_ROLE = {
    "learner": "grouped its population by",
    "variation": "made offspring by",
    "selection": "selected by",
    "sampling": "started from",
}
_STEPS = ("mating", "crossover", "repair", "mutation")


def recipe_in_words(recipe: Mapping[str, Any]) -> str:
    """A predicate: "had a population of 100, grouped its population by..."."""
    defaults = {key: entry.default for key, entry in TOP_LEVEL.items()}
    del defaults["population"], defaults["default_evaluations"]
    others = [
        setting(k, recipe[k]) for k, value in defaults.items() if recipe.get(k, value) != value
    ]
    size = f"had a population of {recipe['population']}{_bracketed(others)}"
    if "evaluations" in recipe:
        size += f" and {recipe['evaluations']} evaluations"
    parts = [
        f"{_OF_A_ROLE[role]} {component(role, recipe[role])}" for role in PARTS if role in recipe
    ]
    if recipe["learner"]["use"] == "none":
        parts[0] = "did not group its population"
    return listed([size, *parts])


def changes(base: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    """Each key in which one recipe differs from another, with its value there."""
    return [setting(".".join(path), value, role) for path, value, role in differing(base, other)]


def differing(
    base: Any, other: Any, path: tuple[str, ...] = (), role: str | None = None
) -> Iterator[tuple[tuple[str, ...], Any, str | None]]:
    """The path, the value in `other`, and the role of any component there."""
    are_lists = isinstance(base, list) and isinstance(other, list) and len(base) == len(other)
    if are_lists and any(isinstance(item, dict) for item in other):
        base, other = ({str(k): item for k, item in enumerate(each)} for each in (base, other))
    are_tables = isinstance(base, dict) and isinstance(other, dict)
    if are_tables and base.get("use") == other.get("use") and base.keys() == other.keys():
        for key in other:
            yield from differing(base[key], other[key], (*path, key), _role_of(key, role, other))
    elif base != other:
        yield path, other, role


def setting(key: str, value: Any, role: str | None = None) -> str:
    return f"{key} = {value_in_words(key.rpartition('.')[2], value, role)}"


def value_in_words(key: str, value: Any, role: str | None) -> str:
    if role is not None and isinstance(value, dict) and "use" in value:
        return component(role, value)
    if key in _STEPS and isinstance(value, str):
        return component(key, {"use": value})
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return f"[{'; '.join(value_in_words(key, item, role) for item in value)}]"
    if isinstance(value, str):
        return (
            value.rpartition("/")[2]
            if ".py:" in value
            else value + cite(SETTINGS.get((key, value), ""))
        )
    return "none" if value is None else json.dumps(value)


def component(role: str, table: Mapping[str, Any]) -> str:
    """Its name and citation, then the settings that have an effect."""
    use, unused = table["use"], {}
    if use in COMPONENTS[role]:
        phrase, keys = COMPONENTS[role][use]
        if table.get("crossover") is not None:  # the one that it is named after is not used
            phrase, keys = "mating, crossover and mutation", ""
        name = phrase + cite(keys)
        if hasattr(kind := registry.find(role, use), "unused_settings") and _is_whole(kind, table):
            unused = kind.unused_settings(table)
    else:
        name = f"our own {use.rpartition(':')[2]}"
    if (role, use) == ("variation", "moves"):
        table = _without_others(table)
    shown = {k: v for k, v in table.items() if k != "use" and k not in unused and v is not None}
    return name + _bracketed([setting(k, v, _role_of(k, role, table)) for k, v in shown.items()])


def _without_others(table: Mapping[str, Any]) -> dict[str, Any]:
    """`moves` gives a step only the variables of its own kind, so its `others` never acts."""
    return {
        key: [step | {"others": None} for step in value] if isinstance(value, list) else value
        for key, value in table.items()
        if value != []
    }


def _is_whole(kind: Any, table: Mapping[str, Any]) -> bool:
    """An earlier release's recipe lacks the settings that were added since."""
    return settings_of(kind).keys() <= table.keys()


def _role_of(key: str, holder: str | None, table: Mapping[str, Any]) -> str | None:
    """That of a component under `key`, in the `table` of a component of the role `holder`."""
    if key in (*_STEPS, *PARTS):
        return key
    if holder is not None and table.get("use") in COMPONENTS[holder]:
        return default_and_role(holder, table, key)[1] or holder
    return holder


def _bracketed(settings: list[str]) -> str:
    return f" ({', '.join(settings)})" if settings else ""
