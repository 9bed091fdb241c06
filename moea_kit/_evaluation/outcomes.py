"""From what a problem returned to what components see: finite, minimised, one violation each."""

import warnings

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.settings import MAX_OBJECTIVES
from .._core.space import ONE_OBJECTIVE, Space, objectives_of
from .._core.values import (
    EXTRAS,
    Floats,
    Offspring,
    floats,
    frozen,
    is_finite,
    no_columns,
    set_writeable,
    violation_of,
    zeros,
)
from .constraints import ConstraintOrder
from .values import Values


class Outcomes:
    """Checks that values keep the shapes of the first, and negates maximised objectives."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self.names: tuple[str, ...] = space.objective_names or ()
        self.maximize = np.zeros(0, np.bool_)
        self.constraints: int | None = None  # how many, once a point has had finite objectives
        self.constraint_order = ConstraintOrder()
        self._signs: Floats | None = None
        self._warned = False

    def checked(self, count: int, values: Values) -> Values:
        """`values` as (count, m) and (count, c), or an error. Nothing is learned from an error."""
        f, g = values.f, values.g
        if f is None:
            return values
        if self.constraints is None or f.shape != (count, self.maximize.size):
            self._check_objectives(count, f)
        if g is None and self.constraints == 0:
            return values
        if g is None:
            g = no_columns(count)
        elif g.ndim == 1:
            g = g[:, None]
        c = g.shape[-1] if g.ndim else 1
        wanted = (count, c if self.constraints is None else self.constraints)
        if g.shape != wanted:
            if values.all_failed():  # failed points need give no constraints
                return Values(None)
            raise InputError(f"expected constraints of shape {wanted}, but got {g.shape}")
        if self.constraints is None:
            self.learn_objectives(f.shape[1])
            if not values.all_failed():
                self.constraints = c
        if values.boolean:
            self._warn_of_booleans()
        if values.constraint_names is None or values.all_failed():
            return Values(f, g if c else None, values.extras)
        g = self.constraint_order.aligned(g, values.constraint_names)
        return Values(f, g if c else None, values.extras, False, self.constraint_order.names)

    def learn_objectives(self, m: int) -> None:
        if not len(self.maximize):
            self.names, self.maximize = objectives_of(self._space, m)
            self._signs = np.where(self.maximize, -1.0, 1.0) if self.maximize.any() else None

    def flipped(self, f: Floats) -> Floats:
        """From the user's signs to minimisation, or back."""
        return floats(f if self._signs is None else f * self._signs)

    def evaluated(self, points: Offspring, values: Values) -> Offspring:
        """`points` with their checked `values`, less those that failed. It takes over both."""
        f, g = values.f, values.g
        if f is None:
            return points.take(slice(0))
        points.f = f if self._signs is None else f * self._signs
        set_writeable(points.f, False)
        if g is None:
            count = points.parent.size
            points.g, points.violation = no_columns(count), zeros(count)
        else:
            points.g, points.violation = frozen(g), frozen(violation_of(g))
        if values.extras:
            points.data[EXTRAS] = frozen(np.fromiter(values.extras, object))
        if is_finite(points):
            return points
        return points.take(np.isfinite(f).all(axis=1) & np.isfinite(points.violation))

    def _check_objectives(self, count: int, f: Floats) -> None:
        m = len(self.names) or (f.shape[1] if f.ndim == 2 else 0)
        if f.shape != (count, m):
            expected = f"({count}, {len(self.names) or 'm'}), one row per point"
            only_one = m == 0 and f.shape == (count,)
        elif not 2 <= m <= MAX_OBJECTIVES:
            expected = f"({count}, m), with m from 2 to the limit of {MAX_OBJECTIVES}"
            only_one = m == 1
        else:
            return
        message = f"expected objectives of shape {expected}, but got {f.shape}"
        raise InputError(f"{message}. {ONE_OBJECTIVE}" if only_one else message)

    def _warn_of_booleans(self) -> None:
        if not self._warned:
            self._warned = True
            warnings.warn(
                "a constraint is True or False. A constraint is met where its value is <= 0, so "
                "True (1) counts as violated. For `x[0] <= 0.15` return `x[0] - 0.15`, and for "
                "`x[0] >= 0.15` return `0.15 - x[0]`",
                RunWarning,
                stacklevel=2,
            )
