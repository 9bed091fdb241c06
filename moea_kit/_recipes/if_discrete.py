"""The key `if_discrete`, which names the recipe that takes another's place on discrete problems."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._core.errors import InputError, RunWarning, SettingError
from .._core.space import is_discrete, space_of
from .._core.warned import ignored
from .keys import flatten
from .layers import Layer, layers_of

IF_DISCRETE = "if_discrete"

Check = Callable[[list[Layer]], Any]  # raises an InputError for layers that do not fit together


def for_problems(
    recipes: list[list[Layer]], problems: Sequence[Any], check: Check
) -> list[list[Layer]]:
    """The layers of each recipe on these problems: those of `if_discrete`, if all are discrete.

    Changes that are meant for a recipe's own components keep those, with a warning. The other
    `recipes` then keep theirs too, or a comparison would credit a whole algorithm to one setting.
    """
    pairs = [(own, _replaced(own)) for own in recipes]
    named = [(own, other) for own, other in pairs if other is not None]
    kinds = {is_discrete(space_of(problem)) for problem in problems} if named else set()
    if True not in kinds:
        return recipes
    if False in kinds:
        reasons = ["only some of the problems are discrete, and one recipe must serve them all"]
    else:
        reasons = [why for own, other in named if (why := _why_not(own, other, check))]
    if not reasons:
        return [other or own for own, other in pairs]
    warnings.warn(
        f"{_name(named[0][1])} is not used, because {reasons[0]}. The recipe for real variables is "
        f"used throughout, and may do much worse; {IF_DISCRETE} = false asks for that one",
        RunWarning,
        stacklevel=4,
    )
    return recipes


def refuse_if_discrete(table: Mapping[str, Any], key: str) -> None:
    """Refuse `if_discrete` among keys that come after the recipe has been chosen."""
    if IF_DISCRETE in table:
        raise SettingError(f"{key}.{IF_DISCRETE}", "one recipe serves here, so put this in [set]")


def _replaced(layers: list[Layer]) -> list[Layer] | None:
    """With the named recipe in place of the one that names it, and of all that this extends."""
    stated = [k for k, each in enumerate(layers) if each.table.get(IF_DISCRETE, True) is not True]
    if not stated:
        return None
    last = stated[-1]
    origin, table, folder, _ = layers[last]
    if table[IF_DISCRETE] is False:
        return None
    changes = [layer for k, layer in enumerate(layers) if k > last or not layer.is_recipe]
    return layers_of(table[IF_DISCRETE], folder, f"{origin}: {IF_DISCRETE}") + changes


def _why_not(own: list[Layer], other: list[Layer], check: Check) -> str | None:
    """Why the changes to a recipe are meant for its `own` components, if they are."""
    error = _error_in(other, check)
    if error is None and not _has_idle_learner(own, other):
        return None
    if _error_in(own, check) is None:
        return f"the changes do not fit it ({error or 'it uses no learner'})"
    if error is not None:
        raise InputError(f"{error} (on a discrete problem, the recipe is {_name(other)})")
    return None


def _has_idle_learner(own: list[Layer], other: list[Layer]) -> bool:
    """Whether the changes give a learner to a recipe that has none, and no variation to use it."""
    shared = set(map(id, own))
    changes = [layer for layer in other if id(layer) in shared]
    roles = {key.partition(".")[0] for layer in changes for key, _ in flatten(layer.table)}
    has_none = any(
        layer.table.get("learner") == "none" for layer in other if id(layer) not in shared
    )
    return has_none and "learner" in roles and "variation" not in roles


def _error_in(layers: list[Layer], check: Check) -> InputError | None:
    try:
        with ignored(RunWarning):  # they come when the chosen layers are assembled
            check(layers)
    except InputError as error:
        return error
    return None


def _name(layers: list[Layer]) -> str:
    return Path(layers[0].origin).stem
