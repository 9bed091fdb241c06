"""Driving the loop from start to finish."""

from __future__ import annotations

import math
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
from .._core.space import bare_space, designs_of, is_discrete
from .._display.progress import Bars
from .._recipes.layers import RecipeLike
from .._recipes.problem import problem_of
from .._recipes.recipe import read_recipe
from .._result.result import Result
from .._search.setup import Budget, Setup, seed_of
from .._trials.log import Log
from .._trials.reading import read_rows
from .._workers.evaluator import Evaluator
from .._workers.executors import ExecutorWorkers
from .._workers.pool import worker_count
from .._workers.workers import start_workers
from . import resume, watch
from .asynchronous import AsynchronousDrive
from .optimizer import Optimizer, optimizer_of
from .run import Run
from .stopping import Stopping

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
    asynchronous: bool = False,
    retry_failed: bool = False,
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
        stagnation: stop once the front has not improved for this many generations, or steps
            of a surrogate.
        callback: called with the `Optimizer` after each generation, or each step of a surrogate.
            Return True to stop.
        overrides: dotted recipe keys and their values. A value may be a component object.
        initial: starting rows: x, (x, f), (x, f, violation), a table, a file, a log or a `Result`.
        history: keep the front of every generation or step of a surrogate (True), or of every so
            many.
        log: a file that records every evaluation. If it exists, the run resumes from it.
        jobs: how many processes evaluate each batch; -1 for one per core.
        executor: a `concurrent.futures` executor to evaluate on instead.
        on_error: "skip" counts a point at which the problem raises, crashes or hangs as failed.
        timeout: the most seconds for one evaluation. It then runs in a worker, even with one job.
        progress: show the evaluations, the time left, the failures and the size of the front.
        asynchronous: give a worker its next point as soon as it is free, and wait for no batch.
            The same seed then gives another result each time.
        retry_failed: evaluate again the points that have failed in the `log`.

    Ctrl-C returns the best so far, with `stop_reason` "interrupted". An error that ends the run has
    the best so far as its `result`.
    """
    task = problem_of(problem)
    resolved = read_recipe(recipe, overrides, task)
    if (generations, evaluations, seconds, stagnation) == (None,) * 4:
        evaluations = resolved.default_evaluations
    if not (callback is None or callable(callback)):
        raise InputError(f"callback must be a function, not {callback!r}")
    stopping = Stopping(generations, evaluations, seconds, stagnation)
    skip_errors, jobs = checked("on_error", on_error, OnError) == "skip", worker_count(jobs)
    timeout = checked("timeout", timeout, Positive | None)
    _check_executor(executor, jobs, timeout)
    space, constrained = bare_space(task), bool(getattr(task, "constrained", False))
    rows = read_rows(initial, space)
    if checked("retry_failed", retry_failed, bool) and log is None:
        raise InputError("retry_failed evaluates a log's failures again, so give `log` too")
    has_workers = jobs > 1 or executor is not None
    asynchronous = checked("asynchronous", asynchronous, bool) and has_workers
    budget = Budget(stopping.generations, stopping.evaluations)
    setup = Setup(resolved, seed_of(seed), budget, history, asynchronous)

    with ExitStack() as cleanup:
        bars = cleanup.enter_context(Bars()) if checked("progress", progress, bool) else None
        run = Run(
            space, constrained, setup, None if log is None else Log(Path(log), designs_of(space))
        )
        run.evaluates = True
        if run.log is None:
            run.add(rows, is_initial=True)
        else:
            cleanup.enter_context(run.log.journal.held())
            cleanup.enter_context(resume.opened(run, task, rows, has_seed=seed is not None))
            resume.keep_released_recipe(run, recipe, overrides)
            resume.replay_calls(run, rows)
            if retry_failed:
                resume.retry_failures(run, stopping)
        if not run.search.asked:
            _check_budget(run, stopping, is_plain_auto=recipe == "auto" and not overrides)
        if callback is not None:
            stopping.callback = lambda: callback(optimizer_of(run))
        interval = 0 if log is not None else math.inf if bars is None else watch.INTERVAL
        workers = start_workers(task, jobs, executor, timeout, interval, asynchronous, cleanup)
        evaluator = Evaluator(task, workers, skip_errors)
        try:
            if asynchronous:
                reason = AsynchronousDrive(run, evaluator, stopping, bars).until_it_stops()
            else:
                _warn_of_idle_workers(jobs, executor, run.search.evolution.loop.batch)
                reason = _drive(run, evaluator, stopping, bars)
        except KeyboardInterrupt:
            if not _has_result(run):
                raise
            warnings.warn("interrupted; returning the best so far", RunWarning, stacklevel=2)
            reason = "interrupted"
        except (EvaluationError, InputError, ComponentError) as error:
            with suppress(ComponentError):
                error.result = run.result("error") if _has_result(run) else None
            skipped = evaluator.first_skipped
            if skipped is not None and skipped.error is not None and error.result is None:
                raise error from error.__cause__ or skipped.exception()
            raise
        result = run.result(reason, evaluator.first_skipped.text if evaluator.first_skipped else "")
        if bars is not None:
            watch.show_end(bars, result, watch.total(run.search, stopping))
    return result


def _drive(run: Run, evaluator: Evaluator, stopping: Stopping, bars: Bars | None) -> str:
    """Ask, evaluate and tell until there is a reason to stop, and return it."""
    while (reason := stopping.reason(run.search)) is None:
        search = run.search
        if (room := stopping.room(search)) is not None and room <= 0:  # a callback has spent it
            continue
        if (replay := run.replay) and (not search.pending or replay.has_values_for_pending):
            replay.step(room)
            if replay.is_done and not run.is_following:
                run.restart()
            continue
        if search.pending:  # since an earlier call was killed, or an `Optimizer` asked for them
            points = run.still_to_evaluate()
            if not (points := points.take(range(len(points))[:room])):
                continue
        else:
            points = run.ask(room)
        deadline = stopping.deadline if search.evolution.started else math.inf
        began = perf_counter()
        for trials in evaluator.results(points, deadline):
            run.problem_seconds += perf_counter() - began
            try:
                trials = run.table.outputs.checked(trials)
            except InputError as error:
                evaluator.workers.fail(error)
                continue
            run.tell(trials)
            if bars is not None:
                watch.show(bars, run.search, stopping)
            began = perf_counter()
    return reason


def _warn_of_idle_workers(jobs: int, executor: Executor | None, batch: int) -> None:
    workers = jobs if executor is None else ExecutorWorkers(executor).stated_count()
    if workers > batch:
        warnings.warn(
            f"this recipe has a batch of {batch}, so {workers - batch} of the {workers} workers "
            f"would be idle; pass asynchronous=True, or set `batch` to {workers}",
            RunWarning,
            stacklevel=3,
        )


def _has_result(run: Run) -> bool:
    run.search.pass_on()
    return run.search.evolution.has_result


def _check_executor(executor: Executor | None, jobs: int, timeout: float | None) -> None:
    if executor is None:
        return
    if jobs != 1 or not isinstance(executor, Executor):
        raise InputError(
            "give either jobs or a concurrent.futures executor (for Dask, client.get_executor())"
        )
    if timeout is not None:
        raise InputError("an executor's work cannot be stopped, so give `timeout` with `jobs`")


def _check_budget(run: Run, stopping: Stopping, is_plain_auto: bool) -> None:
    if (budget := stopping.evaluations) is None:
        return
    recipe, needed = run.setup.recipe, run.search.first_points
    if budget < needed:
        advice = f"`population`. {_FRUGAL}" if recipe.start == "population" else "`start`"
        raise InputError(
            f"{budget} evaluations do not cover the first population of {needed}; "
            f"raise the budget or lower {advice}"
        )
    is_few = budget < FEW_POPULATIONS * recipe.population
    if is_plain_auto and is_few and not is_discrete(run.table.space):
        message = f"with {budget} evaluations, `auto` is hardly better than random points"
        warnings.warn(f"{message}. {_FRUGAL}", RunWarning, stacklevel=3)
