"""Driving the loop from start to finish."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any, Literal

from .._core.errors import ComponentError, EvaluationError, InputError, RunWarning
from .._core.protocols import Problem
from .._core.settings import Positive, checked
from .._core.space import space_of
from .._evaluation import resume
from .._evaluation.calls import Raised
from .._evaluation.evaluator import Evaluator
from .._evaluation.log import Diverged, Log
from .._evaluation.pool import worker_count
from .._recipes.problem import as_problem, get_problem
from .._recipes.recipe import RecipeLike, read_recipe
from .._result.result import Result
from .._search.initial import read_initial, warm_start
from .._search.search import Search
from .._search.stopping import Stopping
from .optimizer import Optimizer, optimizer_of

FEW_POPULATIONS = 5
_FRUGAL = "The recipe 'frugal' is made for 50 to 1,000 evaluations"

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
    timeout: float | None = None,
) -> Result:
    """Run a recipe on a problem, until the first limit is reached.

    With no limit, it takes 300 generations, or the recipe's `default_evaluations`.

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
        initial: starting rows: x, (x, f), (x, f, violation), dictionaries, a file or a `Result`.
        history: keep the front of every generation (True), or of every so many.
        log: a file that records every evaluation. If it exists, the run resumes from it.
        jobs: how many processes evaluate each batch; -1 for one per core.
        executor: a `concurrent.futures` executor to evaluate on instead.
        on_error: "skip" counts a point at which the problem raises, crashes or hangs as failed.
        timeout: the most seconds for one evaluation. It then runs in a worker, even with one job.

    Ctrl-C returns the best so far, with `stop_reason` "interrupted". An error that ends the run has
    the best so far as its `result`.
    """
    task = get_problem(problem) if isinstance(problem, str) else as_problem(problem, {})
    plan, usual = read_recipe(recipe, overrides), recipe == "auto" and not overrides
    if (generations, evaluations, seconds, stagnation) == (None,) * 4:
        evaluations = plan.default_evaluations
    if not (callback is None or callable(callback)):
        raise InputError(f"callback must be a function, not {callback!r}")
    on_generation = None if callback is None else lambda search: callback(optimizer_of(search))
    stopping = Stopping(generations, evaluations, seconds, stagnation, on_generation)
    skip, workers = checked("on_error", on_error, OnError) == "skip", worker_count(jobs)
    if executor is not None and (workers != 1 or not isinstance(executor, Executor)):
        raise InputError(
            "give either jobs or a concurrent.futures executor (for Dask, client.get_executor())"
        )
    timeout = checked("timeout", timeout, Positive | None)
    if executor is not None and timeout is not None:
        raise InputError("an executor's work cannot be stopped, so give `timeout` with `jobs`")

    def started(seed: int | None, book: Log | None) -> Search:
        if book and book.restarts:  # starting rows that came without values are in the log
            given = read_initial(initial, book.space)
            rows = [None if given.f is None else given, warm_start(book)]
            return Search(task, plan, seed, rows, history, spent=len(book.earlier))
        run = Search(task, plan, seed, [initial], history)
        if stopping.evaluations is not None and stopping.evaluations < run.first_points:
            advice = f"`population`. {_FRUGAL}" if plan.start == "population" else "`start`"
            raise InputError(
                f"{evaluations} evaluations do not cover the first population of "
                f"{run.first_points}; raise the budget or lower {advice}"
            )
        if usual and stopping.evaluations and stopping.evaluations < FEW_POPULATIONS * run.size:
            message = f"with {evaluations} evaluations, `auto` is hardly better than random points"
            warnings.warn(f"{message}. {_FRUGAL}", RunWarning, stacklevel=3)
        return run

    with ExitStack() as cleanup:
        book = None if log is None else Log(Path(log), space_of(task), cleanup)
        if book and book.header:
            resume.check_problem(book, task)
        run = started(book.header.get("seed") if book and seed is None else seed, book)
        if book:
            if not book.header:
                resume.begin(book, plan, run.seed, task)
            cleanup.callback(resume.leave, book, task)
        evaluator = Evaluator(task, workers, executor, timeout, skip, book, cleanup)
        try:
            reason = _drive(run, evaluator, stopping)
        except Diverged as divergence:
            assert book is not None
            resume.restart(book, plan, run.seed, *divergence.args)
            run = started(run.seed, book)
            reason = _drive(run, evaluator, stopping.again())
    run.warn_of_failures(evaluator.first_skipped and evaluator.first_skipped[0])
    if reason == "interrupted":
        warnings.warn("interrupted; returning the best so far", RunWarning, stacklevel=2)
    return run.result(reason)


def _drive(run: Search, evaluator: Evaluator, stopping: Stopping) -> str:
    try:
        while (reason := stopping.reason(run)) is None:
            x = run.ask(stopping.room(run))
            began = perf_counter()
            try:
                values = evaluator(x, run.evaluations, run.outcomes)
            except (KeyboardInterrupt, EvaluationError, InputError):
                values, done = evaluator.partial()
                if values.f is not None and (abs(values.f) < float("inf")).all(axis=1).any():
                    run.tell(values, done)
                raise
            run.seconds["problem"] += perf_counter() - began
            run.tell(values)
    except KeyboardInterrupt:
        if not run.has_result:
            raise
        return "interrupted"
    except (EvaluationError, InputError, ComponentError) as error:
        with suppress(ComponentError):
            error.result = run.result("error") if run.has_result else None
        if isinstance(first := evaluator.first_skipped, Raised) and not run.has_result:
            raise error from error.__cause__ or first.cause()
        raise
    return reason
