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
_KINDS = [*_FOLDERS, *_ROLES]


def list_everything(
    kind: Annotated[str | None, Argument(help=f"Only one of: {', '.join(_KINDS)}.")] = None,
) -> None:
    """Show recipes, studies, components with their settings and defaults, and problems."""
    if kind is None:
        for each in _KINDS:
            _list(each)
    elif kind in _KINDS:
        _list(kind)
    else:
        raise InputError(unknown("kind", kind, _KINDS))


def _list(kind: str) -> None:
    print(kind.capitalize())
    if kind in _FOLDERS:
        for name, path in registry.shipped(_FOLDERS[kind]).items():
            print(f"  {name:<20}  {_first_comment(path)}")
    else:
        for name in registry.names(_ROLES[kind]):
            _describe(_ROLES[kind], name)
    print()


def _first_comment(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("# ")


def _describe(role: str, name: str) -> None:
    try:
        factory = registry.find(role, name)
        settings = settings_of(factory) if callable(factory) else {}
        defaults = defaults_of(factory) if callable(factory) else {}
    except InputError as error:
        print(f"  {name:<20}  unavailable: {error}")
        return
    summary = (inspect.getdoc(factory) or "").partition("\n")[0]
    print(f"  {name:<20}  {summary}")
    shown = {}
    for key in settings:
        shown[key] = f"{key} = {_as_typed(defaults[key])}" if key in defaults else key
    if role == "problem":
        print(f"{'':<24}{', '.join(shown.values())}")
        return
    for key, setting in settings.items():
        choices = f" ({', '.join(setting.choices)})" if len(setting.choices) > 1 else ""
        print(f"      {shown[key]:<32}  {setting.help}{choices}".rstrip())


def _as_typed(value: Any) -> str:
    """As JSON, except that an object, which `as_json` gives as "<Name>", is its bare name."""
    return json.dumps(as_json(value)).replace('"<', "").replace('>"', "")
