"""Recipes: files that extend each other, and overrides, merged into one checked whole."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

from msgspec import Meta

from .. import hooks
from .._core.errors import InputError, SettingError, folded, unknown
from .._core.protocols import ROLES
from .._core.settings import MAX_POPULATION, Count, checked
from .._files.references import anchor
from .._files.text import read_toml
from . import registry
from .component import Component, as_table, resolve, setting_of, way_to

MAX_EXTENDS = 20

RecipeLike: TypeAlias = str | PathLike[str] | Mapping[str, Any]

TOP_LEVEL: dict[str, tuple[Any, Any]] = {
    "population": (Annotated[int, Meta(ge=2, le=MAX_POPULATION)], 100),
    "batch": (Count | Literal["population"], "population"),
    "archive": (Annotated[int, Meta(ge=0, le=MAX_POPULATION)] | bool, False),
    "start": (Count | Literal["population"], "population"),
    "repeats": (Literal["discrete", "redraw", "allow"], "discrete"),
    "default_evaluations": (Count | None, None),
}
PARTS = (*ROLES, "sampling")


class Layer(NamedTuple):
    """Keys from one place. `origin` names it in messages, and paths start at `folder`."""

    origin: str
    table: Mapping[str, Any]
    folder: Path


@dataclass(frozen=True)
class Recipe:
    population: int
    batch: int | str
    archive: int | bool
    start: int | str
    repeats: str
    default_evaluations: int | None
    components: dict[str, Component]

    @property
    def first_points(self) -> int:
        """How many points are evaluated before the loop begins."""
        return self.population if isinstance(self.start, str) else min(self.start, self.population)

    def to_dict(self) -> dict[str, Any]:
        top = {key: getattr(self, key) for key in TOP_LEVEL}
        return top | {role: part.to_dict() for role, part in self.components.items()}


def load_recipe(recipe: RecipeLike, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Check a recipe, and return it with everything that it extends and every default filled in.

    `recipe` is a built-in name, a TOML file or a dictionary; the result is again a recipe.
    """
    return read_recipe(recipe, overrides).to_dict()


def as_toml(recipe: Mapping[str, Any]) -> str:
    """A resolved recipe as a file's text. TOML has no None, so such settings are left out."""
    import tomli_w

    return tomli_w.dumps(_without_none(recipe))


def _without_none(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return [_without_none(v) for v in value if v is not None] if isinstance(value, list) else value


def read_recipe(recipe: RecipeLike | Recipe, overrides: Mapping[str, Any] | None = None) -> Recipe:
    if isinstance(recipe, Recipe):
        return recipe
    if not isinstance(overrides or {}, Mapping):
        raise InputError(f"overrides must be a dictionary of keys and values, not {overrides!r}")
    return assemble(
        [*layers_of(recipe, Path(), "recipe"), Layer("overrides", overrides or {}, Path())]
    )


def layers_of(recipe: Any, folder: Path, origin: str, seen: Sequence[Path] = ()) -> list[Layer]:
    """A recipe's own keys, after those of everything that it extends."""
    if not isinstance(recipe, str | PathLike | Mapping):
        raise InputError(f"{origin}: a recipe is a name, a file or a table, not {recipe!r}")
    if not isinstance(recipe, Mapping):
        name = recipe if isinstance(recipe, str) else Path(recipe)
        try:
            path = registry.locate("recipe", name, folder, registry.shipped())
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        if path.resolve() in seen or len(seen) >= MAX_EXTENDS:
            chain = " -> ".join(file.name for file in (*seen, path))
            raise InputError(
                f"{origin}: recipes may extend each other to a limit of {MAX_EXTENDS} deep, and "
                f"never in a cycle: {chain}"
            )
        recipe, folder, origin = read_toml(path), path.parent, str(path)
        seen = [*seen, path.resolve()]
    own = {key: value for key, value in recipe.items() if key != "extends"}
    parent = recipe.get("extends")
    earlier = [] if parent is None else layers_of(parent, folder, f"{origin}: extends", seen)
    return [*earlier, Layer(origin, own, folder)]


def assemble(layers: Sequence[Layer]) -> Recipe:
    """Merge the layers in order, and check the result."""
    merged: dict[str, Any] = {"sampling": {"use": "uniform"}}
    origins: dict[str, str] = {}
    try:
        for layer in layers:
            pairs = flatten(anchor(layer.table, layer.folder))
            # Swap components before setting their keys, in whatever order the two were given.
            for key, value in sorted(pairs, key=lambda pair: _depth(pair[0])):
                origins[key.removesuffix(".use")] = layer.origin
                origins[_assign(merged, key, value).removesuffix(".use")] = layer.origin
        return _checked_recipe(merged)
    except SettingError as error:
        path = error.key.split(".")
        keys = (".".join(path[:end]) for end in range(len(path), 0, -1))
        origin = next((origins[key] for key in keys if key in origins), layers[0].origin)
        raise InputError(f"{origin}: {error}") from error.__cause__


def full_key(recipe: Recipe, key: str) -> str:
    """`key`, with the wrappers that it would pass through."""
    try:
        return _assign(recipe.to_dict(), key, None)
    except SettingError:
        return key


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and (value or prefix):
            yield from flatten(value, f"{prefix}{key}.") if value else [(f"{prefix}{key}", {})]
        elif not isinstance(value, Mapping) or key not in PARTS:
            yield f"{prefix}{key}", value


def _depth(key: str) -> int:
    return key.removesuffix(".use").count(".")


def _assign(merged: dict[str, Any], key: str, value: Any) -> str:
    """Returns the key in full, with any wrappers that it has passed through."""
    first, *rest = path = key.split(".")
    if first not in TOP_LEVEL and first not in PARTS:
        raise SettingError(key, unknown("key", first, [*TOP_LEVEL, *PARTS, "extends"]))
    if first in TOP_LEVEL and rest:
        raise SettingError(key, f"{first} is a single value, with no keys of its own")
    if first in PARTS and not rest:
        path.append("use")
    table: Any = merged
    role: str | None = first
    for depth in count():  # what a key reaches into starts from the default that it has there
        in_component = depth > 0 and isinstance(table, dict)
        if in_component and role and path[depth] != "use":
            path[depth:depth] = way_to(role, table, path[depth]) or []
        place, default = _place(table, path[depth], key), None
        if depth == len(path) - 1:
            break
        if in_component:
            default, role = setting_of(role, table, place) if role else (None, None)
        inner = table[place] if isinstance(table, list) else table.get(place, default)
        if isinstance(inner, list | tuple):
            table[place] = list(inner)
        elif isinstance(inner, dict) or inner is None:
            table[place] = dict(inner or {})
        else:
            table[place] = as_table(role, inner) if role else {"use": inner}
        table = table[place]
    if place == "use" and not _is_same(table.get("use", value), value):
        table.clear()  # a different component starts from its own defaults
    table[place] = value
    return ".".join(path)


def _is_same(old: Any, new: Any) -> bool:
    named = isinstance(old, str) and isinstance(new, str) and ":" not in old
    return folded(old) == folded(new) if named else bool(old == new)


def _place(table: Any, part: str, key: str) -> Any:
    if not isinstance(table, list):
        return part
    if not part.isdecimal() or int(part) >= len(table):
        raise SettingError(key, f"{part!r} is not a place in the list, 0..{len(table) - 1}")
    return int(part)


def _checked_recipe(merged: dict[str, Any]) -> Recipe:
    top = {}
    for key, (annotation, default) in TOP_LEVEL.items():
        value = merged.get(key, default)
        if isinstance(value, int | float) and value > MAX_POPULATION:
            raise SettingError(key, f"{value:g} is past the limit of {MAX_POPULATION:,}")
        top[key] = checked(key, value, annotation)
    if top["archive"] is not True and 0 < top["archive"] < top["population"]:
        raise SettingError("archive", f"must hold at least the population, {top['population']}")
    parts = {role: resolve(role, merged.get(role, {}), role) for role in PARTS}
    learner, selection = parts["learner"], parts["selection"]
    selector = selection.build()
    for weights in hooks.find(selector, "row_weights"):
        if len(weights) != top["population"]:
            rule = f"has {len(weights)} weights, so `population` must be {len(weights)} too"
            raise SettingError("selection", rule)
    needs_weights = any(hooks.find(learner.build(), "needs_rows_to_follow_weights"))
    if needs_weights and not hooks.rows_follow_weights(selector):
        raise SettingError(
            "learner",
            f"{learner.use!r} groups rows by their weights, but selection {selection.use!r} does "
            "not keep the point for weight i in row i, so the groups would mean nothing. Use "
            "selection 'decomposition' (or one with rows_follow_weights = True) or another learner",
        )
    return Recipe(**top, components=parts)
