"""A tuning file, checked as far as it can be before any run."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta

from .._core.errors import InputError, SettingError
from .._recipes.if_discrete import refuse_if_discrete
from .._recipes.layers import RecipeLike, layers_of
from .._recipes.recipe import Recipe, assemble
from .._search.setup import check_size
from .._study.budgets import budget_of
from .._study.fingerprint import Keys
from .._study.indicators import SECONDS, read_indicator
from .._study.mixtures import differences, most_mixtures, table_of
from .._study.plan import MAX_RUNS, STUDY_KEYS, Cell, Plan, check_limits, make_plan
from .._study.problems import StudyProblem, known_set, read_problem
from .._study.spec import Key, check_distinct, errors_from, nonempty_list, read_spec
from .._study.variants import one_for_all
from .choices import SearchSpace

_AS_IN_A_STUDY = ("title", "problems", "runs", "first_seed", "generations", "evaluations", "set")
_TUNING_KEYS = {key: STUDY_KEYS[key] for key in _AS_IN_A_STUDY} | {
    "recipe": Key(object, "auto"),
    "test_problems": Key(list[Any], []),
    "indicator": Key(object, None),
    "budget": Key(Annotated[int, Meta(ge=1, le=MAX_RUNS)], 1000),
    "sampler": Key(Literal["tpe", "random"], "tpe"),
    "tune": Key(dict[str, Any], {}),
}
_LEAST_RUNS_PER_PROBLEM = 4


class Task:
    def __init__(self, tuning: RecipeLike, runs: int | None, fronts: Path | None) -> None:
        self._spec = read_spec("tuning", tuning, _TUNING_KEYS, runs)
        keys, folder, origin = self._spec
        self.title: str = keys["title"]
        self.budget: int = keys["budget"]
        self.first_seed: int = keys["first_seed"]
        self.sampler: str = keys["sampler"]
        self.cache_keys = Keys()
        with errors_from(origin):
            entries = nonempty_list("problems", keys["problems"])
            self.training = self._read_problems("problems", entries, fronts)
            self._test = self._read_problems("test_problems", keys["test_problems"], fronts)
            problems = self.training + self._test
            check_distinct("problems", [problem.name for problem in problems])
            layers = layers_of(keys["recipe"], folder, f"{origin}: recipe")
            layers.append(self._spec.layer("[set]", keys["set"]))
            refuse_if_discrete(keys["tune"], "tune")
            (self._layers,) = one_for_all(
                [layers],
                problems,
                folder,
                lambda each: SearchSpace(keys["tune"], each, folder, origin),
            )
            self._indicator_entry = keys["indicator"] or self._default_indicator()
            self.indicator = read_indicator(self._indicator_entry, "indicator", folder)
            self._check_indicator()
            self._evaluations = {p.name: budget_of(keys, [self._recipe(p, {})]) for p in problems}
            self.space = SearchSpace(keys["tune"], self._layers, folder, origin)
            self._check_budget()

    def cells(self, overrides: dict[str, Any]) -> list[Cell]:
        """A candidate on each training problem, with as many evaluations as the starting recipe."""
        cells = []
        for problem in self.training:
            recipe, evaluations = self._recipe(problem, overrides), self._evaluations[problem.name]
            check_size(recipe, problem.n_variables)
            if recipe.first_points > min(self._evaluations.values()):
                raise InputError("the evaluations do not cover the population")
            key = self.cache_keys.key("a candidate", recipe, problem, evaluations)
            cells.append(Cell("a candidate", problem, recipe, evaluations, key))
        return cells

    def comparison(self, overrides: dict[str, Any], first_seed: int) -> Plan:
        """The study between the starting recipe and the tuned one, with the test problems first."""
        start, tuned = table_of(self.space.recipe({})), table_of(self.space.recipe(overrides))
        given = self._spec.keys["recipe"]
        name = Path(given).stem if isinstance(given, str | PathLike) else "start"
        if not any(differences(start, tuned)):
            plan = self._plan({"recipes": [start | {"name": name}]}, first_seed)
            return replace(plan, remark=f"There is no gain: no candidate did better than {name}.")
        pair = [start | {"name": name}, tuned | {"name": "tuned"}]
        plan = self._plan({"between": pair}, first_seed)
        assert plan.between is not None
        return replace(plan, between=plan.between | {"held_out": [p.name for p in self._test]})

    def _plan(self, variants: dict[str, Any], first_seed: int) -> Plan:
        keys = {key: entry.default for key, entry in STUDY_KEYS.items()}
        for key in ("title", "runs", "generations", "evaluations"):
            keys[key] = self._spec.keys[key]
        keys |= variants | {"first_seed": first_seed, "indicators": [self._indicator_entry]}
        problems = self._test + self.training
        with errors_from(self._spec.origin):
            return make_plan(self._spec._replace(keys=keys), problems, len(problems))

    def _read_problems(
        self, key: str, entries: list[Any], fronts: Path | None
    ) -> list[StudyProblem]:
        folder = self._spec.folder
        return [read_problem(each, f"{key}.{i}", folder, fronts) for i, each in enumerate(entries)]

    def _recipe(self, problem: StudyProblem, overrides: Mapping[str, Any]) -> Recipe:
        tuned = self._spec.layer("[tune]", overrides)
        own = self._spec.layer(f"problem {problem.name}", problem.overrides)
        return assemble([*self._layers, tuned, own])

    def _fronts_are_known(self) -> bool:
        return all(problem.front is not None for problem in self.training)

    def _default_indicator(self) -> str:
        return "igd" if self._fronts_are_known() else "hv"

    def _check_indicator(self) -> None:
        name = self.indicator.name
        if name == SECONDS:
            raise SettingError("indicator", "a tuning cannot go by seconds, which no seed repeats")
        if name == "igdx" and any(known_set(problem.built) is None for problem in self.training):
            raise SettingError("indicator", "igdx needs every problem's `pareto_set()`")
        if name in ("igd", "igd_plus", "gd") and not self._fronts_are_known():
            raise SettingError("indicator", f"{name} needs every problem's front; use hv")

    def _check_budget(self) -> None:
        """The last comparison's size is known only after the search, so allow for the largest."""
        variants = most_mixtures(len(self.space))
        check_limits(self._spec, variants * len(self.training + self._test))
        least = _LEAST_RUNS_PER_PROBLEM * len(self.training)
        if self.budget < least:
            raise SettingError("budget", f"{self.budget} runs are too few; give at least {least}")
