"""The methods' table of parameters, from the stored recipes. No user's code is run."""

import json
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from .._core.settings import settings_of
from .._recipes import registry
from .._recipes.keys import PARTS, TOP_LEVEL, default_and_role
from .data import StudyData
from .prose import cite
from .sources import COMPONENTS, SETTINGS
from .tables import Grid, Text
from .wording import EVERY, listed

_STEPS = ("mating", "crossover", "repair", "mutation")

Users = frozenset[tuple[str, str]]  # variants, each with a problem


class Parameter(NamedTuple):
    """`part` is the component's key in the recipe. With no `setting`, it is only named."""

    part: str
    component: str
    setting: str = ""


def parameters_grid(data: StudyData) -> Grid:
    """Each setting stands once, beside the variants that have it."""
    manifest = data.manifest
    names = {variant["name"] for variant in data.described}
    cells = [cell for cell in manifest["cells"] if cell["variant"] in names]
    budgets = {(cell["problem"], cell["evaluations"]) for cell in cells}
    users: dict[Parameter, set[tuple[str, str]]] = {}
    for cell in cells:
        own = list(parameters(cell["recipe"]))
        if len(budgets) > len(manifest["problems"]):
            own.insert(1, Parameter("run", "", setting("evaluations", cell["evaluations"])))
        for parameter in own:
            users.setdefault(parameter, set()).add((cell["variant"], cell["problem"]))
    settings: dict[tuple[str, str, Users], list[str]] = {}
    for each in _by_component(users):
        key = each.part, each.component, frozenset(users[each])
        settings.setdefault(key, []).append(each.setting)
    parts: dict[tuple[str, str, Users], list[str]] = {}
    for (part, component, sharing), texts in settings.items():
        parts.setdefault((component, ", ".join(filter(None, texts)), sharing), []).append(part)
    rows, previous = [], None
    for (component, text, sharing), keys in parts.items():
        first = [", ".join(keys), component]
        texts = [*(["", ""] if first == previous else first), text, _in_words(sharing, data)]
        rows.append(list(map(Text, texts)))
        previous = first
    note = "The settings have the names of moea-kit's recipes, in which n is D."
    header = ["Part", "Component", "Settings", "Variants"]
    return Grid("parameters", "Parameters", header, rows, [], note)


def _by_component(found: Collection[Parameter]) -> list[Parameter]:
    """In the order of the roles, with each component's settings together."""
    roles, components = ["run", *PARTS], list(dict.fromkeys(each[:2] for each in found))
    return sorted(found, key=lambda p: (roles.index(p.part.split(".")[0]), components.index(p[:2])))


def _in_words(users: Users, data: StudyData) -> str:
    problems = [problem["name"] for problem in data.manifest["problems"]]
    by_problems: dict[tuple[str, ...], list[str]] = {}
    for variant in data.described:
        if own := tuple(problem for problem in problems if (variant["name"], problem) in users):
            by_problems.setdefault(own, []).append(variant["name"])
    groups = []
    for own, names in by_problems.items():
        place = f" on {listed(own, most=EVERY)}" if len(own) < len(problems) else ""
        groups.append(_who(names, data) + place)
    return "; ".join(groups)


def _who(names: list[str], data: StudyData) -> str:
    """By a level that they alone share, if there is one."""
    if len(names) == len(data.described):
        return "all"
    levels = {v["name"]: {"recipe": v["recipe"], **v["varied"]} for v in data.described}
    for key, level in levels[names[0]].items() if len(names) > 1 else ():
        if names == [name for name, own in levels.items() if own[key] == level]:
            return f"those with {key} = {level}"
    return listed([data.labels[name] for name in names], most=EVERY)


def parameters(recipe: Mapping[str, Any]) -> Iterator[Parameter]:
    for key, entry in TOP_LEVEL.items():
        is_unusual = recipe.get(key, entry.default) != entry.default
        if key == "population" or (is_unusual and key != "default_evaluations"):
            yield Parameter("run", "", setting(key, recipe[key]))
    for role in PARTS:
        if role in recipe:
            yield from _of_component(role, role, recipe[role])


def _of_component(part: str, role: str, table: Mapping[str, Any]) -> Iterator[Parameter]:
    """The component, its settings that have an effect, and the components within it."""
    use, unused = table["use"], {}
    if use in COMPONENTS[role]:
        phrase, keys, _ = COMPONENTS[role][use]
        if table.get("crossover") is not None:  # the one that it is named after is not used
            phrase, keys = "mating, crossover and mutation", ""
        name = phrase + cite(keys)
        if hasattr(kind := registry.find(role, use), "unused_settings") and _is_whole(kind, table):
            unused = kind.unused_settings(table)
    else:
        name = f"our own {use.rpartition(':')[2]}"
    if (role, use) == ("variation", "moves"):
        table = _without_others(table)
    yield Parameter(part, name)
    for key, value in table.items():
        if key == "use" or key in unused or value is None:
            continue
        items = (
            {f"{key}.{k}": v for k, v in enumerate(value)} if type(value) is list else {key: value}
        )
        if items and all(isinstance(item, dict) and "use" in item for item in items.values()):
            for path, item in items.items():
                yield from _of_component(f"{part}.{path}", _role_of(key, role, table), item)
        else:
            yield Parameter(part, name, setting(key, value))


def setting(key: str, value: Any) -> str:
    if not isinstance(value, str):
        return f"{key} = {json.dumps(value, ensure_ascii=False)}"
    if key in _STEPS and value in COMPONENTS[key]:
        return f"{key} = {COMPONENTS[key][value].phrase}{cite(COMPONENTS[key][value].keys)}"
    text = value.rpartition("/")[2] if ".py:" in value else value
    return f"{key} = {text}{cite(SETTINGS.get((key, value), ''))}"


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


def _role_of(key: str, holder: str, table: Mapping[str, Any]) -> str:
    """The role of a component under `key`, in the `table` of a component of the role `holder`."""
    if key in (*_STEPS, *PARTS):
        return key
    if table["use"] in COMPONENTS[holder]:
        return default_and_role(holder, table, key)[1] or holder
    return holder
