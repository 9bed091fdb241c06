"""What a table knows of its objectives and constraints, which its first values settle."""

import warnings
from dataclasses import replace

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import find_all, numbered
from .._core.settings import MAX_OBJECTIVES
from .._core.space import ONE_OBJECTIVE, Space, objectives_of
from .._core.values import Floats, floats, no_columns, violation_of
from .constraints import ConstraintOrder
from .trials import Names, Trials


class Outputs:
    """Checks that values keep the shapes of the first. Nothing is learned from an error.

    Attributes:
        names, maximize: of the objectives. `maximize` is empty until there have been any.
        signs: the factors that make them minimised, or None if none is maximised.
        constraints: how many there are, once a told point has had finite objectives.
    """

    def __init__(self, space: Space, constrained: bool = False) -> None:
        self._space, self._constrained = space, constrained
        self.names: tuple[str, ...] = space.objective_names or ()
        self.maximize = np.zeros(0, np.bool_)
        self.signs: Floats | None = None
        self.constraints: int | None = None
        self._added_constraints: int | None = None  # how many the user's own rows have
        self._order = ConstraintOrder()
        self._has_warned = False

    @property
    def is_constrained(self) -> bool:
        return self._constrained or bool(self.constraints)

    @property
    def constraint_names(self) -> Names:
        return self._order.names

    @property
    def constraint_columns(self) -> tuple[str, ...]:
        """What a plan calls the constraints, as far as they are known."""
        if self.constraint_names or not self.is_constrained:
            return self.constraint_names or ()
        return (
            numbered("g", self.constraints or 0) if (self.constraints or 0) > 1 else ("violation",)
        )

    def flipped(self, f: Floats) -> Floats:
        """From the user's signs to minimisation, or back."""
        return floats(f if self.signs is None else f * self.signs)

    def checked(self, told: Trials) -> Trials:
        """With objectives (k, m), and constraints (k, c) in the order of their first names."""
        f, g, count = told.f, told.g, len(told.x)
        if f is None:
            return told
        if self.constraints is None or f.shape != (count, self.maximize.size):
            self._check_objectives(count, f)
        if g is None and self.constraints == 0:
            return told
        if g is None:
            g = no_columns(count)
        elif g.ndim == 1:
            g = g[:, None]
        c = g.shape[-1] if g.ndim else 1
        wanted = (count, c if self.constraints is None else self.constraints)
        if g.shape != wanted:
            if told.all_failed():  # failed points need give no constraints
                return Trials(told.x, told.numbers)
            raise InputError(f"expected constraints of shape {wanted}, but got {g.shape}")
        if told.has_booleans:
            self._warn_of_booleans()
        if self.constraints is None:
            settles = not told.all_failed()
            if settles and c:
                self._check_count(c)
            self._learn_objectives(f.shape[1])
            self.constraints = c if settles else None
        if told.constraint_names is None or told.all_failed():
            return Trials(told.x, told.numbers, f, g if c else None, told.extras)
        g = self._order.aligned(g, told.constraint_names)
        return Trials(told.x, told.numbers, f, g if c else None, told.extras, self._order.names)

    def check_added(self, rows: Trials) -> None:
        if rows.f is not None and len(self.names) not in (0, rows.f.shape[1]):
            shape = (len(rows), len(self.names))
            raise InputError(f"expected objectives of shape {shape}, not {rows.f.shape}")
        if rows.g is not None:
            self._check_count(rows.g.shape[1])

    def checked_added(self, rows: Trials) -> Trials:
        """The same as `checked`, for a user's own rows."""
        self.check_added(rows)
        if rows.f is not None:
            self._learn_objectives(rows.f.shape[1])
        if rows.g is None:
            return rows
        self._added_constraints = rows.g.shape[1]
        g = self._order.aligned(rows.g, rows.constraint_names)
        return replace(rows, g=g, constraint_names=rows.constraint_names and self._order.names)

    def is_measured(self, rows: Trials) -> bool:
        """Whether the search can go by a user's own rows, all of which have values or none."""
        return rows.f is not None and not (self.is_constrained and rows.violation is None)

    def with_constraints(self, rows: Trials) -> Trials:
        """A user's own rows, with the constraints that they have among their other columns."""
        names = self.constraint_names or numbered("g", self.constraints or 0)
        if not (names and rows.extras and rows.g is None and rows.has_values().any()):
            return rows
        g, extras = np.full((len(rows), len(names)), np.nan), list(rows.extras)
        for row in np.flatnonzero(rows.has_values()):
            others = dict(extras[row] or {})
            labels = list(others)
            cells = [others.pop(labels[place]) for place in find_all(names, labels) or ()]
            if not (cells and all(isinstance(cell, int | float) for cell in cells)):
                return rows
            g[row], extras[row] = cells, others or None
        if not (g[rows.has_values()] < np.inf).all():
            return rows
        rows = replace(rows, g=g, violation=violation_of(g), constraint_names=self.constraint_names)
        return replace(rows, extras=extras if any(extras) else None)

    def _learn_objectives(self, m: int) -> None:
        if not len(self.maximize):
            names, maximize = objectives_of(self._space, m)
            self.signs = np.where(maximize, -1.0, 1.0) if maximize.any() else None
            self.names, self.maximize = names, maximize

    def _check_count(self, count: int) -> None:
        for earlier in (self._added_constraints, self.constraints):
            if earlier not in (None, count):
                raise InputError(
                    f"the earlier rows have {earlier} constraints, and these have {count}; to have "
                    "rows evaluated again, give only their variables"
                )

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
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(
                "a constraint is True or False. A constraint is met where its value is <= 0, so "
                "True (1) counts as violated. For `x[0] <= 0.15` return `x[0] - 0.15`, and for "
                "`x[0] >= 0.15` return `0.15 - x[0]`",
                RunWarning,
                stacklevel=2,
            )
