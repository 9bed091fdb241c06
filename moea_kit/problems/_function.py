"""A user's function as a problem."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.space import Space, Which
from .._core.values import Floats


class FunctionProblem(Space):
    """A function and its bounds.

    `function` takes one point (n,) and returns its m objectives or, if `vectorized`, takes (k, n)
    and returns (k, m). Constraints are values that must be <= 0: `constraints` is a second
    function of the same kind, or True if `function` returns (objectives, constraints).
    `version` stands for the function's code when an evaluation log is matched to its problem.
    The other arguments are those of `Space`.
    """

    def __init__(
        self,
        function: Callable[[Floats], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        vectorized: bool = False,
        constraints: Callable[[Floats], Any] | bool | None = None,
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        integer: Which = False,
        maximize: Which = False,
        version: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"the first argument must be a function, not {function!r}")
        if not (constraints is None or isinstance(constraints, bool) or callable(constraints)):
            raise InputError(
                "constraints must be one function that returns all their values, or True if the "
                f"objective function returns (objectives, constraints); got {constraints!r}"
            )
        super().__init__(
            lower, upper, variable_names=variable_names, objective_names=objective_names,
            integer=integer, maximize=maximize,
        )  # fmt: skip
        self.function, self.vectorized, self.version = function, vectorized, version
        self._constraints = constraints
        self.constrained = constraints is not None and constraints is not False

    def evaluate(self, x: ArrayLike) -> Floats | tuple[Floats, Floats]:
        """The objectives (k, m) of the rows of `x`, and the constraints if there are any."""
        points = np.asarray(x, np.float64)
        if points.shape[1:] != self.lower.shape:
            raise InputError(f"expected points of shape (k, {len(self.lower)}), not {points.shape}")
        if self.vectorized:
            f, g = self._call(points)
        else:
            f, g = map(np.array, zip(*map(self._call, points), strict=True))
        return (f, g) if self.constrained else f

    def _call(self, x: Floats) -> tuple[Floats, Floats]:
        """Each function gets its own copy of `x`, and what it returns is copied at once."""
        f, g = self.function(x.copy()), ()
        if self._constraints is True:
            if not isinstance(f, tuple | list) or len(f) != 2:
                raise InputError(
                    "with constraints=True the function must return (objectives, constraints), "
                    f"not {f!r}"
                )
            f, g = f
        objectives = self._numbers(f, "objectives", len(x))
        if callable(self._constraints):
            g = self._constraints(x.copy())
        return objectives, self._numbers(g, "constraints", len(x))

    def _numbers(self, values: Any, kind: str, count: int) -> Floats:
        array = as_numbers(values, kind)
        if self.vectorized:
            # A tuple of arrays can only mean one array for each column, even if it is square.
            columns = isinstance(values, tuple) and array.shape[1:] == (count,)
            return array.T if columns else array
        if array.ndim > 1:
            raise InputError(f"one point's {kind} must have shape (m,), not {array.shape}")
        return np.atleast_1d(array)


def as_numbers(values: Any, kind: str) -> Floats:
    """A float copy of what a problem returned."""
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError("no real values")
        return np.array(values, np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the {kind} must be an array of real numbers, not {values!r:.200} ({error})"
        ) from None
