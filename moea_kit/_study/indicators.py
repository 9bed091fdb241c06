"""A study's indicators: the built-in ones, and a user's own functions."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, spelled, unknown
from .._core.settings import checked
from .._files.references import anchor
from .._indicators.measures import EXACT_OBJECTIVES
from .._recipes import registry

LABELS = {
    "igd": "IGD",
    "igd_plus": "IGD+",
    "hv": "Hypervolume",
    "gd": "GD",
    "epsilon": "Epsilon",
    "r2": "R2",
    "spacing": "Spacing",
    "igdx": "IGDX",
}
DISTANCES = ("igd", "igd_plus", "gd", "epsilon", "spacing")  # in the units of the objectives
SECONDS = "seconds"  # a run's time may be compared as an indicator is
# These are always measured, and through the whole run.
DEFAULT_INDICATORS = ("igd", "igd_plus", "hv")
PARTS = ("problem", "learner", "variation", "selection", "archive")  # what a run's time is spent in
COLUMNS = ("evaluations", "points", "feasible", "seconds", *(f"seconds_{part}" for part in PARTS))

_RESERVED = {*LABELS, *COLUMNS, "variant", "problem", "seed", "file", "time", "all", "effects"}
_KEYS = ("use", "name", "maximize")


class Indicator(NamedTuple):
    name: str
    maximize: bool = False
    function: Callable[[Any, Any], Any] | None = None  # of a result and its problem
    estimated_on: tuple[str, ...] = ()  # the problems on which it is not exact

    @property
    def label(self) -> str:
        label = "Seconds" if self.name == SECONDS else LABELS.get(self.name, self.name)
        return f"Estimated {label.lower()}" if self.estimated_on else label

    @property
    def noun(self) -> str:
        """Its name within a sentence."""
        if self.name == SECONDS:
            return "run time"
        return self.label.lower() if self.name in ("hv", "spacing", "epsilon") else self.label

    @property
    def caveat(self) -> str:
        if not self.estimated_on:
            return ""
        return (
            f"With more than {EXACT_OBJECTIVES} objectives ({', '.join(self.estimated_on)}), the "
            "hypervolume is a Monte Carlo estimate, which may be off by about 2%."
        )

    @property
    def sign(self) -> int:
        """The factor that turns a score into a loss, of which smaller is better."""
        return -1 if self.maximize else 1


def built_in(name: str) -> Indicator:
    return Indicator(name, maximize=name == "hv")


def read_indicator(entry: Any, key: str, folder: Path) -> Indicator:
    """A name, a function, a "file.py:function", or a table that has one of them as `use`."""
    table = anchor(entry if isinstance(entry, Mapping) else {"use": entry}, folder)
    for given in table:
        if given not in _KEYS:
            raise SettingError(f"{key}.{given}", unknown("key", given, _KEYS))
    use = table.get("use")
    if isinstance(use, str) and ":" not in use:
        return _read_built_in(table, key)
    return _read_own(table, key)


def _read_built_in(table: Mapping[str, Any], key: str) -> Indicator:
    use, names = table["use"], [*LABELS, SECONDS]
    name = spelled(use.lower().replace("+", "_plus").replace("hypervolume", "hv"), names)
    if name not in names:
        raise SettingError(key, unknown("indicator", use, names))
    if len(table) > 1:
        raise SettingError(key, f"{name} is built in, and takes no other keys")
    return built_in(name)


def _read_own(table: Mapping[str, Any], key: str) -> Indicator:
    use = table.get("use")
    if isinstance(use, str):
        try:
            function, default_name = registry.imported(use), use.rpartition(":")[2]
        except InputError as error:
            raise SettingError(key, str(error)) from error.__cause__
    else:
        function, default_name = use, getattr(use, "__name__", "")
    if not callable(function):
        raise SettingError(key, f"expected a name or a function of (result, problem), not {use!r}")
    name = checked(f"{key}.name", table.get("name", default_name), str)
    if not name.isidentifier() or name in _RESERVED:
        raise SettingError(key, f"{name!r} cannot name a column; give the indicator a `name`")
    maximize = checked(f"{key}.maximize", table.get("maximize", False), bool)
    return Indicator(name, maximize, function)
