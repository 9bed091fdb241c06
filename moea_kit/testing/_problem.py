"""The check of a problem."""

from typing import Any

import numpy as np

from .._core.errors import ComponentError
from .._core.space import space_of
from .._core.values import Floats
from .._recipes.problem import as_problem, get_problem
from .._run.evaluator import split
from .._run.outcomes import Outcomes
from .._run.start import random_points
from ._verdicts import blaming, untouched


def check_problem(problem: Any) -> None:
    """Check a problem's bounds and shapes, and that a point's values depend on that point alone.

    It evaluates eight points, the two extreme corners of the box among them, twice.
    """
    name = problem if isinstance(problem, str) else type(problem).__name__
    with blaming(name, "as it is described"):
        problem = get_problem(problem) if isinstance(problem, str) else as_problem(problem, {})
        space = space_of(problem)
    outcomes = Outcomes(space)

    def values(points: Floats) -> Floats:
        f, g = outcomes.shaped(len(points), *split(untouched(problem.evaluate, points.copy())))
        return f if g is None else np.hstack([f, g])

    x = np.vstack([random_points(6, space, np.random.default_rng(0)), space.lower, space.upper])
    with blaming(name, "at random points and at its bounds"):
        alone = np.vstack([values(point[None]) for point in x])
        if not np.isfinite(alone).all(axis=1).any():
            raise ComponentError("gave NaN or an infinity at every point; check its bounds")
        if getattr(problem, "vectorized", True):
            again = values(x)
        else:
            again = np.vstack([values(point[None]) for point in x[::-1]])[::-1]
        if not np.allclose(alone, again, rtol=1e-9, equal_nan=True):
            raise ComponentError(
                "gave other values for the same points the second time; evaluate each row on its "
                "own (reduce with axis=1), and keep no state between calls"
            )
