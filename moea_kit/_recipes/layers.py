"""A recipe's keys, in layers: the files that it extends, its own, and then overrides."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from .._core.errors import InputError
from .._files.text import read_toml
from . import registry

MAX_EXTENDS = 20

RecipeLike: TypeAlias = str | PathLike[str] | Mapping[str, Any]


class Layer(NamedTuple):
    """Keys from one place. `origin` names it in messages, and paths start at `folder`."""

    origin: str
    table: Mapping[str, Any]
    folder: Path
    is_recipe: bool = False  # and not changes to one


def layers_of(recipe: Any, folder: Path, origin: str, seen: Sequence[Path] = ()) -> list[Layer]:
    """A recipe's own keys, after those of everything that it extends.

    `seen` are the files that have led to it, each extending the next.
    """
    if isinstance(recipe, str | PathLike):
        path = _recipe_file(recipe, folder, origin, seen)
        return layers_of(read_toml(path), path.parent, str(path), [*seen, path.resolve()])
    if not isinstance(recipe, Mapping):
        raise InputError(f"{origin}: a recipe is a name, a file or a table, not {recipe!r}")
    keys = {key: value for key, value in recipe.items() if key != "extends"}
    own = Layer(origin, keys, folder, is_recipe=True)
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
