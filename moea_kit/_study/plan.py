"""From a study file to a checked plan: variants x problems x seeds. Nothing is run here."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

from .._core.errors import InputError, SettingError, spelled, unknown
from .._core.settings import AtLeastOne, Natural, checked
from .._files.text import read_toml
from .._recipes import registry
from .._recipes.recipe import Layer, Recipe, RecipeLike, assemble, flatten
from .._search.search import check_size
from .._search.stopping import DEFAULT_GENERATIONS
from .fingerprint import Keys
from .indicators import USUAL, Indicator, built_in, read_indicator
from .problems import StudyProblem, known_set, read_problem
from .variants import Variant, grid, mixtures

MAX_RUNS = 1_000_000
MAX_CELLS = 10_000

KEYS: dict[str, tuple[Any, Any]] = {
    "title": (str, ""),
    "recipes": (object, None),
    "between": (object, None),
    "problems": (object, None),
    "indicators": (object, USUAL),
    "runs": (AtLeastOne, 11),
    "first_seed": (Natural, 1),
    "generations": (AtLeastOne | None, None),
    "evaluations": (AtLeastOne | None, None),
    "baseline": (str, ""),
    "set": (dict[str, Any], {}),
    "vary": (dict[str, Any], {}),
}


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
    """`between` describes the mixtures, as the manifest has it, if the study is of that kind."""

    title: str
    variants: list[Variant]
    problems: list[StudyProblem]
    indicators: list[Indicator]
    seeds: range
    baseline: str
    cells: list[Cell]
    keys: Keys
    between: dict[str, Any] | None
    remark: str = ""  # stands in for the findings


def read_keys(
    kind: str, given: RecipeLike, kinds: Mapping[str, tuple[Any, Any]], changes: Mapping[str, Any]
) -> tuple[dict[str, Any], Path, str]:
    """The checked keys of a study or the like, the folder that its paths start at, and its name."""
    if isinstance(given, Mapping):
        table, folder, origin, title = dict(given), Path(), kind, kind.capitalize()
    else:
        name = given if isinstance(given, str) else Path(given)
        path = registry.locate(
            kind, name, Path(), registry.shipped("studies") if kind == "study" else {}
        )
        table, folder, origin, title = read_toml(path), path.parent, str(path), path.stem
    with naming(origin):
        for key in table:
            if key not in kinds:
                raise SettingError(key, unknown("key", key, kinds))
        table |= {key: value for key, value in changes.items() if value is not None}
        keys = {
            key: checked(key, table[key], annotation) if key in table else default
            for key, (annotation, default) in kinds.items()
        }
        if keys["generations"] and keys["evaluations"]:
            raise SettingError("evaluations", "give generations or evaluations, not both")
    return keys | {"title": keys["title"] or title}, folder, origin


@contextmanager
def naming(origin: str) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        raise InputError(f"{origin}: {error}") from error.__cause__


def read_plan(study: RecipeLike, runs: int | None = None, fronts: Path | None = None) -> Plan:
    keys, folder, origin = read_keys("study", study, KEYS, {"runs": runs})
    with naming(origin):
        entries = listed("problems", keys["problems"])
        problems = (read_problem(e, f"problems.{i}", folder, fronts) for i, e in enumerate(entries))
        return make_plan(keys, problems, len(entries), folder, origin)


def make_plan(
    keys: dict[str, Any], unread: Iterable[StudyProblem], count: int, folder: Path, origin: str
) -> Plan:
    """There are `count` problems, which are read only once the study's size has been accepted."""
    common, between = Layer(f"{origin}: [set]", keys["set"], folder), None
    if keys["between"] is None:
        axes = {key: listed(f"vary.{key}", values) for key, values in flatten(keys["vary"])}
        recipes = listed("recipes", keys["recipes"])
        _check_runs(len(recipes) * prod(map(len, axes.values())) * count, keys["runs"], origin)
        variants = list(grid(recipes, axes, folder, origin))
    elif keys["recipes"] is not None or keys["vary"]:
        raise SettingError("between", "it chooses the variants, so give no `recipes` or [vary]")
    else:
        variants, between = mixtures(listed("between", keys["between"]), common, origin)
        _check_runs(len(variants) * count, keys["runs"], origin)
    problems, names = list(unread), [variant.name for variant in variants]
    chosen = enumerate(listed("indicators", keys["indicators"]))
    indicators = [read_indicator(entry, f"indicators.{i}", folder) for i, entry in chosen]
    for key, group in (("recipes", variants), ("problems", problems), ("indicators", indicators)):
        check_distinct(key, [each.name for each in group])
    if built_in("igdx") in indicators and all(known_set(p.built) is None for p in problems):
        raise SettingError("indicators", "igdx needs a problem whose `pareto_set()` is known")
    if keys["baseline"] and (baseline := spelled(keys["baseline"], names)) not in names:
        raise SettingError("baseline", unknown("variant", baseline, names))

    cells, hasher = [], Keys()
    for problem in problems:
        own = Layer(f"{origin}: problem {problem.name}", problem.overrides, folder)
        built = [assemble([*variant.layers, common, own, variant.grid]) for variant in variants]
        budget = budget_of(keys, built)
        for name, recipe in zip(names, built, strict=True):
            check_size(recipe, problem.n_variables)
            cells.append(
                Cell(name, problem, recipe, budget, hasher.key(name, recipe, problem, budget))
            )
    seeds = range(keys["first_seed"], keys["first_seed"] + keys["runs"])
    baseline = spelled(keys["baseline"], names) or names[0]
    return Plan(
        keys["title"], variants, problems, indicators, seeds, baseline, cells, hasher, between
    )


def budget_of(keys: dict[str, Any], recipes: list[Recipe]) -> int:
    population = max(recipe.population for recipe in recipes)
    budget = keys["evaluations"] or population * (1 + (keys["generations"] or DEFAULT_GENERATIONS))
    if not (keys["evaluations"] or keys["generations"]):
        budget = min(recipe.default_evaluations or budget for recipe in recipes)
    if budget < (first := max(recipe.first_points for recipe in recipes)):
        raise SettingError("evaluations", f"{budget} do not cover a population of {first}")
    return int(budget)


def check_distinct(key: str, labels: list[str]) -> None:
    if len(set(labels)) < len(labels):
        twice = next(label for label in labels if labels.count(label) > 1)
        raise SettingError(key, f"two are called {twice!r}; drop one, or give it a `name`")


def _check_runs(cells: int, runs: int, origin: str) -> None:
    if cells * runs > MAX_RUNS or cells > MAX_CELLS:
        raise InputError(
            f"{origin}: {cells * runs:,} runs, of {cells:,} variants x problems, are past the "
            f"limit of {MAX_RUNS:,} runs and {MAX_CELLS:,} variants x problems"
        )


def listed(key: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | range) or not len(value):
        raise SettingError(key, f"expected a list with at least one entry, not {value!r}")
    return list(value)
