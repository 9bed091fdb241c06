"""The top-level keys of a study or a tuning, read from a file or a dictionary, and checked."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, unknown
from .._core.settings import checked
from .._files.text import read_toml
from .._recipes import registry
from .._recipes.layers import Layer, RecipeLike


class Key(NamedTuple):
    annotation: Any
    default: Any


class Spec(NamedTuple):
    """`keys` has every key's value. Paths start at `folder`, and messages begin with `origin`."""

    keys: dict[str, Any]
    folder: Path
    origin: str

    def layer(self, section: str, table: Mapping[str, Any]) -> Layer:
        return Layer(f"{self.origin}: {section}", table, self.folder)


def read_spec(kind: str, given: RecipeLike, schema: Mapping[str, Key], runs: int | None) -> Spec:
    """`kind` is "study" or "tuning". `runs`, if given, replaces the key of that name."""
    if isinstance(given, Mapping):
        table, folder = dict(given), Path()
        origin, default_title = kind, kind.capitalize()
    else:
        name = given if isinstance(given, str) else Path(given)
        built_in = registry.shipped("studies") if kind == "study" else {}
        path = registry.locate(kind, name, Path(), built_in)
        table, folder = read_toml(path), path.parent
        origin, default_title = str(path), path.stem
    if runs is not None:
        table["runs"] = runs
    with errors_from(origin):
        keys = _checked_keys(table, schema)
    keys["title"] = keys["title"] or default_title
    return Spec(keys, folder, origin)


def _checked_keys(table: Mapping[str, Any], schema: Mapping[str, Key]) -> dict[str, Any]:
    for key in table:
        if key not in schema:
            raise SettingError(key, unknown("key", key, schema))
    keys = {
        key: checked(key, table[key], annotation) if key in table else default
        for key, (annotation, default) in schema.items()
    }
    if keys["generations"] and keys["evaluations"]:
        raise SettingError("evaluations", "give generations or evaluations, not both")
    return keys


@contextmanager
def errors_from(origin: str) -> Iterator[None]:
    """Put `origin` in front of the message of any SettingError."""
    try:
        yield
    except SettingError as error:
        raise InputError(f"{origin}: {error}") from error.__cause__


def nonempty_list(key: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | range) or not len(value):
        raise SettingError(key, f"expected a list with at least one entry, not {value!r}")
    return list(value)


def check_distinct(key: str, names: list[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise SettingError(key, f"two are called {name!r}; drop one, or give it a `name`")
        seen.add(name)
