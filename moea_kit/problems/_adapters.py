"""pymoo's and pygmo's problems as ours. Only `from_pygmo` imports its library, when called."""

from importlib import import_module
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.protocols import Problem
from .._core.values import Floats


def from_pymoo(problem: Any, *, equality_tolerance: float = 1e-4) -> Problem:
    """A pymoo problem. An equality h = 0 becomes |h| <= `equality_tolerance`.

    Its own Pareto front is not used, since pymoo may download it; give a study a `front` file.
    """
    if not all(hasattr(problem, name) for name in ("n_obj", "xl", "xu", "evaluate")):
        raise InputError(f"{problem!r} is not a pymoo problem")
    if problem.xl is None or problem.xu is None or isinstance(problem.xl, dict):
        raise InputError("the pymoo problem needs an array of bounds in each of xl and xu")
    return _Pymoo(problem, equality_tolerance)


def from_pygmo(problem: Any) -> Problem:
    """A pygmo problem, or anything that `pygmo.problem` takes, with its constraint tolerances."""
    pygmo = import_module("pygmo")
    try:
        return _Pygmo(problem if isinstance(problem, pygmo.problem) else pygmo.problem(problem))
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"{problem!r} is not a pygmo problem: {error}") from None


class _Pymoo:
    def __init__(self, problem: Any, tolerance: float) -> None:
        self._problem, self._tolerance = problem, tolerance
        self.name = type(problem).__name__.lower()
        self.lower, self.upper = problem.xl, problem.xu
        self.integer = getattr(problem, "vtype", None) in (int, bool)
        self.vectorized = not getattr(problem, "elementwise", False)
        self.constrained = problem.n_ieq_constr + problem.n_eq_constr > 0

    def evaluate(self, x: Floats) -> Floats | tuple[Floats, Floats]:
        points = x.astype(self._problem.vtype) if self.integer else x
        f, g, h = self._problem.evaluate(points, return_values_of=["F", "G", "H"])
        if not self.constrained:
            return np.asarray(f)
        return f, np.hstack([g, np.abs(h) - self._tolerance])


class _Pygmo:
    vectorized = False

    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self.name = problem.get_name()
        self.lower, self.upper = problem.get_bounds()
        self.integer = np.arange(problem.get_nx()) >= problem.get_ncx()
        self.constrained = problem.get_nc() > 0

    def evaluate(self, x: Floats) -> Floats | tuple[Floats, Floats]:
        problem = self._problem
        fitness = np.array([problem.fitness(point) for point in x])
        f, h, g = np.split(fitness, np.cumsum([problem.get_nobj(), problem.get_nec()]), axis=1)
        return (f, np.hstack([np.abs(h), g]) - problem.c_tol) if self.constrained else f
