"""Doing whichever runs a study's folder lacks, and measuring them with the user's indicators."""

import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from .._core.errors import RunWarning
from .._recipes.problem import as_problem
from .._result.result import Result
from .execute import Runner
from .plan import Plan
from .store import Store

Progress = Callable[[str, int, int], object]


def fill(plan: Plan, store: Store, runner: Runner, progress: Progress) -> None:
    cells = list({cell.key: cell for cell in plan.cells}.values())
    total = 0
    for cell in cells:
        for seed in plan.seeds:
            state = store.state(cell.key, seed)
            total += state != "done"
            if state == "damaged":
                message = f"{store.path(cell.key, seed)} was damaged; it is set aside and run again"
                warnings.warn(message, RunWarning, stacklevel=3)
    progress("runs", 0, total)
    # Seed by seed, so that the time remaining is well estimated and a partial study is balanced.
    todo = ((c, s) for s in plan.seeds for c in cells if not store.path(c.key, s).exists())
    warned = set()
    try:
        with closing(runner.outcomes(todo)) as outcomes:
            for done, ((cell, seed), outcome) in enumerate(outcomes if total else (), 1):
                if outcome.result is None:
                    store.save_failure(cell.key, seed, outcome.error)
                else:
                    store.save(cell.key, outcome.result)
                for message in outcome.warnings if cell.key not in warned else ():
                    warned.add(cell.key)
                    where = f"{cell.variant} on {cell.problem.name}, seed {seed}"
                    warnings.warn(f"{where}: {message}", RunWarning, stacklevel=3)
                progress("runs", done, total)
        _measure(plan, store)
    finally:
        plan.keys.note_changes()


def _measure(plan: Plan, store: Store) -> None:
    """Afresh each time, so that an edited function is never mistaken for the old one."""
    own = [indicator for indicator in plan.indicators if indicator.function]
    scores: dict[str, dict[str, float | str]] = {}
    for cell in plan.cells if own else ():
        problem = as_problem(cell.problem.source, cell.problem.settings)
        for path in filter(Path.exists, (store.path(cell.key, seed) for seed in plan.seeds)):
            result = Result.load(path)
            row = scores[store.run_name(cell.problem.name, path)] = {}
            for name, _, function in own:
                try:
                    row[name] = float(function(result, problem))  # type: ignore[misc]
                except Exception as error:
                    row[name] = f"{type(error).__name__}: {error}"
    store.save_own_scores(scores)
