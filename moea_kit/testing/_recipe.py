"""The check of a recipe: whole runs."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import hooks
from .._core.errors import ComponentError, InputError, RunWarning
from .._core.values import Floats
from .._core.variables import Binary, Choice, Integer, Real
from .._recipes.layers import RecipeLike
from .._recipes.problem import problem_of
from .._recipes.recipe import Recipe, read_recipe
from .._result.result import Result
from .._run.minimize import minimize
from .._workers.function import FunctionProblem
from ._verdicts import PROBLEM_HINT, blaming, naming_interrupt, same_arrays, without_global_draws

GENERATIONS = 12


def check_recipe(
    recipe: RecipeLike, overrides: Mapping[str, Any] | None = None, *, problem: Any = None
) -> None:
    """Check that whole runs end, and that a seed gives one result, whatever has run before.

    Without a `problem`, it tries three: a plain one; one with constraints and a maximised third
    objective; and one with mixed variables and failed evaluations.
    """
    try:
        with naming_interrupt("the recipe", "when it is built"):
            problem = None if problem is None else problem_of(problem)
            resolved: Any = read_recipe(recipe, overrides, problem)
        problems = _problems(resolved) if problem is None else {"the problem": problem}
    except InputError as error:
        raise AssertionError(str(error)) from error
    children = GENERATIONS * resolved.population
    if resolved.default_evaluations:
        children = min(children, max(resolved.default_evaluations // 10, 1))

    def run(task: Any, seed: int) -> Result:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\d+ of \d+ evaluations failed", RunWarning)
            warnings.filterwarnings("ignore", "interrupted", RunWarning)  # it is raised below
            budget = resolved.first_points + children
            result = minimize(task, resolved, seed=seed, evaluations=budget)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return result

    for name, task in problems.items():
        with blaming("the recipe", f"on {name}", PROBLEM_HINT if problem is None else ""):
            first = run(task, seed=1)
            run(task, seed=2)
            with without_global_draws():
                again = run(task, seed=1)
            if not same_arrays([first.x, first.population.x], [again.x, again.population.x]):
                raise ComponentError(
                    "the same seed gave two results; draw only from context.rng, and keep state "
                    "on the object, not in its class or module"
                )


def _problems(recipe: Recipe) -> dict[str, Any]:
    """The problems with as many objectives as the selection's own weights, if it has any."""
    bounds: Any = {"lower": [-5, 100, 0], "upper": [-2, 300, 1e-3]}
    variables: Any = {
        "r": Real(1, 9, log=True),
        "i": Integer(0, 9),
        "b": Binary(),
        "c": Choice([1, 2, 3]),
    }
    weights = hooks.find(recipe.components["selection"].build(), "row_weights")
    m = np.shape(weights[0])[1] if weights else None
    return {
        "a plain problem": FunctionProblem(_Distances(m or 2), **bounds),
        "a problem with constraints and a maximised third objective": FunctionProblem(
            _Distances(m or 3, last_sign=-1), **bounds, constraints=_limit, maximize=(m or 3) - 1
        ),
        "a problem with mixed variables and failed evaluations": FunctionProblem(
            _Mixed(m or 2), variables=variables
        ),
    }


class _Distances:
    """Each objective is the distance to a point of its own."""

    def __init__(self, m: int, last_sign: int = 1) -> None:
        self._centres = np.random.default_rng(0).random((m, 3))
        self._signs = np.append(np.ones(m - 1), last_sign)

    def __call__(self, x: Floats) -> Floats:
        unit = (x - [-5, 100, 0]) / [3, 200, 1e-3]
        return np.asarray(self._signs * np.linalg.norm(unit - self._centres, axis=1))


def _limit(x: Floats) -> float:
    return float(x[1] - 200)


class _Mixed:
    def __init__(self, m: int) -> None:
        self._centres = np.linspace(1, 9, m)

    def __call__(self, design: dict[str, Any]) -> Floats | None:
        if design["i"] == 7:
            return None
        return np.asarray(
            abs(design["r"] - self._centres) + design["i"] + design["b"] * design["c"]
        )
