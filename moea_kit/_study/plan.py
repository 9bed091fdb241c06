"""From a study file to a checked plan: variants x problems x seeds. Nothing is run here."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from .._core.errors import InputError, SettingError, spelled, unknown
from .._core.settings import AtLeastOne, Natural
from .._recipes.if_discrete import for_problems
from .._recipes.keys import flatten
from .._recipes.layers import RecipeLike
from .._recipes.recipe import Recipe, assemble
from .._search.setup import check_size
from .budgets import budgets_of
from .fingerprint import Keys
from .indicators import DEFAULT_INDICATORS, SECONDS, Indicator, built_in, read_indicator
from .problems import StudyProblem, known_set, read_problem
from .spec import Key, Spec, check_distinct, errors_from, nonempty_list, read_spec
from .unused import check_varied_keys
from .variants import Variant, grid_variants, mixture_variants

MAX_RUNS = 1_000_000
MAX_CELLS = 10_000

STUDY_KEYS = {
    "title": Key(str, ""),
    "question": Key(str, ""),
    "recipes": Key(object, None),
    "between": Key(object, None),
    "problems": Key(object, None),
    "indicators": Key(object, DEFAULT_INDICATORS),
    "runs": Key(AtLeastOne, 11),
    "first_seed": Key(Natural, 1),
    "generations": Key(AtLeastOne | None, None),
    "evaluations": Key(AtLeastOne | None, None),
    "result_size": Key(Annotated[int, Meta(ge=2)] | None, None),
    "baseline": Key(str, ""),
    "set": Key(dict[str, Any], {}),
    "vary": Key(dict[str, Any], {}),
}


@dataclass(frozen=True)
class Cell:
    """All the runs of one variant on one problem.

    `digest` is a hash of what decides their results, and `revision` counts the changes to the
    problem that only its values have shown.
    """

    variant: str
    problem: StudyProblem
    recipe: Recipe
    evaluations: int
    digest: str
    revision: int = 0
    is_timed: bool = False  # its seconds are compared, so they must not include compiling

    @property
    def key(self) -> str:
        """The name of their folder."""
        return f"{self.digest}-{self.revision}" if self.revision else self.digest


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
    question: str
    result_size: int | None
    remark: str = ""  # if given, the report shows it in place of the findings


def read_plan(study: RecipeLike, runs: int | None = None, fronts: Path | None = None) -> Plan:
    spec = read_spec("study", study, STUDY_KEYS, runs)
    with errors_from(spec.origin):
        entries = nonempty_list("problems", spec.keys["problems"])
        problems = (
            read_problem(entry, f"problems.{i}", spec.folder, fronts)
            for i, entry in enumerate(entries)
        )
        return make_plan(spec, problems, len(entries))


def make_plan(spec: Spec, lazy_problems: Iterable[StudyProblem], problem_count: int) -> Plan:
    """The problems are read only once the study's size has been accepted."""
    if spec.keys["between"] is None:
        variants, between = _grid(spec, problem_count), None
        problems = list(lazy_problems)
    else:
        check_limits(spec, 2 * problem_count)
        problems = list(lazy_problems)
        variants, between = _mixtures(spec, problems)
    indicators = [
        read_indicator(entry, f"indicators.{i}", spec.folder)
        for i, entry in enumerate(nonempty_list("indicators", spec.keys["indicators"]))
    ]
    check_distinct("recipes", [variant.name for variant in variants])
    check_distinct("problems", [problem.name for problem in problems])
    check_distinct("indicators", [indicator.name for indicator in indicators])
    if built_in("igdx") in indicators and all(known_set(p.built) is None for p in problems):
        raise SettingError("indicators", "igdx needs a problem whose `pareto_set()` is known")
    baseline = _baseline(spec.keys["baseline"], [variant.name for variant in variants])

    cells, cache_keys = [], Keys()
    for problem in problems:
        cells += _cells(spec, variants, problem, cache_keys, built_in(SECONDS) in indicators)
    if between is None:
        check_varied_keys([v.varied for v in variants], spec.keys, [cell.recipe for cell in cells])
    first_seed = spec.keys["first_seed"]
    return Plan(
        title=spec.keys["title"],
        variants=variants,
        problems=problems,
        indicators=indicators,
        seeds=range(first_seed, first_seed + spec.keys["runs"]),
        baseline=baseline,
        cells=cells,
        keys=cache_keys,
        between=between,
        question=spec.keys["question"],
        result_size=spec.keys["result_size"],
    )


def _grid(spec: Spec, problem_count: int) -> list[Variant]:
    keys = spec.keys
    axes = {key: nonempty_list(f"vary.{key}", values) for key, values in flatten(keys["vary"])}
    recipes = nonempty_list("recipes", keys["recipes"])
    check_limits(spec, len(recipes) * prod(map(len, axes.values())) * problem_count)
    return list(grid_variants(recipes, axes, spec.folder, spec.origin))


def _mixtures(spec: Spec, problems: list[StudyProblem]) -> tuple[list[Variant], dict[str, Any]]:
    """The variants, and the plan's `between`."""
    keys = spec.keys
    if keys["recipes"] is not None or keys["vary"]:
        raise SettingError("between", "it chooses the variants, so give no `recipes` or [vary]")
    pair, common = nonempty_list("between", keys["between"]), spec.layer("[set]", keys["set"])
    variants, between = mixture_variants(pair, common, spec.origin, problems)
    check_limits(spec, len(variants) * len(problems))
    return variants, between


def check_limits(spec: Spec, cells: int) -> None:
    runs = cells * spec.keys["runs"]
    if runs > MAX_RUNS or cells > MAX_CELLS:
        raise InputError(
            f"{spec.origin}: {runs:,} runs, of {cells:,} variants x problems, are past the "
            f"limit of {MAX_RUNS:,} runs and {MAX_CELLS:,} variants x problems"
        )


def _baseline(given: str, names: list[str]) -> str:
    if not given:
        return names[0]
    baseline = spelled(given, names)
    if baseline not in names:
        raise SettingError("baseline", unknown("variant", given, names))
    return baseline


def _cells(
    spec: Spec, variants: list[Variant], problem: StudyProblem, cache_keys: Keys, is_timed: bool
) -> list[Cell]:
    common = spec.layer("[set]", spec.keys["set"])
    own = spec.layer(f"problem {problem.name}", problem.overrides)
    layers = for_problems(
        [[*v.layers, common, own, v.grid] for v in variants], [problem.built], assemble
    )
    recipes = {v.name: assemble(each) for v, each in zip(variants, layers, strict=True)}
    budgets = budgets_of(spec.keys, recipes, {v.name: v.budget for v in variants})
    cells = []
    for name, recipe in recipes.items():
        check_size(recipe, problem.n_variables)
        key = cache_keys.key(name, recipe, problem, budgets[name], is_timed)
        cells.append(Cell(name, problem, recipe, budgets[name], key, is_timed=is_timed))
    return cells
