"""A study's variants: a grid of recipes and values, or the mixtures of two recipes."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, spelled
from .._core.jsonable import as_json
from .._core.settings import checked
from .._recipes import registry
from .._recipes.recipe import PARTS, Layer, assemble, layers_of
from .mixtures import EXACT, differences, mixed, orders, table_of, value_at


class Variant(NamedTuple):
    name: str
    recipe: str
    varied: dict[str, Any]
    layers: list[Layer]
    grid: Layer


def mixtures(pair: list[Any], common: Layer, origin: str) -> tuple[list[Variant], dict[str, Any]]:
    """The variants on the paths from one recipe to another, and what the report needs of them.

    A mixture is named, in `variants` and `skipped`, by the numbers of the differences that it has.
    """
    if len(pair) != 2:
        raise SettingError("between", f"expected two recipes, not {len(pair)}")
    ends = [_recipe(entry, f"between.{i}", common.folder, origin) for i, entry in enumerate(pair)]
    (start, end), (a, b) = zip(
        *((name, table_of(assemble([*layers, common]))) for name, layers in ends), strict=True
    )
    end = f"{end} (changed)" if end == start else end
    routes = list(differences(a, b))
    if not routes:
        raise SettingError("between", f"{start} and {ends[1][0]} are the same recipe")
    keys, paths = [".".join(map(str, route)) for route in routes], orders(len(routes))
    subsets = {tuple(sorted(path[:k])) for path in paths for k in range(len(path) + 1)}
    variants, names, skipped = [], {}, {}
    for subset in sorted(subsets, key=lambda subset: (len(subset), subset)):
        name = " + ".join([start, *(_short(keys[k], keys) for k in subset)])
        name = end if len(subset) == len(routes) else name
        layer = Layer(name, mixed(a, b, [routes[k] for k in subset]), common.folder)
        try:
            assemble([layer])
        except InputError as error:
            skipped[name] = str(error).removeprefix(f"{name}: ")
            continue
        sides = [b if k in subset else a for k in range(len(routes))]
        varied = {
            key: _brief(value_at(side, route))
            for key, side, route in zip(keys, sides, routes, strict=True)
        }
        variants.append(Variant(name, start, varied, [layer], Layer(origin, {}, common.folder)))
        names[" ".join(map(str, subset))] = name
    exact = len(routes) <= EXACT
    return variants, {
        "differences": keys,
        "paths": paths,
        "exact": exact,
        "variants": names,
        "skipped": skipped,
    }


def _recipe(entry: Any, key: str, folder: Path, origin: str) -> tuple[str, list[Layer]]:
    name, recipe = _named(entry, key)
    layers = layers_of(recipe, folder, f"{origin}: {key}")
    base = recipe.get("extends", "recipe") if isinstance(recipe, Mapping) else recipe
    if isinstance(base, str) and spelled(base, registry.shipped()) in registry.shipped():
        return name or base, layers
    return name or ("recipe" if isinstance(base, Mapping) else Path(base).stem), layers


def _brief(value: Any) -> Any:
    return _label(value["use"] if isinstance(value, dict) and "use" in value else value)


def grid(
    recipes: list[Any], axes: dict[str, list[Any]], folder: Path, origin: str
) -> Iterator[Variant]:
    for i, entry in enumerate(recipes):
        name, layers = _recipe(entry, f"recipes.{i}", folder, origin)
        for combination in product(*axes.values()):
            grid, varied, parts = {}, {}, [name] if len(recipes) > 1 or not axes else []
            for key, item in zip(axes, combination, strict=True):
                label, grid[key] = _named(item, f"vary.{key}")
                varied[key] = label or _label(grid[key])
                bare = label or key in PARTS
                parts.append(varied[key] if bare else f"{_short(key, axes)}={varied[key]}")
            layer = Layer(f"{origin}: [vary]", grid, folder)
            yield Variant(", ".join(map(str, parts)), name, varied, layers, layer)


def _named(entry: Any, key: str) -> tuple[str, Any]:
    if not isinstance(entry, Mapping):
        return "", entry
    rest = {inner: value for inner, value in entry.items() if inner != "name"}
    return checked(f"{key}.name", entry.get("name", ""), str), rest


def _label(value: Any) -> Any:
    if isinstance(value, Mapping):
        settings = [f"{key}={_label(item)}" for key, item in value.items() if key != "use"]
        return " ".join(filter(None, [_label(value.get("use", "")), *settings]))
    value = as_json(value)
    if isinstance(value, str):
        return value.rpartition(":")[2].strip("<>")
    return value if isinstance(value, int | float) else str(value)


def _short(key: str, axes: Iterable[str]) -> str:
    last = key.rpartition(".")[2]
    return (
        last
        if not last.isdecimal() and sum(other.rpartition(".")[2] == last for other in axes) == 1
        else key
    )
