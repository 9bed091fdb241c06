"""Driving the loop from start to finish."""

import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any, Literal

from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.protocols import Problem
from .._core.settings import checked
from .._recipes.problem import as_problem, get_problem
from .._recipes.recipe import RecipeLike
from . import resume
from .evaluator import Evaluator
from .log import Diverged, Log
from .optimizer import Optimizer
from .result import Result
from .stopping import Stopping
from .workers import process_pool, worker_count

OnError = Literal["raise", "skip"]


def minimize(
    problem: Problem | str,
    recipe: RecipeLike = "auto",
    *,
    seed: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    stagnation: int | None = None,
    callback: Callable[[Optimizer], Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    initial: Any = None,
    history: bool | int = False,
    log: str | PathLike[str] | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    on_error: OnError = "raise",
) -> Result:
    """Run a recipe on a problem, until the first limit is reached; 300 generations if none is set.

    Args:
        problem: a problem, or a name for `get_problem`.
        recipe: a built-in name, a TOML file or a dictionary.
        seed: the same seed gives the same result. If None, one is drawn, or read from the log.
        generations: the first population and then this many times N children.
        evaluations: exactly this many evaluations.
        seconds: stop after the batch during which this much time has passed.
        stagnation: stop once the front has not improved for this many generations.
        callback: called with the `Optimizer` after each generation; return True to stop.
        overrides: dotted recipe keys and their values. A value may be a component object.
        initial: starting rows: x, (x, f), (x, f, violation), a CSV file or a `Result`.
        history: keep the front of every generation (True), or of every so many.
        log: a file that records every evaluation. If it exists, the run resumes from it.
        jobs: how many processes evaluate each batch; -1 for one per core.
        executor: a `concurrent.futures` executor to evaluate on instead.
        on_error: "skip" counts a point at which the problem raises as a failed one.

    Ctrl-C returns the best so far, with `stop_reason` "interrupted".
    """
    task = get_problem(problem) if isinstance(problem, str) else as_problem(problem, {})
    stopping = Stopping(generations, evaluations, seconds, stagnation, callback)
    skip, workers = checked("on_error", on_error, OnError) == "skip", worker_count(jobs)
    if executor is not None and (workers != 1 or not isinstance(executor, Executor)):
        raise InputError(
            "give either jobs or a concurrent.futures executor (for Dask, client.get_executor())"
        )

    def started(seed: int | None, book: Log | None) -> Optimizer:
        rows = resume.warm_start(book) if book and book.restarts else initial
        run = Optimizer(task, recipe, seed=seed, overrides=overrides, initial=rows, history=history)
        if book and book.restarts:
            run._count_as_spent(len(book.earlier))
        elif stopping.evaluations is not None and stopping.evaluations < len(run._unevaluated):
            raise InputError(
                f"{evaluations} evaluations do not cover the first population of "
                f"{len(run._unevaluated)}; raise the budget or lower `population`"
            )
        return run

    with ExitStack() as cleanup:
        book = None if log is None else Log(Path(log), cleanup)
        run = started(book.header.get("seed") if book and seed is None else seed, book)
        if book and book.header:
            resume.check_problem(book, task)
        elif book:
            book.begin(resume.describe(run, task))
        if workers > 1:
            executor = process_pool(workers)
            cleanup.callback(executor.shutdown, kill_workers=True)
        evaluator = Evaluator(task, executor, workers if workers > 1 else None, skip, book)
        try:
            reason = _drive(run, evaluator, stopping)
        except Diverged as divergence:
            assert book is not None
            resume.restart(book, resume.describe(run, task), *divergence.args)
            run = started(run._seed, book)
            reason = _drive(run, evaluator, stopping.again())
    run._warn_of_failures(evaluator.first_skipped)
    if reason == "interrupted":
        warnings.warn("interrupted; returning the best so far", RunWarning, stacklevel=2)
    return run._result(reason)


def _drive(run: Optimizer, evaluator: Evaluator, stopping: Stopping) -> str:
    try:
        while (reason := stopping.reason(run)) is None:
            x = run._ask(stopping.room(run))
            began = perf_counter()
            try:
                f, g = evaluator(x, run._evaluations, run._outcomes)
            except (KeyboardInterrupt, EvaluationError):
                _keep_finished(run, evaluator)
                raise
            run._seconds["problem"] += perf_counter() - began
            run._tell(f, g)
    except KeyboardInterrupt:
        if not run._has_result():
            raise
        return "interrupted"
    except EvaluationError as error:
        error.result = run._result("error") if run._has_result() else None
        if error.__cause__ is None and evaluator.first_skipped:
            raise error from evaluator.first_skipped
        raise
    return reason


def _keep_finished(run: Optimizer, evaluator: Evaluator) -> None:
    f, g, done = evaluator.partial()
    if (abs(f) < float("inf")).all(axis=1).any():
        run._tell(f, g, done)
