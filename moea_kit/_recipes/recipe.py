"""Recipes: files that extend each other, and overrides, merged into one checked whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import hooks
from .._core.errors import InputError, SettingError
from .._core.settings import MAX_POPULATION, checked
from .._files.references import anchor
from ..hooks._abilities import abilities_of
from . import registry
from .component import Component, resolve
from .if_discrete import IF_DISCRETE, for_problems
from .keys import PARTS, TOP_LEVEL, assign, depth_of, flatten
from .layers import Layer, RecipeLike, layers_of
from .problem import get_problem
from .toml import with_nones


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


def load_recipe(
    recipe: RecipeLike, overrides: Mapping[str, Any] | None = None, *, problem: Any = None
) -> dict[str, Any]:
    """Check a recipe, and return it with everything that it extends and every default filled in.

    `recipe` is a built-in name, a TOML file or a dictionary; the result is again a recipe, and the
    same one on every problem. `auto` depends on the variables, so give it the `problem`, or else
    you get the one for real variables.
    """
    problem = get_problem(problem) if isinstance(problem, str) else problem
    return read_recipe(recipe, overrides, problem).to_dict()


def read_recipe(
    recipe: RecipeLike | Recipe, overrides: Mapping[str, Any] | None = None, problem: Any = None
) -> Recipe:
    if isinstance(recipe, Recipe):
        return recipe
    overrides = overrides or {}
    if not isinstance(overrides, Mapping):
        raise InputError(f"overrides must be a dictionary of keys and values, not {overrides!r}")
    layers = [*layers_of(recipe, Path(), "recipe"), Layer("overrides", overrides, Path())]
    return assemble(for_problems([layers], [] if problem is None else [problem], assemble)[0])


def assemble(layers: Sequence[Layer]) -> Recipe:
    """Merge the layers in order, and check the result."""
    merged: dict[str, Any] = {"sampling": {"use": "uniform"}}
    origins: dict[str, str] = {}  # of each key, both as it was given and in full
    try:
        for layer in layers:
            table = {key: value for key, value in layer.table.items() if key != IF_DISCRETE}
            pairs = flatten(anchor(with_nones(table), layer.folder))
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
    needs_weights = abilities_of(learner.build()).needs_rows_to_follow_weights
    if needs_weights and not abilities_of(built).rows_follow_weights:
        raise SettingError(
            "learner",
            f"{learner.use!r} groups rows by their weights, but selection {selection.use!r} does "
            "not keep the point for weight i in row i, so the groups would mean nothing. Use "
            "selection 'decomposition' (or one with rows_follow_weights = True) or another learner",
        )
