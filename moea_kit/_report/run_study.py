"""A study from start to finish."""

from contextlib import ExitStack
from os import PathLike
from pathlib import Path

from .._display.progress import Progress, reporter
from .._recipes.layers import RecipeLike
from .._study.execute import Runner
from .._study.fill import fill
from .._study.plan import Plan, read_plan
from .._study.reuse import checked_against_store
from .._study.store import Store
from .._workers.pool import worker_count
from .data import ReportOptions
from .report import Report, draw_report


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
    progress: Progress | bool | None = None,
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
        progress: True shows progress bars. A function is called with (stage, done, total) instead.

    A run that fails stops no other; it is listed in the report's `failures`.
    """
    workers = worker_count(jobs)
    plan = read_plan(study, runs, None if fronts is None else Path(fronts))
    store = Store(Path(out))
    with ExitStack() as cleanup:
        update = cleanup.enter_context(reporter(progress))
        runner = Runner(workers, scheduler, cleanup)
        runner.prepare(plan.cells)
        store.folder.mkdir(parents=True, exist_ok=True)
        cleanup.enter_context(store.locked())
        return run_plan(plan, store, runner, figures, overwrite, update)


def run_plan(
    plan: Plan, store: Store, runner: Runner, figures: bool, overwrite: bool, progress: Progress
) -> Report:
    """Do the missing runs, and report. The caller locks the store and prepares the runner."""
    if not overwrite:
        store.check_owner(plan.title)
    try:
        plan = checked_against_store(plan, store, runner)
        store.record(plan)
        fill(plan, store, runner, progress)
    finally:
        plan.keys.note_changes()
    return draw_report(store, ReportOptions(figures=figures), runner.pool, progress)
