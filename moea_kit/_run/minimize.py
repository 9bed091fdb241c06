"""Driving the loop from start to finish."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from functools import partial
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any, Literal

from .._core.errors import ComponentError, EvaluationError, InputError, RunWarning
from .._core.protocols import Problem
from .._core.settings import Positive, checked
from .._core.space import designs_of, is_discrete, space_of
from .._display.progress import Bars
from .._evaluation import resume
from .._evaluation.batch import Batch
from .._evaluation.evaluator import Evaluator
from .._evaluation.log import Diverged, Log
from .._evaluation.pool import worker_count
from .._evaluation.workers import start_workers
from .._recipes.layers import RecipeLike
from .._recipes.problem import problem_of
from .._recipes.recipe import Recipe, read_recipe
from .._result.result import Result
from .._search.budget import Budget
from .._search.initial import read_initial, warm_start
from .._search.search import Search
from .._search.stopping import Stopping
from .optimizer import Optimizer, optimizer_of
from .watch import show_batch, show_end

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
    progress: bool = False,
) -> Result:
    """Run a recipe on a problem, until the first limit is reached.

    With no limit, it takes the recipe's `default_evaluations` or, if it has none, 300 generations.

    Args:
        problem: a problem, or a name for `get_problem`.
        recipe: a built-in name, a TOML file or a dictionary.
        seed: the same seed gives the same result. If None, one is drawn, or read from the log.
        generations: the first population and then this many times N children.
        evaluations: exactly this many evaluations.
        seconds: after the first population, start no evaluation once this much time has passed.
        stagnation: stop once the front has not improved for this many generations.
        callback: called with the `Optimizer` after each generation, or each step of a surrogate.
            Return True to stop.
        overrides: dotted recipe keys and their values. A value may be a component object.
        initial: starting rows: x, (x, f), (x, f, violation), dictionaries, a file or a `Result`.
        history: keep the front of every generation (True), or of every so many.
        log: a file that records every evaluation. If it exists, the run resumes from it.
        jobs: how many processes evaluate each batch; -1 for one per core.
        executor: a `concurrent.futures` executor to evaluate on instead.
        on_error: "skip" counts a point at which the problem raises, crashes or hangs as failed.
        timeout: the most seconds for one evaluation. It then runs in a worker, even with one job.
        progress: show the evaluations, the time left, the failures and the size of the front.

    Ctrl-C returns the best so far, with `stop_reason` "interrupted". An error that ends the run has
    the best so far as its `result`.
    """
    task = problem_of(problem)
    resolved = read_recipe(recipe, overrides, task)
    if (generations, evaluations, seconds, stagnation) == (None,) * 4:
        evaluations = resolved.default_evaluations
    stopping = Stopping(generations, evaluations, seconds, stagnation, _for_search(callback))
    budget = Budget(stopping.generations, stopping.evaluations)
    skip_errors, jobs = checked("on_error", on_error, OnError) == "skip", worker_count(jobs)
    timeout = checked("timeout", timeout, Positive | None)
    _check_executor(executor, jobs, timeout)

    with ExitStack() as cleanup:
        bars = cleanup.enter_context(Bars()) if checked("progress", progress, bool) else None
        evaluation_log = None if log is None else _opened(Path(log), task, cleanup)
        if evaluation_log and seed is None:
            seed = evaluation_log.header.get("seed")
        if evaluation_log and resume.is_from_before_0_3(evaluation_log):
            horizons = resume.released_horizons(evaluation_log, read_recipe(recipe, overrides))
            resolved = read_recipe(recipe, {**(overrides or {}), **horizons})
        if evaluation_log and evaluation_log.restarts:
            search = _warm_started(task, resolved, seed, initial, history, budget, evaluation_log)
        else:
            search = Search(task, resolved, seed, [initial], history, budget=budget)
            _check_budget(search, stopping, is_plain_auto=recipe == "auto" and not overrides)
        if evaluation_log:
            if not evaluation_log.header:
                resume.begin(evaluation_log, resolved, search.seed, task)
            cleanup.callback(resume.remember_end, evaluation_log, task)
        workers = start_workers(task, jobs, executor, timeout, cleanup)
        evaluator = Evaluator(task, workers, evaluation_log, skip_errors)
        try:
            reason = _drive(search, evaluator, stopping, bars)
        except Diverged as divergence:
            assert evaluation_log is not None
            resume.restart(evaluation_log, resolved, search.seed, *divergence.args)
            search = _warm_started(
                task, resolved, search.seed, initial, history, budget, evaluation_log
            )
            reason = _drive(search, evaluator, stopping.again(), bars)
        skipped = evaluator.first_skipped
        search.warn_of_failures(None if skipped is None else skipped.text)
        if reason == "interrupted":
            warnings.warn("interrupted; returning the best so far", RunWarning, stacklevel=2)
        result = search.result(reason)
        if bars is not None:
            show_end(bars, result, stopping.total(search))
    return result


def _drive(search: Search, evaluator: Evaluator, stopping: Stopping, bars: Bars | None) -> str:
    """Ask, evaluate and tell until there is a reason to stop, and return it."""
    watch = None if bars is None else partial(show_batch, bars, search, stopping)
    try:
        while (reason := stopping.reason(search)) is None:
            batch = Batch(search.ask(stopping.room(search)), search.evaluations)
            began, deadline = perf_counter(), stopping.deadline if search.started else math.inf
            try:
                evaluator.evaluate(batch, search.outcomes, deadline, watch)
            except (KeyboardInterrupt, EvaluationError, InputError):
                _keep_what_is_done(search, batch)
                raise
            search.seconds["problem"] += perf_counter() - began
            search.tell(batch.values(), unfinished=batch.missing)
    except KeyboardInterrupt:
        if not search.has_result:
            raise
        return "interrupted"
    except (EvaluationError, InputError, ComponentError) as error:
        with suppress(ComponentError):
            error.result = search.result("error") if search.has_result else None
        skipped = evaluator.first_skipped
        if skipped is not None and skipped.error is not None and not search.has_result:
            raise error from error.__cause__ or skipped.exception()
        raise
    return reason


def _keep_what_is_done(search: Search, batch: Batch) -> None:
    values = batch.values()
    if not values.all_failed():
        search.tell(values, unfinished=batch.missing)


def _opened(path: Path, problem: Any, cleanup: ExitStack) -> Log:
    log = Log(path, designs_of(space_of(problem)), cleanup)
    if log.header:
        resume.check_problem(log, problem)
    return log


def _warm_started(
    problem: Any,
    recipe: Recipe,
    seed: int | None,
    initial: Any,
    history: bool | int,
    budget: Budget,
    log: Log,
) -> Search:
    """From the log's earlier evaluations, among which are any starting rows that had no values."""
    given = read_initial(initial, space_of(problem))
    rows = [given.only(given.has_values()), warm_start(log)]
    return Search(problem, recipe, seed, rows, history, spent=len(log.earlier), budget=budget)


def _for_search(callback: Callable[[Optimizer], Any] | None) -> Callable[[Search], Any] | None:
    if callback is None:
        return None
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")

    def call(search: Search) -> Any:
        optimizer = optimizer_of(search)
        answer = callback(optimizer)
        optimizer._campaign.dispatcher().pass_on()  # whatever it has told or added
        return answer

    return call


def _check_executor(executor: Executor | None, jobs: int, timeout: float | None) -> None:
    if executor is None:
        return
    if jobs != 1 or not isinstance(executor, Executor):
        raise InputError(
            "give either jobs or a concurrent.futures executor (for Dask, client.get_executor())"
        )
    if timeout is not None:
        raise InputError("an executor's work cannot be stopped, so give `timeout` with `jobs`")


def _check_budget(search: Search, stopping: Stopping, is_plain_auto: bool) -> None:
    if (budget := stopping.evaluations) is None:
        return
    if budget < search.first_points:
        advice = f"`population`. {_FRUGAL}" if search.recipe.start == "population" else "`start`"
        raise InputError(
            f"{budget} evaluations do not cover the first population of {search.first_points}; "
            f"raise the budget or lower {advice}"
        )
    if is_plain_auto and not is_discrete(search.space) and budget < FEW_POPULATIONS * search.size:
        message = f"with {budget} evaluations, `auto` is hardly better than random points"
        warnings.warn(f"{message}. {_FRUGAL}", RunWarning, stacklevel=3)
