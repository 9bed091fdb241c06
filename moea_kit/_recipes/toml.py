"""A recipe as a file's text. TOML has no None, so a recipe writes it as "<None>"."""

from collections.abc import Mapping
from typing import Any

from . import registry
from .keys import PARTS, default_and_role

NONE = "<None>"


def as_toml(recipe: Mapping[str, Any]) -> str:
    """The TOML text of a resolved recipe. A setting that is None by default is left out."""
    import tomli_w

    table = {}
    for key, value in recipe.items():
        if value is not None:
            table[key] = _written(value, key if key in PARTS else None)
    return tomli_w.dumps(table)


def with_nones(value: Any) -> Any:
    """The reverse, for a recipe's keys from anywhere."""
    if isinstance(value, Mapping):
        return {key: with_nones(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_nones(item) for item in value]
    return None if isinstance(value, str) and value == NONE else value


def _written(value: Any, role: str | None) -> Any:
    """`role` is that of the component, or the components, that `value` gives; None for data."""
    if isinstance(value, list):
        return [_written(item, role) for item in value]
    if not isinstance(value, Mapping):
        return NONE if value is None else value
    if role is not None and value.get("use") not in registry.BUILT_IN[role]:
        role = None  # its defaults are in the user's code, which a report must not run
    table = {}
    for key, item in value.items():
        default, inner_role = default_and_role(role, value, key)
        if item is not None or default is not None or role is None:
            table[key] = _written(item, inner_role)
    return table
