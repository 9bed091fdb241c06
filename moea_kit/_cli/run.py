"""`moea-kit run`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from typer import Argument, Option

from .._core.errors import ComponentError, EvaluationError, InputError, RunWarning
from .._core.values import Floats, floats
from .._core.warned import ignored
from .._indicators.measures import EXACT_OBJECTIVES
from .._indicators.public import hypervolume, igd
from .._recipes.problem import get_problem
from .._recipes.recipe import read_recipe
from .._result.result import Result
from .._run.minimize import minimize
from .._study.problems import known_front
from ..pareto._ranking import reference_beyond
from .common import settings
from .output import FILES, OutputFolder


def run(
    recipe: Annotated[str, Argument(help="A built-in recipe's name, or a TOML file.")],
    problem: Annotated[str, Argument(help="A built-in problem's name, or file.py:name.")],
    out: Annotated[Path | None, Option(help="The folder for the front and its pictures.")] = None,
    seed: Annotated[int | None, Option(help="Drawn, and printed, if not given.")] = None,
    generations: Annotated[int | None, Option(help="300 if no limit is given.")] = None,
    evaluations: Annotated[int | None, Option(help="An exact budget.")] = None,
    seconds: Annotated[float | None, Option(help="A limit on time.")] = None,
    stagnation: Annotated[int | None, Option(help="Generations without progress.")] = None,
    overrides: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a recipe key.")
    ] = None,
    problem_set: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="A setting of the problem.")
    ] = None,
    initial: Annotated[Path | None, Option(help="Starting rows: a CSV or a result.npz.")] = None,
    log: Annotated[Path | None, Option(help="Record evaluations here, and resume.")] = None,
    jobs: Annotated[int, Option(help="Processes that evaluate each batch.")] = 1,
    asynchronous: Annotated[
        bool, Option("--asynchronous", help="Give a free worker its next point at once.")
    ] = False,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Evaluate the log's failures again.")
    ] = False,
    on_error: Annotated[str, Option(help="'skip' makes an error a failed point.")] = "raise",
    timeout: Annotated[float | None, Option(help="The most seconds for one evaluation.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace earlier results.")] = False,
) -> None:
    """Run one recipe on one problem."""
    changes = settings("--set", overrides)
    task = get_problem(problem, **settings("--problem-set", problem_set))
    with ignored(RunWarning):  # the run gives them
        read_recipe(recipe, changes, task)  # a bad recipe is refused before the folder is made
    folder = None
    if out is not None:
        folder = OutputFolder(out, problem, log)
        folder.prepare(overwrite)
    limits: dict[str, Any] = {
        "generations": generations,
        "evaluations": evaluations,
        "seconds": seconds,
        "stagnation": stagnation,
    }
    front = known_front(task)
    try:
        result = minimize(
            task,
            recipe,
            overrides=changes,
            seed=seed,
            initial=initial,
            log=log,
            jobs=jobs,
            asynchronous=asynchronous,
            retry_failed=retry_failed,
            on_error=on_error,  # type: ignore[arg-type]
            timeout=timeout,
            progress=True,
            **limits,
        )
    except (ComponentError, EvaluationError, InputError) as error:
        if folder is not None and error.result is not None:
            folder.write(error.result, front)
            print(f"Wrote the result so far in {out}")
        raise
    if folder is not None:
        folder.write(result, front)
    _print_scores(result, front, getattr(task, "reference_point", None))
    if folder is None:
        print("Nothing was saved; --out FOLDER keeps the front and draws it.")
    else:
        print(f"Wrote {', '.join(FILES)} in {out}")
    if result.stop_reason == "interrupted":
        raise typer.Exit(130)


def _print_scores(result: Result, front: Floats | None, reference_point: Any) -> None:
    kind = "non-dominated" if result.feasible else "least violating, INFEASIBLE"
    print(
        f"{len(result.f)} {kind} points after {result.evaluations} evaluations "
        f"(seed {result.seed}, stopped by {result.stop_reason})"
    )
    if not result.feasible:
        return
    if front is not None:
        print(f"IGD          {igd(result, front):.6g}")
    if reference_point is None:
        signs = np.where(result.maximize, -1, 1)
        point = signs * reference_beyond(signs * result.f)
        caveat = "; from this run, so not comparable with another's"
    else:
        point = floats(reference_point)
        caveat = ""
    coordinates = ", ".join(f"{value:.6g}" for value in point)
    volume = hypervolume(result, point)
    shown = f"{volume:.6g}" if len(point) <= EXACT_OBJECTIVES else f"{volume:.3g}, estimated"
    print(f"hypervolume  {shown}  (reference {coordinates}{caveat})")
