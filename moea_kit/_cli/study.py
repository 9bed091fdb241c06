"""`moea-kit study`, `tune` and `report`."""

import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .._display.progress import Bars
from .._report import formats
from .._report.report import Report, headline_tables, write_report
from .._report.run_study import run_study
from .._tuning.tune import tune as run_tuning
from .common import pairs

Jobs = Annotated[int, Option(help="Local processes; -1 for one per core.")]
Figures = Annotated[bool, Option(help="Draw the figures.")]
Out = Annotated[Path, Option(help="The folder. Runs already there are reused.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")]
Runs = Annotated[int | None, Option(help="Replace the file's number of seeds.")]
Fronts = Annotated[Path | None, Option(help="A folder of reference fronts, like glt1.csv.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace another study's report.")]

_FAILURES_SHOWN = 10
_STOPPED = "Stopped. Finished runs are kept; the same command does the rest."


def study(
    study: Annotated[str, Argument(help="A built-in study's name, or a TOML file.")],
    out: Out,
    jobs: Jobs = -1,
    scheduler: Scheduler = None,
    runs: Runs = None,
    fronts: Fronts = None,
    figures: Figures = True,
    overwrite: Overwrite = False,
) -> None:
    """Run every variant on every problem and seed, and write the report."""
    with _resumable() as progress:
        result = run_study(
            study,
            out,
            jobs=jobs,
            scheduler=scheduler,
            runs=runs,
            fronts=fronts,
            figures=figures,
            overwrite=overwrite,
            progress=progress,
        )
    _show(result)


def tune(
    file: Annotated[Path, Argument(help=r"A TOML file with a \[tune] table.")],
    out: Out,
    jobs: Jobs = -1,
    scheduler: Scheduler = None,
    runs: Runs = None,
    fronts: Fronts = None,
    figures: Figures = True,
    overwrite: Overwrite = False,
) -> None:
    """Search for the best components and settings, and test them on fresh seeds."""
    with _resumable() as progress:
        tuning = run_tuning(
            file,
            out,
            jobs=jobs,
            scheduler=scheduler,
            runs=runs,
            fronts=fronts,
            figures=figures,
            overwrite=overwrite,
            progress=progress,
        )
    _show(tuning.report, f"Recipe: {out / 'best.toml'}")


@contextmanager
def _resumable() -> Iterator[Callable[[str, int, int], None]]:
    """Shows progress and, if the work is cut short, says that it can be resumed."""
    try:
        with Bars() as update:

            def progress(stage: str, done: int, total: int) -> None:
                if (stage, done) == ("runs", 0):
                    print(f"{total} runs to do", file=sys.stderr)
                update(stage, done, total)

            yield progress
    except KeyboardInterrupt:
        print(_STOPPED, file=sys.stderr)
        raise typer.Exit(130) from None
    except OSError:
        print(_STOPPED, file=sys.stderr)
        raise


def report(
    folder: Annotated[Path, Argument(help="A study's folder.")],
    baseline: Annotated[str | None, Option(help="The variant to test the others against.")] = None,
    include: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FOLDER",
            help="Add other tools' fronts: a table of runs, files like glt1-1.csv, or the results "
            "of jMetal, MOEA Framework or PlatEMO.",
        ),
    ] = None,
    jobs: Jobs = -1,
    figures: Figures = True,
) -> None:
    """Draw a study's report again from its stored runs."""
    with Bars() as update:
        result = write_report(
            folder,
            baseline=baseline,
            include=pairs("--include", include),
            figures=figures,
            jobs=jobs,
            progress=update,
        )
    _show(result)


def _show(result: Report, *extra_lines: str) -> None:
    from rich.console import Console

    if sys.stdout.isatty():
        console = Console()
        line_length = min(console.width, 100)
    else:  # a file or a pipe, in which a sentence stays on one line
        console = Console(width=200)
        line_length = 10_000
    for sentence in result.findings:
        print(textwrap.fill(sentence, line_length, initial_indent="- ", subsequent_indent="  "))
    print()
    for grid in headline_tables(result):
        console.print(formats.terminal(grid), "")
    print(*extra_lines, f"Report: {result.folder / 'report.html'}", sep="\n")
    if result.failures:
        print(f"{len(result.failures)} runs failed or have no result:", file=sys.stderr)
        for line in result.failures[:_FAILURES_SHOWN]:
            print(f"  {line}", file=sys.stderr)
        raise typer.Exit(1)
