"""A study's indicators: the built-in ones, and a user's own functions."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, spelled, unknown
from .._core.settings import checked
from .._files.references import anchor
from .._recipes import registry

LABELS = {
    "igd": "IGD", "igd_plus": "IGD+", "hv": "Hypervolume", "gd": "GD", "epsilon": "Epsilon",
    "r2": "R2", "spacing": "Spacing", "igdx": "IGDX",
}  # fmt: skip
USUAL = ("igd", "igd_plus", "hv")  # these are always measured, and through the whole run
PARTS = ("problem", "learner", "variation", "selection", "archive")
COLUMNS = ("evaluations", "points", "feasible", "seconds", *(f"seconds_{part}" for part in PARTS))

_TAKEN = {*LABELS, *COLUMNS, "variant", "problem", "seed", "file", "time", "all", "effects"}


class Indicator(NamedTuple):
    name: str
    maximize: bool = False
    function: Callable[[Any, Any], Any] | None = None  # of a result and its problem

    @property
    def label(self) -> str:
        return LABELS.get(self.name, self.name)

    @property
    def sign(self) -> int:
        return -1 if self.maximize else 1


def built_in(name: str) -> Indicator:
    return Indicator(name, name == "hv")


def read_indicator(entry: Any, key: str, folder: Path) -> Indicator:
    table = anchor(entry if isinstance(entry, Mapping) else {"use": entry}, folder)
    for extra in table.keys() - {"use", "name", "maximize"}:
        raise SettingError(f"{key}.{extra}", unknown("key", extra, ("use", "name", "maximize")))
    use = table.get("use")
    if isinstance(use, str) and ":" not in use:
        name = spelled(use.lower().replace("+", "_plus").replace("hypervolume", "hv"), LABELS)
        if name not in LABELS or len(table) > 1:
            settled = f"{name} is built in, and takes no other keys"
            raise SettingError(
                key, settled if name in LABELS else unknown("indicator", use, LABELS)
            )
        return built_in(name)
    try:
        function = registry.imported(use) if isinstance(use, str) else use
    except InputError as error:
        raise SettingError(key, str(error)) from error.__cause__
    if not callable(function):
        raise SettingError(key, f"expected a name or a function of (result, problem), not {use!r}")
    own = use.rpartition(":")[2] if isinstance(use, str) else getattr(use, "__name__", "")
    name = checked(f"{key}.name", table.get("name", own), str)
    if not name.isidentifier() or name in _TAKEN:
        raise SettingError(key, f"{name!r} cannot name a column; give the indicator a `name`")
    return Indicator(name, checked(f"{key}.maximize", table.get("maximize", False), bool), function)
