"""`moea-kit list`."""

import inspect
import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from .._core.errors import InputError, unknown
from .._core.jsonable import as_json
from .._core.settings import defaults_of, settings_of
from .._recipes import registry

_ROLES = {f"{role}s": role for role in registry.BUILT_IN}
_FOLDERS = {"recipes": "", "studies": "studies"}


def list_everything(
    kind: Annotated[
        str | None, Argument(help=f"Only one of: {', '.join([*_FOLDERS, *_ROLES])}.")
    ] = None,
) -> None:
    """Show recipes, studies, components with their settings and defaults, and problems."""
    kinds = [*_FOLDERS, *_ROLES]
    if kind is not None and kind not in kinds:
        raise InputError(unknown("kind", kind, kinds))
    for each in [kind] if kind else kinds:
        print(each.capitalize())
        if each in _FOLDERS:
            for name, path in registry.shipped(_FOLDERS[each]).items():
                print(f"  {name:<20}  {_first_comment(path)}")
        else:
            for name in registry.names(_ROLES[each]):
                _describe(_ROLES[each], name)
        print()


def _first_comment(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("# ")


def _describe(role: str, name: str) -> None:
    try:
        factory = registry.find(role, name)
        known, defaults = (
            (settings_of(factory), defaults_of(factory)) if callable(factory) else ({}, {})
        )
    except InputError as error:
        print(f"  {name:<20}  unavailable: {error}")
        return
    summary = (inspect.getdoc(factory) or "").partition("\n")[0]
    print(f"  {name:<20}  {summary}")
    shown = {key: f"{key} = {_text(defaults[key])}" if key in defaults else key for key in known}
    if role == "problem":
        print(f"{'':<24}{', '.join(shown.values())}")
        return
    for key, setting in known.items():
        choices = f" ({', '.join(setting.choices)})" if len(setting.choices) > 1 else ""
        print(f"      {shown[key]:<32}  {setting.help}{choices}".rstrip())


def _text(value: Any) -> str:
    return json.dumps(as_json(value)).replace('"<', "").replace('>"', "")
