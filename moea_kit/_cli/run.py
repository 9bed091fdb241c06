"""`moea-kit run`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from .._core.errors import ComponentError, EvaluationError, InputError
from .._core.values import Floats, floats
from .._files.references import portable, seen_from
from .._files.storage import write_text
from .._indicators.public import hypervolume, igd
from .._recipes.problem import get_problem
from .._recipes.recipe import as_toml, read_recipe
from .._result.result import Result
from .._run.minimize import minimize
from .._run.optimizer import Optimizer
from .._search.stopping import DEFAULT_GENERATIONS
from .._study.problems import known_front
from ..pareto._ranking import reference_beyond
from .common import progress_bars, settings

_FILES = ("front.csv", "result.npz", "recipe.toml", "front.png", "clusters.png")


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
    on_error: Annotated[str, Option(help="'skip' makes an error a failed point.")] = "raise",
    timeout: Annotated[float | None, Option(help="The most seconds for one evaluation.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace earlier results.")] = False,
) -> None:
    """Run one recipe on one problem."""
    changes = settings("--set", overrides)
    plan = read_recipe(recipe, changes)
    task = get_problem(problem, **settings("--problem-set", problem_set))
    if out is not None:
        _prepare(out, overwrite, log)
    unlimited = (generations, evaluations, seconds, stagnation) == (None,) * 4
    rounds = DEFAULT_GENERATIONS if unlimited else generations
    total = evaluations or (plan.default_evaluations if unlimited else None)
    total = total or (None if rounds is None else (rounds + 1) * plan.population)
    options: dict[str, Any] = {"on_error": on_error, "timeout": timeout, "recipe": recipe}
    options["overrides"] = changes
    front = known_front(task)
    try:
        with progress_bars() as update:

            def tick(optimizer: Optimizer) -> None:
                update("evaluations", optimizer.evaluations, total)

            result = minimize(
                task, seed=seed, generations=generations, evaluations=evaluations, seconds=seconds,
                stagnation=stagnation, callback=tick, initial=initial, log=log, jobs=jobs,
                **options,
            )  # fmt: skip
    except (ComponentError, EvaluationError, InputError) as error:
        if out is not None and error.result is not None:
            _write(error.result, front, out, problem, log)
            print(f"Wrote the result so far in {out}")
        raise
    if out is not None:
        _write(result, front, out, problem, log)
    _print(result, front, getattr(task, "reference_point", None))
    saved = f"Wrote {', '.join(_FILES)} in {out}"
    print(saved if out else "Nothing was saved; --out FOLDER keeps the front and draws it.")
    if result.stop_reason == "interrupted":
        raise typer.Exit(130)


def _prepare(out: Path, overwrite: bool, log: Path | None) -> None:
    """Results that came from the log being resumed are this run's own, and may be replaced."""
    if out.exists() and not out.is_dir():
        raise InputError(f"--out {out} is a file, not a folder")
    taken = [name for name in _FILES if (out / name).exists()]
    note = out / "recipe.toml"
    resuming = (
        log
        and log.exists()
        and note.exists()
        and any(
            line.encode() in note.read_bytes()
            for line in (_log_line(log, out), f"# log: {shlex.quote(str(log.resolve()))}\n")
        )
    )
    if taken and not (overwrite or resuming):
        raise InputError(f"{out} already has {taken[0]}; choose another --out, or pass --overwrite")
    write_text(out / ".writable", "")
    (out / ".writable").unlink()


def _log_line(log: Path, out: Path) -> str:
    return f"# log: {shlex.quote(seen_from(out, log))}\n"


def _print(result: Result, front: Floats | None, point: Any) -> None:
    kind = "non-dominated" if result.feasible else "least violating, INFEASIBLE"
    print(
        f"{len(result.f)} {kind} points after {result.evaluations} evaluations "
        f"(seed {result.seed}, stopped by {result.stop_reason})"
    )
    if not result.feasible:
        return
    f = result._minimised(result.f)
    if front is not None:
        print(f"IGD          {igd(result, front):.6g}")
    own = point is None
    point = result._minimised(reference_beyond(f)) if own else floats(point)
    place = ", ".join(f"{value:.6g}" for value in point)
    note = "; from this run, so not comparable with another's" if own else ""
    print(f"hypervolume  {hypervolume(result, point):.6g}  (reference {place}{note})")


def _write(result: Result, front: Floats | None, out: Path, problem: str, log: Path | None) -> None:
    result.save(out / "result.npz")
    result.to_csv(out / "front.csv")
    versions = ", ".join(f"{name} {version}" for name, version in result.versions.items())
    note = f"# {portable(problem, out)!a}, seed {result.seed}, {result.evaluations} evaluations\n"
    note += f"# {versions}\n"
    write_text(
        out / "recipe.toml",
        note + (_log_line(log, out) if log else "") + as_toml(portable(result.recipe, out)),
    )
    result.plot(out / "front.png", front=front)
    result.plot_clusters(out / "clusters.png")
