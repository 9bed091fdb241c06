"""`moea-kit study` and `moea-kit report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .._report import tables
from .._report.report import Report, write_report
from .._report.run_study import run_study
from .common import pairs, progress_bars

Jobs = Annotated[int, Option(help="Local processes; -1 for one per core.")]
Figures = Annotated[bool, Option(help="Draw the figures.")]
_FAILURES_SHOWN = 10


def study(
    study: Annotated[str, Argument(help="A built-in study's name, or a TOML file.")],
    out: Annotated[Path, Option(help="The study's folder. Runs already there are reused.")],
    jobs: Jobs = -1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")] = None,
    runs: Annotated[int | None, Option(help="Replace the study's number of seeds.")] = None,
    fronts: Annotated[Path | None, Option(help="A folder of PROBLEM.csv reference fronts.")] = None,
    figures: Figures = True,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace another study's report.")
    ] = False,
) -> None:
    """Run every variant on every problem and seed, and write the report."""
    try:
        with progress_bars() as update:

            def progress(stage: str, done: int, total: int) -> None:
                if (stage, done) == ("runs", 0):
                    print(f"{total} runs to do", file=sys.stderr)
                update(stage, done, total)

            result = run_study(
                study, out, jobs=jobs, scheduler=scheduler, runs=runs, fronts=fronts,
                figures=figures, overwrite=overwrite, progress=progress,
            )  # fmt: skip
    except (KeyboardInterrupt, OSError) as error:
        print("Stopped. Finished runs are kept; the same command does the rest.", file=sys.stderr)
        if isinstance(error, OSError):
            raise
        raise typer.Exit(130) from None
    _show(result)


def report(
    folder: Annotated[Path, Argument(help="A study's folder.")],
    baseline: Annotated[str | None, Option(help="The variant to test the others against.")] = None,
    include: Annotated[
        list[str] | None,
        Option(metavar="NAME=FOLDER", help="Add another tool's fronts, named like glt1-1.csv."),
    ] = None,
    jobs: Jobs = -1,
    figures: Figures = True,
) -> None:
    """Draw a study's report again from its stored runs."""
    with progress_bars() as update:
        result = write_report(
            folder, baseline=baseline, include=pairs("--include", include), figures=figures,
            jobs=jobs, progress=update,
        )  # fmt: skip
    _show(result)


def _show(result: Report) -> None:
    from rich.console import Console

    console = Console() if sys.stdout.isatty() else Console(width=200)
    for name in ("igd", "hv"):
        console.print(tables.terminal(result._grids[name]), "")
    print(f"Report: {result.folder / 'report.html'}")
    if result.failures:
        print(f"{len(result.failures)} runs failed or have no result:", file=sys.stderr)
        for line in result.failures[:_FAILURES_SHOWN]:
            print(f"  {line}", file=sys.stderr)
        raise typer.Exit(1)
