"""Recipes: files that extend each other, and overrides, merged into one checked whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from .. import hooks
from .._core.errors import InputError, SettingError
from .._core.settings import MAX_POPULATION, checked
from .._files.references import anchor
from .._files.text import read_toml
from . import registry
from .component import Component, resolve
from .keys import PARTS, TOP_LEVEL, assign, depth_of, flatten
from .toml import with_nones

MAX_EXTENDS = 20

RecipeLike: TypeAlias = str | PathLike[str] | Mapping[str, Any]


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
        return self.population if isinstance(self.start, str) else self.start

    def to_dict(self) -> dict[str, Any]:
        top = {key: getattr(self, key) for key in TOP_LEVEL}
        return top | {role: part.to_dict() for role, part in self.components.items()}


def load_recipe(recipe: RecipeLike, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Check a recipe, and return it with everything that it extends and every default filled in.

    `recipe` is a built-in name, a TOML file or a dictionary; the result is again a recipe.
    """
    return read_recipe(recipe, overrides).to_dict()


def read_recipe(recipe: RecipeLike | Recipe, overrides: Mapping[str, Any] | None = None) -> Recipe:
    if isinstance(recipe, Recipe):
        return recipe
    overrides = overrides or {}
    if not isinstance(overrides, Mapping):
        raise InputError(f"overrides must be a dictionary of keys and values, not {overrides!r}")
    return assemble([*layers_of(recipe, Path(), "recipe"), Layer("overrides", overrides, Path())])


def layers_of(recipe: Any, folder: Path, origin: str, seen: Sequence[Path] = ()) -> list[Layer]:
    """A recipe's own keys, after those of everything that it extends.

    `seen` are the files that have led to it, each extending the next.
    """
    if isinstance(recipe, str | PathLike):
        path = _recipe_file(recipe, folder, origin, seen)
        return layers_of(read_toml(path), path.parent, str(path), [*seen, path.resolve()])
    if not isinstance(recipe, Mapping):
        raise InputError(f"{origin}: a recipe is a name, a file or a table, not {recipe!r}")
    own = Layer(origin, {key: value for key, value in recipe.items() if key != "extends"}, folder)
    if recipe.get("extends") is None:
        return [own]
    return [*layers_of(recipe["extends"], folder, f"{origin}: extends", seen), own]


def _recipe_file(
    recipe: str | PathLike[str], folder: Path, origin: str, seen: Sequence[Path]
) -> Path:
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
    return path


def assemble(layers: Sequence[Layer]) -> Recipe:
    """Merge the layers in order, and check the result."""
    merged: dict[str, Any] = {"sampling": {"use": "uniform"}}
    origins: dict[str, str] = {}  # of each key, both as it was given and in full
    try:
        for layer in layers:
            pairs = flatten(anchor(with_nones(layer.table), layer.folder))
            # Swap components before setting their keys, in whatever order the two were given.
            for key, value in sorted(pairs, key=lambda pair: depth_of(pair[0])):
                origins[key.removesuffix(".use")] = layer.origin
                in_full = assign(merged, key, value)
                origins[in_full.removesuffix(".use")] = layer.origin
        recipe = _checked_recipe(merged)
        if origins.get("start", "") in map(str, registry.shipped().values()):
            recipe = _start_within_population(recipe)
        return recipe
    except SettingError as error:
        origin = _origin_of(error.key, origins) or layers[0].origin
        raise InputError(f"{origin}: {error}") from error.__cause__


def _start_within_population(recipe: Recipe) -> Recipe:
    """A built-in recipe's `start` is there to save evaluations, also with a smaller population."""
    is_above = recipe.first_points > recipe.population
    return replace(recipe, start=recipe.population) if is_above else recipe


def _origin_of(key: str, origins: Mapping[str, str]) -> str | None:
    """Where `key` was last set or, if it never was, a key below it, or else the nearest above."""
    below = [other for other in origins if other.startswith(f"{key}.")]
    if key not in origins and below:
        return origins[below[-1]]
    while key and key not in origins:
        key = key.rpartition(".")[0]
    return origins.get(key)


def full_key(recipe: Recipe, key: str) -> str:
    """`key`, with the wrappers that it would pass through."""
    try:
        return assign(recipe.to_dict(), key, None)
    except SettingError:
        return key


def _checked_recipe(merged: dict[str, Any]) -> Recipe:
    top = {}
    for key, setting in TOP_LEVEL.items():
        value = merged.get(key, setting.default)
        is_size = key != "default_evaluations"
        if is_size and isinstance(value, int | float) and value > MAX_POPULATION:
            raise SettingError(key, f"{value:g} is past the limit of {MAX_POPULATION:,}")
        top[key] = checked(key, value, setting.annotation)
    if top["archive"] is not True and 0 < top["archive"] < top["population"]:
        raise SettingError("archive", f"must hold at least the population, {top['population']}")
    parts = {role: resolve(role, merged.get(role, {}), role) for role in PARTS}
    _check_weights(parts["learner"], parts["selection"], top["population"])
    return Recipe(**top, components=parts)


def _check_weights(learner: Component, selection: Component, population: int) -> None:
    """The selection's weight vectors must suit the population's size, and the learner."""
    built = selection.build()
    for weights in hooks.find(built, "row_weights"):
        if len(weights) != population:
            rule = f"has {len(weights)} weights, so `population` must be {len(weights)} too"
            raise SettingError("selection", rule)
    needs_weights = any(hooks.find(learner.build(), "needs_rows_to_follow_weights"))
    if needs_weights and not hooks.rows_follow_weights(built):
        raise SettingError(
            "learner",
            f"{learner.use!r} groups rows by their weights, but selection {selection.use!r} does "
            "not keep the point for weight i in row i, so the groups would mean nothing. Use "
            "selection 'decomposition' (or one with rows_follow_weights = True) or another learner",
        )
