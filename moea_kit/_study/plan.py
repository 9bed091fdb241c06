"""From a study file to a checked plan: variants x problems x seeds. Nothing is run here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import InputError, SettingError, unknown
from .._core.protocols import ROLES
from .._core.settings import AtLeastOne, Natural, checked
from .._files.text import read_toml
from .._recipes import registry
from .._recipes.component import plain
from .._recipes.recipe import Layer, Recipe, RecipeLike, assemble, flatten, layers_of
from .._run.optimizer import check_size
from .._run.stopping import DEFAULT_GENERATIONS
from .fingerprint import run_key
from .problems import StudyProblem, read_problem

MAX_RUNS = 1_000_000
MAX_CELLS = 10_000

_KEYS: dict[str, tuple[Any, Any]] = {
    "title": (str, ""),
    "recipes": (object, None),
    "problems": (object, None),
    "runs": (AtLeastOne, 11),
    "first_seed": (Natural, 1),
    "generations": (AtLeastOne | None, None),
    "evaluations": (AtLeastOne | None, None),
    "baseline": (str, ""),
    "set": (dict[str, Any], {}),
    "vary": (dict[str, Any], {}),
}


class Variant(NamedTuple):
    name: str
    recipe: str
    varied: dict[str, Any]
    layers: list[Layer]
    grid: Layer


@dataclass(frozen=True)
class Cell:
    """All the runs of one variant on one problem. `key` changes whenever their results could."""

    variant: str
    problem: StudyProblem
    recipe: Recipe
    evaluations: int
    key: str


@dataclass(frozen=True)
class Plan:
    title: str
    variants: list[Variant]
    problems: list[StudyProblem]
    seeds: range
    baseline: str
    cells: list[Cell]


def read_plan(study: RecipeLike, runs: int | None = None, fronts: Path | None = None) -> Plan:
    if isinstance(study, Mapping):
        table, folder, origin, title = dict(study), Path(), "study", "Study"
    else:
        name = study if isinstance(study, str) else Path(study)
        path = registry.locate("study", name, Path(), registry.shipped("studies"))
        table, folder, origin, title = read_toml(path), path.parent, str(path), path.stem
    try:
        for key in table:
            if key not in _KEYS:
                raise SettingError(key, unknown("key", key, _KEYS))
        table |= {} if runs is None else {"runs": runs}
        keys = {
            key: checked(key, table[key], kind) if key in table else default
            for key, (kind, default) in _KEYS.items()
        }
        return _plan(keys | {"title": keys["title"] or title}, folder, origin, fronts)
    except SettingError as error:
        raise InputError(f"{origin}: {error}") from error.__cause__


def _plan(keys: dict[str, Any], folder: Path, origin: str, fronts: Path | None) -> Plan:
    if keys["generations"] and keys["evaluations"]:
        raise SettingError("evaluations", "give generations or evaluations, not both")
    axes = {key: _listed(f"vary.{key}", values) for key, values in flatten(keys["vary"])}
    recipes, entries = _listed("recipes", keys["recipes"]), _listed("problems", keys["problems"])
    count = len(recipes) * prod(map(len, axes.values())) * len(entries)
    if count * keys["runs"] > MAX_RUNS or count > MAX_CELLS:
        raise InputError(
            f"{origin}: {count * keys['runs']:,} runs, of {count:,} variants x problems, are past "
            f"the limit of {MAX_RUNS:,} runs and {MAX_CELLS:,} variants x problems"
        )
    variants = list(_variants(recipes, axes, folder, origin))
    problems = [read_problem(e, f"problems.{i}", folder, fronts) for i, e in enumerate(entries)]
    names = [variant.name for variant in variants]
    for key, labels in (("recipes", names), ("problems", [problem.name for problem in problems])):
        if len(set(labels)) < len(labels):
            twice = next(label for label in labels if labels.count(label) > 1)
            raise SettingError(key, f"two are called {twice!r}; drop one, or give it a `name`")
    if keys["baseline"] and keys["baseline"] not in names:
        raise SettingError("baseline", unknown("variant", keys["baseline"], names))

    cells = []
    for problem in problems:
        shared = [
            Layer(f"{origin}: [set]", keys["set"], folder),
            Layer(f"{origin}: problem {problem.name}", problem.overrides, folder),
        ]
        built = [assemble([*variant.layers, *shared, variant.grid]) for variant in variants]
        largest = max(recipe.population for recipe in built)
        budget = keys["evaluations"] or largest * (1 + (keys["generations"] or DEFAULT_GENERATIONS))
        if budget < largest:
            raise SettingError("evaluations", f"{budget} do not cover a population of {largest}")
        for name, recipe in zip(names, built, strict=True):
            check_size(recipe, problem.n_variables)
            cells.append(Cell(name, problem, recipe, budget, run_key(recipe, problem, budget)))
    seeds = range(keys["first_seed"], keys["first_seed"] + keys["runs"])
    return Plan(keys["title"], variants, problems, seeds, keys["baseline"] or names[0], cells)


def _listed(key: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | range) or not len(value):
        raise SettingError(key, f"expected a list with at least one entry, not {value!r}")
    return list(value)


def _variants(
    recipes: list[Any], axes: dict[str, list[Any]], folder: Path, origin: str
) -> Iterator[Variant]:
    for i, entry in enumerate(recipes):
        name, recipe = _named(entry, f"recipes.{i}")
        layers = layers_of(recipe, folder, f"{origin}: recipes.{i}")
        base = recipe.get("extends", "recipe") if isinstance(recipe, Mapping) else recipe
        name = name or Path(base).stem
        for combination in product(*axes.values()):
            grid, varied, parts = {}, {}, [name] if len(recipes) > 1 or not axes else []
            for key, item in zip(axes, combination, strict=True):
                label, grid[key] = _named(item, f"vary.{key}")
                varied[key] = label or _label(grid[key])
                bare = label or key in ROLES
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
    value = plain(value)
    if isinstance(value, str):
        return value.rpartition(":")[2].strip("<>")
    return value if isinstance(value, int | float) else str(value)


def _short(key: str, axes: Mapping[str, Any]) -> str:
    last = key.rpartition(".")[2]
    return last if sum(other.rpartition(".")[2] == last for other in axes) == 1 else key
