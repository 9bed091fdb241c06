"""The check of a problem."""

from typing import Any

import numpy as np

from .._core.errors import ComponentError
from .._core.space import designs_of, space_of
from .._core.values import Floats
from .._recipes.problem import problem_of
from .._search.candidates import Candidates
from .._search.encoding import Encoding
from .._trials.outputs import Outputs
from .._trials.trials import Trials
from .._workers.calls import Caller
from .._workers.function import FunctionProblem
from ..sampling import Uniform
from ._points import values_by_row
from ._verdicts import blaming, untouched, without_global_draws


def check_problem(problem: Any) -> None:
    """Check a problem's bounds and shapes, and that a point's values depend on that point alone.

    It evaluates eight points, the two extreme corners of the box among them, twice.
    """
    name = problem if isinstance(problem, str) else type(problem).__name__
    with blaming(name, "as it is described"):
        problem = problem_of(problem)
        space = space_of(problem)
    caller, outputs, designs = Caller(problem), Outputs(space), designs_of(space)

    def one_by_one(points: Floats) -> Floats:
        values = values_by_row(caller, outputs, points)
        if values.all_failed():
            raise ComponentError("gave NaN or an infinity at every point; check its bounds")
        return _side_by_side(values)

    encoding = Encoding(designs)
    candidates = Candidates(designs, encoding, "allow", np.random.default_rng(0))
    with blaming(name, "at random points and at its bounds"):
        corners = candidates.children(_corners(encoding))
        x = encoding.decode(np.vstack([candidates.sample(Uniform(), 6), corners]))
        alone = one_by_one(x)
        with without_global_draws():
            if caller.vectorized:
                again = _side_by_side(outputs.checked(caller.values(x)))
            else:
                again = one_by_one(x[::-1])[::-1]
        if not isinstance(problem, FunctionProblem):  # which copies for its function
            untouched(problem.evaluate, x[:1].copy())
        if not np.allclose(alone, again, rtol=1e-9, equal_nan=True):
            raise ComponentError(
                "gave other values for the same points the second time; evaluate each row on its "
                "own (reduce with axis=1), and keep no state between calls"
            )


def _corners(encoding: Encoding) -> Floats:
    """With each choice's first option and its last. The loop will shuffle a permutation."""
    corners = np.array([encoding.lower, encoding.upper])
    for flags in encoding.context(np.random.default_rng(0)).choices:
        corners[:, flags] = np.eye(flags.stop - flags.start)[[0, -1]]
    return corners


def _side_by_side(values: Trials) -> Floats:
    return np.hstack(
        [part for part in (values.f, values.g) if part is not None] or [np.full(1, np.nan)]
    )
