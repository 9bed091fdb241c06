"""The table [tune]: which recipe keys may change, and to what."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, SettingError, unknown
from .._core.settings import checked, settings_of
from .._recipes import registry
from .._recipes.recipe import Layer, Recipe, assemble, full_key
from .._study.mixtures import table_of

_RANGE = ("low", "high", "log")


class Range(NamedTuple):
    low: float
    high: float
    log: bool
    whole: bool


class Options(NamedTuple):
    """Each is a value, and the dimensions that exist only when it is chosen."""

    options: list[tuple[Any, list["Dimension"]]]


class Dimension(NamedTuple):
    name: str  # unlike `key`, it is unique
    key: str
    values: Range | Options


Pick = Callable[[str, Range | Options], Any]  # gives a number in a range, or an option's place


class SearchSpace:
    def __init__(
        self, table: Mapping[str, Any], layers: list[Layer], folder: Path, origin: str
    ) -> None:
        self._layers, self._folder, self._origin = layers, folder, f"{origin}: [tune]"
        self._dimensions = list(_dimensions(table, "", ""))
        if not self._dimensions:
            raise SettingError(
                "tune", "list at least one recipe key, with its choices or its range"
            )
        for dimension, chosen in _every(self._dimensions, {}):
            values = dimension.values
            for value in values[:2] if isinstance(values, Range) else range(len(values.options)):
                self._check(dimension, chosen | {dimension.name: value})

    def layer(self, overrides: Mapping[str, Any]) -> Layer:
        return Layer(self._origin, overrides, self._folder)

    def recipe(self, overrides: Mapping[str, Any]) -> Recipe:
        return assemble([*self._layers, self.layer(overrides)])

    def draw(self, pick: Pick) -> dict[str, Any]:
        """Overrides for one candidate. A setting that its components lack is left out."""
        overrides: dict[str, Any] = {}
        waiting = list(self._dimensions)
        while waiting:
            waiting.sort(key=lambda dimension: _depth(dimension.key))
            name, key, values = waiting.pop(0)
            present = _ABSENT
            if _depth(key) or isinstance(values, Range):  # all above it is chosen by now
                above = {k: v for k, v in overrides.items() if _depth(k) < _depth(key)}
                present = _value_in(self.recipe(above), key)
                if present is _ABSENT and _depth(key):
                    continue
            if isinstance(values, Range):
                whole = values.whole and not isinstance(present, float | tuple | str)
                overrides[key] = pick(name, values._replace(whole=whole or key == "batch"))
            else:
                overrides[key], inner = values.options[pick(name, values)]
                waiting += inner
        return overrides

    def _check(self, dimension: Dimension, fixed: dict[str, Any]) -> None:
        """Each choice, and each end of a range, must give a recipe with some of the others."""
        rng, fault, picked = np.random.default_rng(0), None, set()

        def pick(name: str, values: Range | Options) -> Any:
            picked.add(name)
            return fixed.get(name, at_random(values, rng))

        for _ in range(40):
            picked.clear()
            try:
                overrides = self.draw(pick)
                self.recipe(overrides)
                if dimension.name in picked:
                    return
                self.recipe(overrides | {dimension.key: 0})  # which names the nearest setting
            except InputError as error:
                fault = error
        raise fault or SettingError(f"tune.{dimension.key}", "no choice has this setting")


def at_random(values: Range | Options, rng: np.random.Generator) -> Any:
    if isinstance(values, Options):
        return int(rng.integers(len(values.options)))
    low, high = values.low, values.high + values.whole
    value = np.exp(rng.uniform(np.log(low), np.log(high))) if values.log else rng.uniform(low, high)
    return min(int(np.floor(value)) if values.whole else float(value), values.high)


def _dimensions(table: Mapping[str, Any], keys: str, names: str) -> Iterator[Dimension]:
    for part, value in table.items():
        key, name = f"{keys}{part}", f"{names}{part}"
        if isinstance(value, Mapping) and value.keys() & set(_RANGE):
            yield Dimension(name, key, _range(f"tune.{key}", value))
        elif isinstance(value, Mapping):
            yield from _dimensions(value, f"{key}.", f"{name}.")
        elif isinstance(value, list | tuple | range) and len(value):
            options = [_option(item, key, f"{name}[{k}].") for k, item in enumerate(value)]
            yield Dimension(name, key, Options(options))
        elif keys and names != keys:  # a fixed setting of one option
            yield Dimension(name, key, Options([(value, [])]))
        else:
            raise SettingError(
                f"tune.{key}", f"expected a list of choices or {{ low, high }}, not {value!r}"
            )


def _option(item: Any, key: str, names: str) -> tuple[Any, list[Dimension]]:
    if not isinstance(item, Mapping) or "use" not in item:
        return item, []
    settings = {part: value for part, value in item.items() if part != "use"}
    return item["use"], list(_dimensions(settings, f"{key.removesuffix('.use')}.", names))


def _range(key: str, table: Mapping[str, Any]) -> Range:
    for extra in table.keys() - set(_RANGE):
        raise SettingError(f"{key}.{extra}", unknown("key", extra, _RANGE))
    low, high = (checked(f"{key}.{end}", table.get(end), int | float) for end in _RANGE[:2])
    log = checked(f"{key}.log", table.get("log", False), bool)
    if not -np.inf < low < high < np.inf or (log and low <= 0):
        raise SettingError(key, "needs a finite low below high, and above 0 for a log range")
    return Range(low, high, log, isinstance(low, int) and isinstance(high, int))


def _every(
    dimensions: list[Dimension], chosen: dict[str, int]
) -> Iterator[tuple[Dimension, dict[str, int]]]:
    """Each dimension, with the choices that it needs."""
    for dimension in dimensions:
        yield dimension, chosen
        for k, (_, inner) in enumerate(getattr(dimension.values, "options", ())):
            yield from _every(inner, chosen | {dimension.name: k})


def _depth(key: str) -> int:
    return key.removesuffix(".use").count(".")


_ABSENT: Any = object()


def _value_in(recipe: Recipe, key: str) -> Any:
    table, (*above, last) = table_of(recipe), full_key(recipe, key).removesuffix(".use").split(".")
    with suppress(LookupError, TypeError, ValueError):
        for part in above:
            table = table[int(part) if isinstance(table, list) else part]
        if isinstance(table, str):  # a step, such as a mutation, that is given by its name alone
            return settings_of(registry.find(above[-1], table))[last].default
        return table[int(last) if isinstance(table, list) else last]
    return _ABSENT
