"""What the commands share: KEY=VALUE options."""

import tomllib
from contextlib import suppress
from typing import Any

from .._core.errors import InputError


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    found = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not (key.strip() and equals):
            raise InputError(f"{option} {text}: expected KEY=VALUE")
        found[key.strip()] = value.strip()
    return found


def settings(option: str, texts: list[str] | None) -> dict[str, Any]:
    """Values are TOML; anything else is taken as text, so that names need no quotes."""
    return {key: _value(text) for key, text in pairs(option, texts).items()}


def _value(text: str) -> Any:
    with suppress(ValueError):
        return tomllib.loads(f"value = {text}")["value"]
    with suppress(ValueError):
        return float(text)  # TOML has no .5
    return {"True": True, "False": False}.get(text, text)
