"""pymoo's and pygmo's problems as ours. Neither library is imported until it is needed."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.equalities import as_inequalities, checked_tolerance
from .._core.errors import InputError
from .._core.protocols import Problem
from .._core.space import ONE_OBJECTIVE, Space, designs_of
from .._core.values import Floats
from .._core.variables import Binary, Choice, Integer, Real, Variable


def from_pymoo(problem: Any, *, equality_tolerance: ArrayLike = 1e-4) -> Problem:
    """A pymoo problem, with its constraints, its mixed `vars` and its parallel runner.

    An equality h = 0 becomes |h| <= `equality_tolerance`, which is one number or one for each.
    Its own Pareto front is not used, since pymoo may download it; give a study a `front` file.
    """
    if not all(hasattr(problem, name) for name in ("n_obj", "xl", "xu", "evaluate")):
        raise InputError(f"{problem!r} is not a pymoo problem")
    if not getattr(problem, "vars", None) and (problem.xl is None or problem.xu is None):
        raise InputError("the pymoo problem needs an array of bounds in each of xl and xu")
    return _Pymoo(problem, equality_tolerance)


def pymoo_catalogue(name: str) -> Callable[..., Problem]:
    """A factory for "pymoo:NAME", which takes the settings of pymoo's `get_problem`."""
    if find_spec("pymoo") is None:
        raise InputError(f"pymoo:{name} needs pymoo: install moea-kit's `peers` extra")
    return lambda **settings: _from_catalogue(name, settings)


def _from_catalogue(name: str, settings: dict[str, Any]) -> Problem:
    try:
        problem = import_module("pymoo.problems").get_problem(name, **settings)
    except Exception as error:
        raise InputError(f"pymoo cannot make the problem {name!r}: {error}") from None
    if problem.n_obj < 2:
        raise InputError(f"pymoo's {name!r} has one objective. {ONE_OBJECTIVE}")
    return from_pymoo(problem)


def from_pygmo(problem: Any) -> Problem:
    """A pygmo problem, or anything that `pygmo.problem` takes, with its constraint tolerances."""
    pygmo = import_module("pygmo")
    try:
        return _Pygmo(problem if isinstance(problem, pygmo.problem) else pygmo.problem(problem))
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"{problem!r} is not a pygmo problem: {error}") from None


class _Pymoo(Space):
    def __init__(self, problem: Any, tolerance: ArrayLike) -> None:
        self._problem, self._tolerance = problem, checked_tolerance(tolerance)
        vtype = getattr(problem, "vtype", None)
        integer = isinstance(vtype, type | np.dtype | str) and np.dtype(vtype).kind in "biu"
        if mixed := getattr(problem, "vars", None):
            super().__init__(variables={str(k): _variable(k, kind) for k, kind in mixed.items()})
        else:
            super().__init__(problem.xl, problem.xu, integer=integer)
        self._type = vtype if integer else np.float64
        self.name = type(problem).__name__.lower()
        self.vectorized = not _loops_over_points(problem)
        self.constrained = problem.n_ieq_constr + problem.n_eq_constr > 0

    def evaluate(self, x: Floats) -> Floats | tuple[Floats, Floats]:
        designs = designs_of(self)
        if designs.variables is None:
            points = x.astype(self._type)
        else:
            keys = list(self._problem.vars)
            points = np.array(
                [dict(zip(keys, d.values(), strict=True)) for d in designs.from_rows(x)]
            )
        # As pymoo's own algorithms ask: its wrappers need all three, and may drop some.
        out = self._problem.evaluate(
            points, return_values_of=["F", "G", "H"], return_as_dictionary=True
        )
        if not self.constrained:
            return np.asarray(out["F"])
        g, h = (out.get(key, np.empty((len(x), 0))) for key in "GH")
        return out["F"], np.hstack([g, as_inequalities(h, self._tolerance)])


def _loops_over_points(problem: Any) -> bool:
    """Whether a pymoo problem takes one point at a time, and has no parallel runner."""
    runner = type(getattr(problem, "elementwise_runner", None)).__name__
    return bool(getattr(problem, "elementwise", False)) and "Looped" in runner


def _variable(name: str, theirs: Any) -> Variable:
    kinds = [kind.__name__ for kind in type(theirs).__mro__]
    if "Choice" in kinds:
        return Choice(theirs.options)
    if "Binary" in kinds:
        return Binary()
    if "Integer" in kinds:
        return Integer(*theirs.bounds)
    if "Real" in kinds:
        return Real(*theirs.bounds)
    raise InputError(f"pymoo's variable {name!r} is a {kinds[0]}, which has no counterpart here")


class _Pygmo:
    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self.name = problem.get_name()
        self.lower, self.upper = problem.get_bounds()
        self.integer = np.arange(problem.get_nx()) >= problem.get_ncx()
        self.constrained = problem.get_nc() > 0
        self.vectorized = problem.has_batch_fitness()

    def evaluate(self, x: Floats) -> Floats | tuple[Floats, Floats]:
        problem = self._problem
        if self.vectorized:
            fitness = problem.batch_fitness(np.ravel(x)).reshape(len(x), -1)
        else:
            fitness = np.array([problem.fitness(point) for point in x])
        f, h, g = np.split(fitness, np.cumsum([problem.get_nobj(), problem.get_nec()]), axis=1)
        if not self.constrained:
            return f
        return f, np.hstack([np.abs(h), g]) - problem.c_tol
