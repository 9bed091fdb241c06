"""What has been asked, told and added, whatever search it is for."""

import copy
from collections import deque
from collections.abc import Sequence

import numpy as np

from .._core.errors import InputError
from .._core.names import numbered
from .._core.space import Space, designs_of
from .._core.values import Floats, violation_of
from .._evaluation.batch import in_order_of_keys
from .._evaluation.outcomes import Outcomes
from .._evaluation.values import Values
from .._search.initial import Initial
from .events import Added, Asked, Event, Told

REMEMBERED = 10_000  # told points, when there is no log


class Ledger:
    """Points are rows of the problem's variables, and values have the user's signs.

    Attributes:
        pending: the points that await values, by their numbers.
        asked, evaluations: how many points have been asked for, and how many told.
        given: the rows that the user brought.
    """

    def __init__(self, space: Space, constrained: bool) -> None:
        self.designs, self.outcomes = designs_of(space), Outcomes(space)
        self.objective_names = space.objective_names
        self.pending: dict[int, Floats] = {}
        self.asked = self.evaluations = 0
        self.given: list[Initial] = []
        self._told: deque[Told] = deque()
        self._forgotten, self._constrained = 0, constrained

    @property
    def is_constrained(self) -> bool:
        return self._constrained or bool(self.outcomes.constraints)

    @property
    def constraint_names(self) -> tuple[str, ...] | None:
        return self.outcomes.constraint_order.names

    @property
    def constraint_columns(self) -> tuple[str, ...]:
        """What a sheet calls the constraints, as far as they are known."""
        count = self.outcomes.constraints or 0
        if self.constraint_names or not self.is_constrained:
            return self.constraint_names or ()
        return numbered("g", count) if count > 1 else ("violation",)

    @property
    def output_columns(self) -> list[str]:
        return [*(self.outcomes.names or numbered("f", 2)), *self.constraint_columns]

    def needs_reevaluation(self, values: Values) -> bool:
        """Whether these are the first constraints, and some given rows have no violation."""
        if self.is_constrained or values.g is None or values.all_failed():
            return False
        return any(rows.f is not None and rows.violation is None for rows in self.given)

    def accepts(self, event: Event) -> bool:
        """Whether an event from a file can follow the earlier ones."""
        try:
            if isinstance(event, Added):
                self.check_shapes(event.rows)
            if not isinstance(event, Told):
                return True
            self.checked(len(event.x), event.values)
            points = [self.pending[number] for number in event.numbers]
        except (InputError, KeyError, TypeError):
            return False
        return len(set(event.numbers)) == len(points) and np.array_equal(points, event.x)

    def take(self, event: Event) -> None:
        if isinstance(event, Asked):
            self.pending.update(enumerate(event.x, self.asked))
            self.asked += len(event.x)
        elif isinstance(event, Told):
            values = self.outcomes.checked(len(event.x), event.values)
            self._told.append(event._replace(values=values))
            self.evaluations += len(event.x)
            for number in event.numbers:
                del self.pending[number]
        elif isinstance(event, Added):
            self.given += event.rows.parts()
            if event.rows.f is not None:
                self.outcomes.learn_objectives(event.rows.f.shape[1])

    def forget_old_points(self) -> None:
        """This bounds the memory, but rules out a later warm start."""
        told = self._told
        while told and self.evaluations - self._forgotten - len(told[0].x) >= REMEMBERED:
            self._forgotten += len(told.popleft().x)

    def pending_x(self) -> Floats:
        return self._stacked(list(self.pending.values()))

    def told(self) -> Told:
        """All that are remembered, by number."""
        numbers, values = in_order_of_keys([(each.numbers, each.values) for each in self._told])
        order = np.argsort([number for each in self._told for number in each.numbers])
        x = self._stacked([each.x for each in self._told])
        return Told(numbers, x[order.astype(np.int64)], values)

    def asked_x(self) -> Floats:
        return self._stacked([*(each.x for each in self._told), *self.pending.values()])

    def usable_rows(self) -> Initial:
        """The told points that did not fail, as starting rows."""
        _, x, values = self.told()
        violation = np.zeros(len(x)) if values.g is None else violation_of(values.g)
        rows = Initial(x, values.f, violation, values.g, values.extras, self.constraint_names)
        return rows.only(values.usable(len(x)))

    def recorded_rows(self) -> list[Initial]:
        """All that have objectives, whether told or given."""
        return [rows for rows in (self.usable_rows(), *self.given) if rows.f is not None]

    def given_x(self) -> Floats:
        return self._stacked([rows.x for rows in self.given])

    def measured_x(self) -> Floats:
        """The given rows that have values."""
        return self._stacked([rows.x for rows in self.given if self.is_measured(rows)])

    def is_measured(self, rows: Initial) -> bool:
        return rows.f is not None and not (self.is_constrained and rows.violation is None)

    def checked(self, count: int, values: Values) -> Values:
        """What `take` would accept, or an error. Either way, the ledger is left as it is."""
        has_settled = self.outcomes.constraints is not None
        outcomes = self.outcomes if has_settled else copy.deepcopy(self.outcomes)
        values = outcomes.checked(count, values)
        if values.g is not None and not has_settled:
            self._check_constraint_count(values.g)
        return values

    def check_shapes(self, rows: Initial) -> None:
        if rows.f is not None and len(self.outcomes.names) not in (0, rows.f.shape[1]):
            shape = (len(rows.x), len(self.outcomes.names))
            raise InputError(f"expected objectives of shape {shape}, not {rows.f.shape}")
        if rows.g is not None:
            self._check_constraint_count(rows.g)

    def _check_constraint_count(self, g: Floats) -> None:
        counts = [rows.g.shape[1] for rows in self.given if rows.g is not None]
        for count in [*counts, self.outcomes.constraints]:
            if count not in (None, g.shape[1]):
                raise InputError(
                    f"the earlier rows have {count} constraints, and these have {g.shape[1]}"
                )

    def _stacked(self, parts: Sequence[Floats]) -> Floats:
        return np.vstack([np.empty((0, len(self.designs.lower))), *parts])
