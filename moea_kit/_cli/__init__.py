"""The `moea-kit` command. It only reads arguments and prints: the work is all in the library."""

import io
import os
import sys
import traceback
import warnings
from typing import Annotated, Any

import typer

from .._compiling import compile_kernels
from .._core.errors import ComponentError, EvaluationError, InputError
from .._core.version import __version__
from .._workers.process import WorkersFailed
from .listing import list_everything
from .run import run
from .study import report, study, tune

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(run)
app.command()(study)
app.command()(report)
app.command()(tune)
app.command("list")(list_everything)


@app.command("compile")
def _compile() -> None:
    """Compile every kernel now, for an image or a cluster, so that no run waits for it."""
    compile_kernels()
    print("Every kernel is compiled for this machine.")


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Multiobjective evolutionary algorithms as recipes of interchangeable components."""
    if version:
        print(__version__)
        raise typer.Exit


def main() -> None:
    """Exits with 0, or 1 if a run failed, 2 for bad input, and 130 after Ctrl-C."""
    sys.path.append(os.getcwd())  # so that "package.module:Class" finds the user's own package
    warnings.showwarning = _show_warning
    if isinstance(sys.stdout, io.TextIOWrapper):  # for names that the terminal cannot spell
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app()
    except (InputError, ComponentError, EvaluationError, OSError, WorkersFailed) as error:
        if isinstance(error, EvaluationError) and error.__cause__:
            traceback.print_exception(error.__cause__, limit=-3)
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)
