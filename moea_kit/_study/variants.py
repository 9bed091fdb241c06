"""A study's variants: a grid of recipes and values, or the mixtures of two recipes."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, spelled
from .._core.jsonable import as_json
from .._core.settings import AtLeastOne, checked
from .._recipes import registry
from .._recipes.if_discrete import Check, for_problems, refuse_if_discrete
from .._recipes.keys import PARTS
from .._recipes.layers import Layer, layers_of
from .._recipes.recipe import assemble
from .budgets import BUDGET_KEYS
from .mixtures import MAX_EXACT, differences, mixed, orders, table_of, value_at
from .problems import StudyProblem

_BUDGETS = dict.fromkeys(BUDGET_KEYS, AtLeastOne) | {"default_evaluations": AtLeastOne | None}


class Variant(NamedTuple):
    """`recipe` names the recipe that `layers` hold. `grid` has this variant's values from [vary],
    and `varied` has a label for each key in which the study's variants differ. `extends` is
    the nearest built-in recipe on which it is based, if there is one."""

    name: str
    recipe: str
    varied: dict[str, Any]
    layers: list[Layer]
    grid: Layer
    budget: dict[str, Any]  # those of its values from [vary] that set its evaluations
    extends: str


class _NamedRecipe(NamedTuple):
    name: str
    layers: list[Layer]
    extends: str


def grid_variants(
    recipes: list[Any], axes: dict[str, list[Any]], folder: Path, origin: str
) -> Iterator[Variant]:
    """Each recipe with every combination of the values in `axes`."""
    for i, entry in enumerate(recipes):
        recipe = _read_recipe(entry, f"recipes.{i}", folder, origin)
        for combination in product(*axes.values()):
            values, labels, words = {}, {}, []
            if len(recipes) > 1 or not axes:
                words.append(recipe.name)
            for key, item in zip(axes, combination, strict=True):
                given_name, values[key] = _split_name(item, f"vary.{key}")
                labels[key] = given_name or _label(values[key])
                if given_name or key in PARTS:
                    words.append(str(labels[key]))
                else:
                    words.append(f"{_short_key(key, axes)}={labels[key]}")
            budget = {
                key: checked(f"vary.{key}", values[key], annotation)
                for key, annotation in _BUDGETS.items()
                if key in values
            }
            of_recipe = {key: value for key, value in values.items() if key not in BUDGET_KEYS}
            grid = Layer(f"{origin}: [vary]", of_recipe, folder)
            name = ", ".join(words)
            yield Variant(name, recipe.name, labels, recipe.layers, grid, budget, recipe.extends)


def mixture_variants(
    pair: list[Any], common: Layer, origin: str, problems: list[StudyProblem]
) -> tuple[list[Variant], dict[str, Any]]:
    """The variants on the way from one recipe to another, and the manifest's `between`.

    There, `variants` has each mixture's name under the numbers of its differences, as in "0 2",
    and `skipped` has, by name, the reason why a mixture cannot be assembled.
    """
    if len(pair) != 2:
        raise SettingError("between", f"expected two recipes, not {len(pair)}")
    folder = common.folder
    start = _read_recipe(pair[0], "between.0", folder, origin)
    end = _read_recipe(pair[1], "between.1", folder, origin)
    ends = one_for_all([[*start.layers, common], [*end.layers, common]], problems, folder)
    a, b = (table_of(assemble(layers)) for layers in ends)
    paths = list(differences(a, b))
    if not paths:
        raise SettingError("between", f"{start.name} and {end.name} are the same recipe")
    keys = [".".join(map(str, path)) for path in paths]
    change_orders = orders(len(paths))

    variants, names, skipped = [], {}, {}
    for changes in _subsets_along(change_orders):
        name = _mixture_name(start.name, end.name, keys, changes)
        layer = Layer(name, mixed(a, b, [paths[k] for k in changes]), folder)
        try:
            assemble([layer])
        except InputError as error:
            skipped[name] = str(error).removeprefix(f"{name}: ")
            continue
        values = [value_at(layer.table, path) for path in paths]
        labels = dict(zip(keys, map(_label_without_settings, values), strict=True))
        grid, extends = (
            Layer(origin, {}, folder),
            (end if len(changes) == len(keys) else start).extends,
        )
        variants.append(Variant(name, start.name, labels, [layer], grid, {}, extends))
        names[" ".join(map(str, changes))] = name
    return variants, {
        "differences": keys,
        "paths": change_orders,
        "exact": len(paths) <= MAX_EXACT,
        "variants": names,
        "skipped": skipped,
    }


def one_for_all(
    recipes: list[list[Layer]], problems: list[StudyProblem], folder: Path, check: Check = assemble
) -> list[list[Layer]]:
    """`for_problems`, where each problem's own keys are applied to the chosen recipe later."""
    for problem in problems:
        refuse_if_discrete(problem.overrides, f"{problem.name}.set")

    def check_with_each(layers: list[Layer]) -> None:
        check(layers)
        for problem in problems:
            assemble([*layers, Layer(f"problem {problem.name}", problem.overrides, folder)])

    return for_problems(recipes, [problem.built for problem in problems], check_with_each)


def _subsets_along(change_orders: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Each set of changes with which some order begins, from none to all."""
    subsets = set()
    for order in change_orders:
        subsets |= {tuple(sorted(order[:count])) for count in range(len(order) + 1)}
    return sorted(subsets, key=lambda subset: (len(subset), subset))


def _mixture_name(start: str, end: str, keys: list[str], changes: tuple[int, ...]) -> str:
    if len(changes) < len(keys):
        return " + ".join([start, *(_short_key(keys[k], keys) for k in changes)])
    return f"{end} (changed)" if end == start else end


def _read_recipe(entry: Any, key: str, folder: Path, origin: str) -> _NamedRecipe:
    given_name, recipe = _split_name(entry, key)
    layers = layers_of(recipe, folder, f"{origin}: {key}")
    built_in = {str(path): name for name, path in registry.shipped().items()}
    bases = [built_in[layer.origin] for layer in layers if layer.origin in built_in]
    return _NamedRecipe(given_name or _default_name(recipe), layers, bases[-1] if bases else "")


def _default_name(recipe: Any) -> str:
    """The built-in name or the file's stem, of the recipe or of the one that it extends."""
    base = recipe.get("extends", "recipe") if isinstance(recipe, Mapping) else recipe
    if isinstance(base, Mapping):
        return "recipe"
    if isinstance(base, str) and spelled(base, registry.shipped()) in registry.shipped():
        return base
    return Path(base).stem


def _split_name(entry: Any, key: str) -> tuple[str, Any]:
    """An entry's `name`, which is empty if it has none, and the rest of it."""
    if not isinstance(entry, Mapping):
        return "", entry
    rest = dict(entry)
    return checked(f"{key}.name", rest.pop("name", ""), str), rest


def _label(value: Any) -> Any:
    """A number as it is, and anything else as short text."""
    if isinstance(value, Mapping):
        words = [_label(value.get("use", ""))]
        words += [f"{key}={_label(item)}" for key, item in value.items() if key != "use"]
        return " ".join(word for word in words if word)
    value = as_json(value)
    if isinstance(value, str):
        return value.rpartition(":")[2].strip("<>")
    return value if isinstance(value, int | float) else str(value)


def _label_without_settings(value: Any) -> Any:
    if isinstance(value, dict) and "use" in value:
        return _label(value["use"])
    return _label(value)


def _short_key(key: str, keys: Iterable[str]) -> str:
    """The last part of a dotted key, unless that is an index or another of `keys` ends so too."""
    last = key.rpartition(".")[2]
    endings = [other.rpartition(".")[2] for other in keys]
    if last.isdecimal() or endings.count(last) > 1:
        return key
    return last
