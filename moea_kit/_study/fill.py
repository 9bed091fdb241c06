"""Doing whichever runs a study's folder lacks, and measuring them with the user's indicators."""

import warnings
from collections.abc import Callable
from contextlib import closing
from typing import Any

from .._core.errors import RunWarning
from .._display.progress import Progress
from .._recipes.problem import as_problem
from .._result.result import Result
from .execute import Run, Runner
from .plan import Plan
from .store import Store
from .subset import cut_to_size


def fill(plan: Plan, store: Store, runner: Runner, progress: Progress) -> None:
    runs = _missing_runs(plan, store)
    progress("runs", 0, len(runs))
    _run_and_save(runs, store, runner, progress)
    _measure_own_indicators(plan, store)


def _missing_runs(plan: Plan, store: Store) -> list[Run]:
    """Seed by seed, so that the time left is well estimated and a partial study is balanced."""
    distinct_cells = {cell.key: cell for cell in plan.cells}.values()
    runs = []
    for seed in plan.seeds:
        for cell in distinct_cells:
            path = store.path(cell.key, seed)
            if store.set_aside_if_damaged(cell.key, seed):
                message = f"{path} was damaged; it is set aside and rerun"
                warnings.warn(message, RunWarning, stacklevel=4)
            if not path.exists():
                runs.append(Run(cell, seed))
    return runs


def _run_and_save(runs: list[Run], store: Store, runner: Runner, progress: Progress) -> None:
    """Of a cell's runs that warn, only the first has its warnings passed on."""
    warned = set()
    with closing(runner.outcomes(runs)) as outcomes:
        for done, ((cell, seed), outcome) in enumerate(outcomes, 1):
            if outcome.result is None:
                store.save_failure(cell.key, seed, outcome.error)
            else:
                store.save(cell.key, outcome.result)
            if outcome.warnings and cell.key not in warned:
                warned.add(cell.key)
                where = f"{cell.variant} on {cell.problem.name}, seed {seed}"
                for message in outcome.warnings:
                    warnings.warn(f"{where}: {message}", RunWarning, stacklevel=4)
            progress("runs", done, len(runs))


def _measure_own_indicators(plan: Plan, store: Store) -> None:
    """Afresh each time, so that an edited function is never mistaken for the old one."""
    functions = {each.name: each.function for each in plan.indicators if each.function}
    scores = {}
    if functions:
        for cell in plan.cells:
            problem = as_problem(cell.problem.source, cell.problem.settings)
            for seed in plan.seeds:
                path = store.path(cell.key, seed)
                if path.exists():
                    name = store.run_name(cell.problem.name, path)
                    result = cut_to_size(Result.load(path), plan.result_size)
                    scores[name] = _measure(functions, result, problem)
    store.save_own_scores(scores)


def _measure(
    functions: dict[str, Callable[[Any, Any], Any]], result: Result, problem: Any
) -> dict[str, float | str]:
    """Each function's value, or the error that it raised."""
    scores: dict[str, float | str] = {}
    for name, function in functions.items():
        try:
            scores[name] = float(function(result, problem))
        except Exception as error:
            scores[name] = f"{type(error).__name__}: {error}"
    return scores
