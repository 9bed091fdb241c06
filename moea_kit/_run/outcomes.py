"""From what a problem returned to what components see: finite, minimised, one violation each."""

from typing import Any

import numpy as np

from .._core.compile import kernel
from .._core.errors import InputError
from .._core.settings import MAX_OBJECTIVES
from .._core.space import Space
from .._core.values import Bools, Floats, floats, zeros
from ..problems._function import as_numbers


class Outcomes:
    """Checks each batch of values, and learns the number of objectives from the first."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self.names: tuple[str, ...] = space.objective_names or ()
        self.maximize = np.zeros(0, np.bool_)
        self._constraints: int | None = None
        self._signs: Floats | None = None

    def shaped(self, count: int, objectives: Any, constraints: Any) -> tuple[Floats, Floats | None]:
        """Copies as (count, m) and (count, c), or an error. Nothing is learned from an error."""
        f, g = as_numbers(objectives, "objectives"), None
        m = len(self.names) or (f.shape[1] if f.ndim == 2 else 0)
        if f.shape != (count, m):
            raise InputError(
                f"expected objectives of shape ({count}, {len(self.names) or 'm'}), one row per "
                f"point, but got {f.shape}"
            )
        if not 2 <= m <= MAX_OBJECTIVES:
            raise InputError(
                f"expected objectives of shape ({count}, m), with m from 2 to the limit of "
                f"{MAX_OBJECTIVES}, but got {f.shape}"
            )
        if constraints is not None:
            g = as_numbers(constraints, "constraints")
            g = g[:, None] if g.ndim == 1 else g
        c = 0 if g is None else g.shape[-1] if g.ndim else 1
        wanted = (count, c if self._constraints is None else self._constraints)
        if (found := (count, 0) if g is None else g.shape) != wanted:
            raise InputError(f"expected constraints of shape {wanted}, but got {found}")
        self.learn_objectives(m)
        self._constraints = c
        return f, g if c else None

    def learn_objectives(self, m: int) -> None:
        if not len(self.maximize):
            self.names, self.maximize = self._space._objectives(m)
            self._signs = np.where(self.maximize, -1.0, 1.0) if self.maximize.any() else None

    def flipped(self, f: Floats) -> Floats:
        """From the user's signs to minimisation, or back."""
        return floats(f if self._signs is None else f * self._signs)

    def judged(self, f: Floats, g: Floats | None) -> tuple[Floats, Floats, Bools | None]:
        """Minimised objectives, violations, and the rows that are usable if not all are."""
        f = self.flipped(f)
        violation = zeros(len(f)) if g is None else floats(np.maximum(g, 0).sum(axis=1))
        if _all_finite(f, violation):
            return f, violation, None
        return f, violation, np.isfinite(f).all(axis=1) & np.isfinite(violation)


@kernel
def _all_finite(f: Floats, violation: Floats) -> bool:
    finite = True
    for i in range(len(f)):
        finite &= abs(violation[i]) < np.inf
        for j in range(f.shape[1]):
            finite &= abs(f[i, j]) < np.inf
    return finite
