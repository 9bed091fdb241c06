"""Tuning from start to finish: search, write the best recipe, and test it afresh."""

from contextlib import ExitStack
from dataclasses import dataclass
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._core.jsonable import as_json
from .._display.progress import Progress, reporter
from .._files.references import portable
from .._files.storage import write_text
from .._files.table_writing import write_table
from .._recipes.layers import RecipeLike
from .._recipes.toml import as_toml
from .._report.report import Report
from .._report.run_study import run_plan
from .._study.execute import Runner
from .._study.store import Store
from .._workers.pool import worker_count
from .search import STAGES, Candidate, Search
from .task import Task
from .trials import JOURNAL, Scorer, Scores

BEST = "best.toml"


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
    progress: Progress | bool | None = None,
) -> Tuning:
    """Search for the best components and settings, and write `best.toml` and a report in `out`.

    `tuning` is a TOML file or a dictionary of the same keys. The other arguments are those of
    `run_study`, and as there, the same call again resumes the work. It needs the extra `tune`.
    """
    workers = worker_count(jobs)
    task = Task(tuning, runs, None if fronts is None else Path(fronts))
    if find_spec("optuna") is None:
        raise InputError("tuning needs Optuna: install moea-kit's `tune` extra")
    store = Store(Path(out))
    with ExitStack() as cleanup:
        update = cleanup.enter_context(reporter(progress))
        runner = Runner(workers, scheduler, cleanup)
        runner.prepare(task.cells({}))  # so that what cannot be sent is refused before any writing
        store.folder.mkdir(parents=True, exist_ok=True)
        cleanup.enter_context(store.locked())
        if not overwrite:
            resuming = (store.folder / JOURNAL).exists()
            store.check_owner(task.title, also=() if resuming else (BEST,))

        ranking = _search(task, store.folder, runner, update)
        overrides = ranking[0].overrides
        recipe = task.space.recipe(overrides).to_dict()
        _write_best(store.folder, task, recipe)
        _write_ranking(store.folder, ranking)

        plan = task.comparison(overrides, first_seed=task.first_seed + STAGES[-1])
        runner.prepare(plan.cells)
        report = run_plan(plan, store, runner, figures, overwrite=True, progress=update)
    return Tuning(recipe, overrides, report)


def _search(task: Task, folder: Path, runner: Runner, progress: Progress) -> list[Candidate]:
    journal = Scores(folder / JOURNAL)
    scorer = Scorer(journal, task.indicator, runner, task.budget, progress, task.cache_keys)
    progress("search", 0, task.budget)
    try:
        return Search(task, scorer).run()
    finally:
        task.cache_keys.note_changes()


def _write_best(folder: Path, task: Task, recipe: dict[str, Any]) -> None:
    problems = [problem.name for problem in task.training]
    comment = f"# Tuned by {task.indicator.label} on {problems!a}.\n"
    write_text(folder / BEST, comment + as_toml(portable(recipe, folder)))


def _write_ranking(folder: Path, ranking: list[Candidate]) -> None:
    keys = list(dict.fromkeys(key for candidate in ranking for key in candidate.overrides))
    rows = []
    for rank, candidate in enumerate(ranking, 1):
        values = [portable(as_json(candidate.overrides.get(key, "")), folder) for key in keys]
        rows.append([rank, candidate.seeds, *values])
    write_table(folder / "candidates.csv", ["rank", "seeds", *keys], rows)
