"""Refusing a varied key that cannot act, before any run is spent on it."""

from collections.abc import Mapping, Sequence
from typing import Any

from .._core.errors import SettingError
from .._recipes.component import Component
from .._recipes.recipe import Recipe, full_key
from .budgets import BUDGET_KEYS


def check_varied_keys(
    levels: Sequence[Mapping[str, Any]], keys: Mapping[str, Any], recipes: Sequence[Recipe]
) -> None:
    """`levels` has each variant's values of the [vary] keys.

    A key that acts in some of the `recipes` may stay: the others are reported as identical.
    """
    varied = [key for key in levels[0] if len({str(each.get(key)) for each in levels}) > 1]
    budgets = [key for key in BUDGET_KEYS if key in levels[0]]
    if len(budgets) > 1:
        raise SettingError("vary", "vary generations or evaluations, not both")
    if "default_evaluations" in varied and (budgets or any(keys[key] for key in BUDGET_KEYS)):
        raise SettingError(
            "vary.default_evaluations", "the study's own budget replaces it; vary `evaluations`"
        )
    for key in varied:
        if key not in BUDGET_KEYS and all(_why_unused(recipe, key) for recipe in recipes):
            raise SettingError(f"vary.{key}", str(_why_unused(recipes[0], key)))


def _why_unused(recipe: Recipe, key: str) -> str | None:
    role, *path = full_key(recipe, key).split(".")
    holder: Any = recipe.components.get(role)
    place = role
    for name in path:
        if isinstance(holder, Component):
            if hasattr(holder.source, "unused_settings"):
                cause = holder.source.unused_settings(holder.to_dict()).get(name)
                if cause is not None:
                    return _advice(place, cause, name, holder)
            holder = holder.settings.get(name)
        elif isinstance(holder, list):
            holder = holder[int(name)]
        else:
            break
        place += f".{name}"
    return None


def _advice(place: str, cause: str, name: str, holder: Component) -> str:
    """`cause` is the setting of `holder` that leaves `name` unused."""
    step = holder.settings[cause]
    value = step.use if isinstance(step, Component) else step
    reason = f"it cannot act, because {place}.{cause} is {value!r}"
    own = list(step.settings) if isinstance(step, Component) else []
    same = [each for each in own if each in (name, name.removeprefix(f"{cause}_"))]
    if not own:
        return f"{reason}; change that, or vary it too"
    return f"{reason}; vary {' or '.join(f'{place}.{cause}.{each}' for each in same or own)}"
