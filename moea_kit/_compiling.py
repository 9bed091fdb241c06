"""Compiling every kernel before it is needed, by making short runs that reach them all."""

import io
import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from typing import Any

from ._core.errors import InputError
from ._core.variables import Choice
from ._recipes import registry
from ._recipes.problem import get_problem
from ._run.minimize import minimize
from ._workers.function import FunctionProblem
from .pareto._sorting import orders

MOST_PROCESSES = 4  # more would mostly compile the same kernels side by side


def compile_kernels() -> None:
    """Fill the cache on disk, so that no later run on this machine waits for the compiler."""
    from joblib import cpu_count

    if not hasattr(orders, "stats") or orders.stats.cache_path is None:
        raise InputError(
            "the kernels cannot be kept: set NUMBA_CACHE_DIR to a folder that can be written, "
            "and leave NUMBA_DISABLE_JIT unset"
        )
    _run("zdt1", "nsga2")  # alone, since every other run needs most of its kernels
    count, context = min(cpu_count(), MOST_PROCESSES), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(count, context) as pool:
        jobs = [pool.submit(_run_recipe, recipe) for recipe in registry.shipped("")]
        jobs += [pool.submit(_run_other_problems), pool.submit(_run_other_components)]
        for job in jobs:
            job.result()


def _run_recipe(recipe: str) -> None:
    """Selections and archives have separate kernels for two, three and more objectives."""
    for count in (2, 3, 4):
        _run(get_problem("dtlz2", n_objectives=count), recipe)


def _run_other_problems() -> None:
    variables = {name: Choice(range(5)) for name in "abcd"}
    choices = FunctionProblem(lambda point: (point["a"], -point["a"]), variables=variables)
    for problem in (choices, "knapsack", "tour", "wfg1"):
        for recipe in ("nsga2", "auto"):
            _run(problem, recipe)
    get_problem("wfg1").pareto_front(10)


def _run_other_components() -> None:
    """The components with kernels that no recipe's short run reaches."""
    _run("zdt1", "nsga2", learner="addc")
    _run("dtlz2", "nsga2", archive=12)  # so small that it overflows


def _run(problem: Any, recipe: str, **settings: Any) -> None:
    """The run's warnings and notices concern no user."""
    evaluations = 28 if recipe == "frugal" else 120
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        overrides = {"population": 12} | settings
        minimize(problem, recipe, seed=1, evaluations=evaluations, overrides=overrides)
