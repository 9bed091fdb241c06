"""The table [tune]: which recipe keys may change, and to what."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, SettingError, unknown
from .._core.settings import checked, settings_of
from .._recipes import registry
from .._recipes.keys import depth_of
from .._recipes.layers import Layer
from .._recipes.recipe import Recipe, assemble, full_key
from .._study.mixtures import table_of

_RANGE_KEYS = ("low", "high", "log")
_ATTEMPTS = 40  # random draws, of which one must give a recipe with the value that is checked
_ABSENT: Any = object()


class Range(NamedTuple):
    low: float
    high: float
    log: bool
    whole: bool


class Option(NamedTuple):
    """A value, and the dimensions that exist only when it is chosen."""

    value: Any
    dimensions: list["Dimension"]


class Dimension(NamedTuple):
    name: str  # unlike `key`, it is unique: "variation[1].eta" for the key "variation.eta"
    key: str
    domain: Range | list[Option]


Domain = Range | list[Option]
Pick = Callable[[str, Domain], Any]  # by a dimension's name: a number in a range, or an index


class SearchSpace:
    """The candidates that `table` allows, as overrides of the recipe in `layers`."""

    def __init__(
        self, table: Mapping[str, Any], layers: list[Layer], folder: Path, origin: str
    ) -> None:
        self._layers, self._folder, self._origin = layers, folder, f"{origin}: [tune]"
        self._dimensions = list(_read_dimensions(table, "", ""))
        if not self._dimensions:
            raise SettingError(
                "tune", "list at least one recipe key, with its choices or its range"
            )
        self._check_all(self._dimensions, {})

    def __len__(self) -> int:
        """How many keys it may set."""
        return len(self._dimensions)

    def recipe(self, overrides: Mapping[str, Any]) -> Recipe:
        return assemble([*self._layers, Layer(self._origin, overrides, self._folder)])

    def draw(self, pick: Pick) -> dict[str, Any]:
        """Overrides for one candidate. A setting that its components lack is left out."""
        overrides: dict[str, Any] = {}
        waiting = list(self._dimensions)
        while waiting:
            waiting.sort(key=lambda dimension: depth_of(dimension.key))  # components, then settings
            name, key, domain = waiting.pop(0)
            is_setting = depth_of(key) > 0
            if is_setting and self._current_value(key, overrides) is _ABSENT:
                continue
            if isinstance(domain, Range):
                whole = self._takes_whole_values(key, domain, overrides)
                overrides[key] = pick(name, domain._replace(whole=whole))
            else:
                option = domain[pick(name, domain)]
                overrides[key] = option.value
                waiting += option.dimensions
        return overrides

    def _takes_whole_values(self, key: str, bounds: Range, overrides: dict[str, Any]) -> bool:
        if key in ("batch", "start"):  # counts, although they may hold the word "population"
            return True
        if not bounds.whole:
            return False
        return not isinstance(self._current_value(key, overrides), float | tuple | str)

    def _current_value(self, key: str, overrides: dict[str, Any]) -> Any:
        """What `key` holds once the components above it are as `overrides` choose them."""
        above = {
            other: value for other, value in overrides.items() if depth_of(other) < depth_of(key)
        }
        return _value_in(self.recipe(above), key)

    def _check_all(self, dimensions: list[Dimension], chosen: dict[str, Any]) -> None:
        """Each option and each end of a range. `chosen` are the picks that lead to `dimensions`."""
        for dimension in dimensions:
            name, _, domain = dimension
            if isinstance(domain, Range):
                self._check(dimension, chosen | {name: domain.low})
                self._check(dimension, chosen | {name: domain.high})
            else:
                for index, option in enumerate(domain):
                    self._check(dimension, chosen | {name: index})
                    self._check_all(option.dimensions, chosen | {name: index})

    def _check(self, dimension: Dimension, fixed: dict[str, Any]) -> None:
        """With the picks in `fixed`, some draw of the rest must give a recipe with `dimension`."""
        rng, picked = np.random.default_rng(0), set()
        fault: InputError = SettingError(f"tune.{dimension.key}", "no choice has this setting")

        def pick(name: str, domain: Domain) -> Any:
            picked.add(name)
            return fixed.get(name, at_random(domain, rng))

        for _ in range(_ATTEMPTS):
            picked.clear()
            try:
                overrides = self.draw(pick)
                self.recipe(overrides)
                if dimension.name in picked:
                    return
                self.recipe(overrides | {dimension.key: 0})  # its error names the nearest setting
            except InputError as error:
                fault = error
        raise fault


def at_random(domain: Domain, rng: np.random.Generator) -> Any:
    """Uniform over the options or the range, or over the range's logarithm."""
    if not isinstance(domain, Range):
        return int(rng.integers(len(domain)))
    low = domain.low
    high = domain.high + 1 if domain.whole else domain.high
    value = np.exp(rng.uniform(np.log(low), np.log(high))) if domain.log else rng.uniform(low, high)
    number = int(np.floor(value)) if domain.whole else float(value)
    return min(number, domain.high)


def _read_dimensions(
    table: Mapping[str, Any], key_prefix: str, name_prefix: str
) -> Iterator[Dimension]:
    inside_an_option = name_prefix != key_prefix
    for part, value in table.items():
        key, name = f"{key_prefix}{part}", f"{name_prefix}{part}"
        if isinstance(value, Mapping) and any(end in value for end in _RANGE_KEYS):
            yield Dimension(name, key, _read_range(f"tune.{key}", value))
        elif isinstance(value, Mapping):
            yield from _read_dimensions(value, f"{key}.", f"{name}.")
        elif isinstance(value, list | tuple | range) and len(value):
            options = [_read_option(item, key, f"{name}[{i}].") for i, item in enumerate(value)]
            yield Dimension(name, key, options)
        elif inside_an_option:  # a fixed setting
            yield Dimension(name, key, [Option(value, [])])
        else:
            raise SettingError(
                f"tune.{key}", f"expected a list of choices or {{ low, high }}, not {value!r}"
            )


def _read_option(item: Any, key: str, name_prefix: str) -> Option:
    if not isinstance(item, Mapping) or "use" not in item:
        return Option(item, [])
    settings = dict(item)
    use = settings.pop("use")
    key_prefix = f"{key.removesuffix('.use')}."
    return Option(use, list(_read_dimensions(settings, key_prefix, name_prefix)))


def _read_range(key: str, table: Mapping[str, Any]) -> Range:
    for given in table:
        if given not in _RANGE_KEYS:
            raise SettingError(f"{key}.{given}", unknown("key", given, _RANGE_KEYS))
    low = checked(f"{key}.low", table.get("low"), int | float)
    high = checked(f"{key}.high", table.get("high"), int | float)
    log = checked(f"{key}.log", table.get("log", False), bool)
    if not -np.inf < low < high < np.inf or (log and low <= 0):
        raise SettingError(key, "needs a finite low below high, and above 0 for a log range")
    return Range(low, high, log, whole=isinstance(low, int) and isinstance(high, int))


def _value_in(recipe: Recipe, key: str) -> Any:
    """The recipe's value for a dotted key, or _ABSENT."""
    *parents, last = full_key(recipe, key).removesuffix(".use").split(".")
    table = table_of(recipe)
    try:
        for part in parents:
            table = _item(table, part)
        if isinstance(table, str):  # a step, such as a mutation, that is given by its name alone
            return settings_of(registry.find(parents[-1], table))[last].default
        return _item(table, last)
    except (LookupError, TypeError, ValueError):
        return _ABSENT


def _item(table: Any, part: str) -> Any:
    return table[int(part)] if isinstance(table, list) else table[part]
