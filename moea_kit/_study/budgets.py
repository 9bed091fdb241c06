"""How many evaluations each variant of a study gets."""

from collections.abc import Mapping
from typing import Any

from .._core.errors import SettingError
from .._core.schedule import DEFAULT_GENERATIONS
from .._recipes.recipe import Recipe

BUDGET_KEYS = ("evaluations", "generations")


def budgets_of(
    keys: Mapping[str, Any], recipes: dict[str, Recipe], varied: dict[str, dict[str, Any]]
) -> dict[str, int]:
    """Variants share a budget, unless it is what they vary. `varied` has each one's [vary] keys."""
    groups: dict[tuple[Any, ...], list[str]] = {}
    for name, own in varied.items():
        level = tuple(own.get(key) for key in (*BUDGET_KEYS, "default_evaluations"))
        groups.setdefault(level, []).append(name)
    budgets: dict[str, int] = {}
    for (evaluations, generations, _), names in groups.items():
        limits = {"evaluations": evaluations, "generations": generations}
        budget = budget_of(limits if any(limits.values()) else keys, [recipes[n] for n in names])
        budgets |= dict.fromkeys(names, budget)
    return budgets


def budget_of(keys: Mapping[str, Any], recipes: list[Recipe]) -> int:
    """The evaluations that each of `recipes` gets. A generation is the largest population."""
    population = max(recipe.population for recipe in recipes)
    first_points = max(recipe.first_points for recipe in recipes)
    first_generation = max(population, first_points)
    if keys["evaluations"]:
        budget = keys["evaluations"]
    elif keys["generations"]:
        budget = first_generation + population * keys["generations"]
    else:
        default = first_generation + population * DEFAULT_GENERATIONS
        budget = min(recipe.default_evaluations or default for recipe in recipes)
    if budget < first_points:
        raise SettingError("evaluations", f"{budget} do not cover a population of {first_points}")
    return int(budget)
