"""A study from start to finish."""

import warnings
from collections.abc import Callable
from contextlib import closing
from os import PathLike
from pathlib import Path

from .._core.errors import RunWarning
from .._files.storage import write_text
from .._recipes.recipe import RecipeLike
from .._run.workers import worker_count
from .._study.execute import Runner
from .._study.plan import Plan, read_plan
from .._study.store import Store
from .report import Report, draw_report

Progress = Callable[[str, int, int], object]


def run_study(
    study: RecipeLike,
    out: str | PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    runs: int | None = None,
    fronts: str | PathLike[str] | None = None,
    figures: bool = True,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Do whichever runs of a study `out` does not hold yet, and write its report there.

    Args:
        study: a built-in study's name, a TOML file or a dictionary of the same keys.
        out: the study's folder.
        jobs: how many local processes; -1 for one per core.
        scheduler: the address of a Dask scheduler, to do the runs there instead.
        runs: replaces the study's number of seeds.
        fronts: a folder of reference fronts, each named after its problem, as in `glt1.csv`.
        figures: False writes the tables and the page without figures.
        overwrite: go ahead even if `out` holds another study. Its stored runs are kept.
        progress: called with (stage, done, total) as the work goes on.

    A run that fails stops no other; it is listed in the report's `failures`.
    """
    workers = worker_count(jobs)
    plan = read_plan(study, runs, None if fronts is None else Path(fronts))
    runner = Runner(plan.cells, workers, scheduler)
    store = Store(Path(out))
    store.folder.mkdir(parents=True, exist_ok=True)
    tell = progress or (lambda *_: None)
    with store.locked():
        store.claim(plan, overwrite)
        _fill(plan, store, runner, tell)
        return draw_report(store, None, {}, figures, workers, tell)


def _fill(plan: Plan, store: Store, runner: Runner, progress: Progress) -> None:
    cells = list({cell.key: cell for cell in plan.cells}.values())
    total = 0
    for cell in cells:
        for seed in plan.seeds:
            state = store.state(cell.key, seed)
            total += state != "done"
            if state == "damaged":
                message = f"{store.path(cell.key, seed)} was damaged; it is set aside and run again"
                warnings.warn(message, RunWarning, stacklevel=3)
    progress("runs", 0, total)
    if not total:
        return
    # Seed by seed, so that the time remaining is well estimated and a partial study is balanced.
    todo = ((c, s) for s in plan.seeds for c in cells if not store.path(c.key, s).exists())
    warned = set()
    with closing(runner.outcomes(todo)) as outcomes:  # type: ignore[type-var]
        for done, ((cell, seed), outcome) in enumerate(outcomes, 1):
            if outcome.result is None:
                write_text(store.failure_path(cell.key, seed), outcome.error)
            else:
                store.save(cell.key, outcome.result)
            for message in outcome.warnings if cell.key not in warned else ():
                warned.add(cell.key)
                where = f"{cell.variant} on {cell.problem.name}, seed {seed}"
                warnings.warn(f"{where}: {message}", RunWarning, stacklevel=3)
            progress("runs", done, total)
