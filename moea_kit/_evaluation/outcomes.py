"""From what a problem returned to what components see: finite, minimised, one violation each."""

import warnings
from collections.abc import Sequence

import numpy as np

from .._core.contracts import all_finite
from .._core.errors import InputError, RunWarning
from .._core.settings import MAX_OBJECTIVES
from .._core.space import ONE_OBJECTIVE, Space
from .._core.values import EXTRAS, Bools, Floats, Offspring, floats, frozen, no_columns, zeros
from .returns import Point, Values


class Outcomes:
    """Checks each batch of values, and learns the number of objectives from the first."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self.names: tuple[str, ...] = space.objective_names or ()
        self.maximize = np.zeros(0, np.bool_)
        self.constraints: int | None = None
        self._signs: Floats | None = None
        self._warned = False

    def shaped(self, count: int, values: Values) -> Values:
        """`values` as (count, m) and (count, c), or an error. Nothing is learned from an error."""
        f, g = values.f, values.g
        if f is None:
            return values
        m = len(self.names) or (f.shape[1] if f.ndim == 2 else 0)
        if f.shape != (count, m):
            raise InputError(
                f"expected objectives of shape ({count}, {len(self.names) or 'm'}), one row per "
                f"point, but got {f.shape}" + f". {ONE_OBJECTIVE}" * (not m and f.shape == (count,))
            )
        if not 2 <= m <= MAX_OBJECTIVES:
            raise InputError(
                f"expected objectives of shape ({count}, m), with m from 2 to the limit of "
                f"{MAX_OBJECTIVES}, but got {f.shape}" + f". {ONE_OBJECTIVE}" * (m == 1)
            )
        if g is None and self.constraints == 0:
            return values
        g = g[:, None] if g is not None and g.ndim == 1 else g
        c = 0 if g is None else g.shape[-1] if g.ndim else 1
        wanted = (count, c if self.constraints is None else self.constraints)
        if (found := (count, 0) if g is None else g.shape) != wanted:
            if not np.isfinite(f).all(axis=1).any():  # a failed point need give no constraints
                return Values(None)
            raise InputError(f"expected constraints of shape {wanted}, but got {found}")
        if np.isfinite(f).all(axis=1).any():
            self.constraints = c
        self.learn_objectives(m)
        if values.boolean and not self._warned:
            self._warned = True
            warnings.warn(
                "a constraint is True or False. A constraint is met where its value is <= 0, so "
                "True (1) counts as violated. For `x[0] <= 0.15` return `x[0] - 0.15`, and for "
                "`x[0] >= 0.15` return `0.15 - x[0]`",
                RunWarning,
                stacklevel=2,
            )
        return values._replace(g=g if c else None)

    def gathered(self, points: Sequence[Point | None]) -> Values:
        """Points that have passed `shaped`, as a batch. One that failed, or is None, is NaN."""
        blank_f, blank_g = np.full(len(self.names), np.nan), np.full(self.constraints or 0, np.nan)
        usable = [p if p and p[0] is not None else (blank_f, None, None, False) for p in points]
        if all(point[0] is blank_f for point in usable):
            return Values(None)
        g = [p[1] if p[1] is not None and len(p[1]) == len(blank_g) else blank_g for p in usable]
        extras = [point[2] for point in usable]
        f = np.array([point[0] for point in usable])
        return Values(f, np.array(g) if len(blank_g) else None, extras if any(extras) else None)

    def learn_objectives(self, m: int) -> None:
        if not len(self.maximize):
            self.names, self.maximize = self._space._objectives(m)
            self._signs = np.where(self.maximize, -1.0, 1.0) if self.maximize.any() else None

    def flipped(self, f: Floats) -> Floats:
        """From the user's signs to minimisation, or back."""
        return floats(f if self._signs is None else f * self._signs)

    def attach(self, points: Offspring, values: Values) -> Bools | None:
        """Give `points` their values, which it takes over. Returns the usable rows, if not all."""
        f, g, extras, _ = values
        count = len(points.x)
        if f is None:
            return np.zeros(count, np.bool_)
        points.f = f = frozen(f if self._signs is None else f * self._signs)
        if g is None:
            points.g, points.violation = no_columns(count), zeros(count)
        else:
            points.g, points.violation = frozen(g), frozen(np.maximum(g, 0).sum(axis=1))
        if extras:
            points.data[EXTRAS] = frozen(np.fromiter(extras, object))
        if all_finite(f, points.violation):
            return None
        return np.asarray(np.isfinite(f).all(axis=1) & np.isfinite(points.violation))
