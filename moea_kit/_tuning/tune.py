"""Tuning from start to finish: search, write the best recipe, and test it afresh."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta

from .._core.errors import InputError, SettingError
from .._core.jsonable import as_json
from .._evaluation.pool import worker_count
from .._files.references import portable
from .._files.storage import write_text
from .._files.tables import write_table
from .._recipes.recipe import Layer, RecipeLike, as_toml, assemble, layers_of
from .._report.report import Report
from .._report.run_study import carry_out
from .._search.search import check_size
from .._study import plan as plans
from .._study.execute import Runner
from .._study.fill import Progress
from .._study.fingerprint import Keys
from .._study.indicators import read_indicator
from .._study.mixtures import differences, table_of
from .._study.problems import StudyProblem, known_set, read_problem
from .._study.store import Store
from .choices import SearchSpace
from .search import STAGES, Candidate, Search
from .trials import JOURNAL, Trials

_SHARED = ("title", "problems", "runs", "first_seed", "generations", "evaluations", "set")
_KEYS: dict[str, tuple[Any, Any]] = {key: plans.KEYS[key] for key in _SHARED} | {
    "recipe": (object, "auto"),
    "test_problems": (list[Any], []),
    "indicator": (object, None),
    "budget": (Annotated[int, Meta(ge=1, le=plans.MAX_RUNS)], 1000),
    "sampler": (Literal["tpe", "random"], "tpe"),
    "tune": (dict[str, Any], {}),
}


@dataclass(frozen=True)
class Tuning:
    """What `tune` found.

    Attributes:
        recipe: the best recipe, which `best.toml` holds too.
        overrides: the keys that the search set.
        report: its comparison with the starting recipe, on seeds that the search never saw.
    """

    recipe: dict[str, Any]
    overrides: dict[str, Any]
    report: Report


def tune(
    tuning: RecipeLike,
    out: str | PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    runs: int | None = None,
    fronts: str | PathLike[str] | None = None,
    figures: bool = True,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Tuning:
    """Search for the best components and settings, and write `best.toml` and a report in `out`.

    `tuning` is a TOML file or a dictionary of the same keys. The other arguments are those of
    `run_study`, and as there, the same call again resumes the work. It needs the extra `tune`.
    """
    workers, tell = worker_count(jobs), progress or (lambda *_: None)
    task = _Task(tuning, runs, None if fronts is None else Path(fronts))
    if find_spec("optuna") is None:
        raise InputError("tuning needs Optuna: install moea-kit's `tune` extra")
    store, keys = Store(Path(out)), task.keys
    with ExitStack() as cleanup:
        runner = Runner(workers, scheduler, cleanup)
        runner.prepare(task.cells({}))
        store.folder.mkdir(parents=True, exist_ok=True)
        cleanup.enter_context(store.locked())
        if not overwrite:
            store.check_owner(
                keys["title"], ("best.toml",) * (not (store.folder / JOURNAL).exists())
            )
        trials = Trials(store.folder, task.indicator, runner, keys["budget"], tell, cleanup)
        tell("search", 0, keys["budget"])
        search = Search(
            task.space, task.cells, trials, task.indicator, keys["first_seed"], keys["sampler"]
        )
        try:
            best = search.best()
        finally:
            task.hasher.note_changes()
        recipe = task.space.recipe(best.overrides).to_dict()
        note = f"# Tuned by {task.indicator.label} on {[p.name for p in task.training]!a}.\n"
        write_text(store.folder / "best.toml", note + as_toml(portable(recipe, store.folder)))
        _write_candidates(store.folder, list(search.candidates.values()))
        plan = task.comparison(best.overrides)
        runner.prepare(plan.cells)
        report = carry_out(plan, store, runner, figures, True, tell)
    return Tuning(recipe, best.overrides, report)


class _Task:
    """A tuning file, checked as far as it can be before any run."""

    def __init__(self, tuning: RecipeLike, runs: int | None, fronts: Path | None) -> None:
        keys, folder, origin = plans.read_keys("tuning", tuning, _KEYS, {"runs": runs})
        self.keys, self._folder, self._origin, self.hasher = keys, folder, origin, Keys()
        with plans.naming(origin):
            self.training, self._test = (
                [read_problem(e, f"{key}.{i}", folder, fronts) for i, e in enumerate(entries)]
                for key, entries in (
                    ("problems", plans.listed("problems", keys["problems"])),
                    ("test_problems", keys["test_problems"]),
                )
            )
            plans.check_distinct("problems", [p.name for p in self.training + self._test])
            self._layers = layers_of(keys["recipe"], folder, f"{origin}: recipe")
            self._layers.append(Layer(f"{origin}: [set]", keys["set"], folder))
            known = all(problem.front is not None for problem in self.training)
            self._indicator = keys["indicator"] or ("igd" if known else "hv")
            self.indicator = read_indicator(self._indicator, "indicator", folder)
            self._check_indicator(known)
            self._budgets = {
                p.name: plans.budget_of(keys, [self._recipe(p, {})])
                for p in self.training + self._test
            }
            self.space = SearchSpace(keys["tune"], self._layers, folder, origin)
            if keys["budget"] < (least := 4 * len(self.training)):
                raise SettingError(
                    "budget", f"{keys['budget']} runs are too few; give at least {least}"
                )

    def cells(self, overrides: dict[str, Any]) -> list[plans.Cell]:
        """A candidate on each training problem, with as many evaluations as the starting recipe."""
        cells = []
        for problem in self.training:
            recipe, budget = self._recipe(problem, overrides), self._budgets[problem.name]
            check_size(recipe, problem.n_variables)
            if recipe.first_points > min(self._budgets.values()):
                raise InputError("the evaluations do not cover the population")
            cells.append(
                plans.Cell(
                    "a candidate",
                    problem,
                    recipe,
                    budget,
                    self.hasher.key("a candidate", recipe, problem, budget),
                )
            )
        return cells

    def comparison(self, overrides: dict[str, Any]) -> plans.Plan:
        start, tuned = (table_of(self.space.recipe(given)) for given in ({}, overrides))
        given = self.keys["recipe"]
        name = Path(given).stem if isinstance(given, str | PathLike) else "start"
        ends = [start | {"name": name}, tuned | {"name": "tuned"}]
        changed = any(differences(start, tuned))
        keys = {key: default for key, (_, default) in plans.KEYS.items()}
        keys |= {key: self.keys[key] for key in ("title", "runs", "generations", "evaluations")}
        keys |= {"between": ends} if changed else {"recipes": ends[:1]}
        keys |= {
            "first_seed": self.keys["first_seed"] + STAGES[-1],
            "indicators": [self._indicator],
        }
        problems = self._test + self.training
        with plans.naming(self._origin):
            plan = plans.make_plan(keys, problems, len(problems), self._folder, self._origin)
        between = plan.between and plan.between | {"held_out": [p.name for p in self._test]}
        remark = "" if changed else f"There is no gain: no candidate did better than {name}."
        return replace(plan, between=between, remark=remark)

    def _recipe(self, problem: StudyProblem, overrides: Mapping[str, Any]) -> Any:
        own = Layer(f"{self._origin}: problem {problem.name}", problem.overrides, self._folder)
        return assemble(
            [*self._layers, Layer(f"{self._origin}: [tune]", overrides, self._folder), own]
        )

    def _check_indicator(self, fronts_known: bool) -> None:
        name = self.indicator.name
        if name == "igdx" and any(known_set(problem.built) is None for problem in self.training):
            raise SettingError("indicator", "igdx needs every problem's `pareto_set()`")
        if name in ("igd", "igd_plus", "gd") and not fronts_known:
            raise SettingError("indicator", f"{name} needs every problem's front; use hv")


def _write_candidates(folder: Path, candidates: list[Candidate]) -> None:
    scored = sorted(
        (c for c in candidates if c.losses), key=lambda c: (-len(c.losses), c.losses[-1])
    )
    keys = list(dict.fromkeys(key for candidate in scored for key in candidate.overrides))
    rows = (
        [
            rank,
            STAGES[len(c.losses) - 1],
            *(portable(as_json(c.overrides.get(key, "")), folder) for key in keys),
        ]
        for rank, c in enumerate(scored, 1)
    )
    write_table(folder / "candidates.csv", ["rank", "seeds", *keys], rows)
