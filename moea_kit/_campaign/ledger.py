"""What has been asked, told and added, whatever search it is for."""

import copy
from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from .._core.errors import InputError
from .._core.space import Space, designs_of
from .._core.values import Floats, violation_of
from .._evaluation.batch import in_order_of_keys
from .._evaluation.outcomes import Outcomes
from .._evaluation.values import Values
from .._search.initial import Initial
from .events import Added, Asked, Event, Told
from .rounding import near, stand_for_any, tolerances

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
    def lacks_violations(self) -> bool:
        """Whether any given rows have objectives, but no violation."""
        return any(rows.f is not None and rows.violation is None for rows in self.given)

    @property
    def output_names(self) -> list[str]:
        """Of the objectives and the constraints, as far as they are known."""
        outcomes = self.outcomes
        constraints = outcomes.constraint_order.names or ()
        if not constraints and self.is_constrained and outcomes.constraints in (None, 1):
            constraints = ("violation",)
        return [*(outcomes.names or ("f1", "f2")), *constraints]

    def check(self, event: Event) -> None:
        """Refuse an event from a file that cannot follow the earlier ones."""
        if isinstance(event, Told):
            points = [self.pending.get(number) for number in event.numbers]
            is_distinct = len(set(event.numbers)) == len(points)
            if not is_distinct or not all(map(np.array_equal, points, event.x)):  # type: ignore[arg-type]
                raise InputError("these are not pending points")
            self.checked(len(points), event.values)

    def take(self, event: Event) -> bool:
        """True if the first constraints have come, and rows with no violation cease to count."""
        was_constrained = self.is_constrained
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
        return self.is_constrained and not was_constrained and self.lacks_violations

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

    def measured_x(self) -> Floats:
        """The given rows that have values."""
        return self._stacked([rows.x for rows in self.given if self.is_measured(rows)])

    def is_measured(self, rows: Initial) -> bool:
        return rows.f is not None and not (self.is_constrained and rows.violation is None)

    def checked(self, count: int, values: Values) -> Values:
        """What `take` would accept, or an error. Either way, the ledger is left as it is."""
        has_settled = self.outcomes.constraints is not None
        values = (self.outcomes if has_settled else copy.deepcopy(self.outcomes)).checked(
            count, values
        )
        if values.g is not None and not has_settled:
            self._check_constraint_count(values.g)
        return values

    def new_rows(self, rows: Initial) -> Initial:
        """Without those that it has already, so that the same call can be made every day."""
        if rows.f is not None and len(self.outcomes.names) not in (0, rows.f.shape[1]):
            shape = (len(rows.x), len(self.outcomes.names))
            raise InputError(f"expected objectives of shape {shape}, not {rows.f.shape}")
        if rows.g is not None:
            self._check_constraint_count(rows.g)
        has_values, is_known = rows.has_values(), np.zeros(len(rows.x), np.bool_)
        known = self._stacked([self.asked_x(), *(each.x for each in self.given)])
        is_known[~has_values] = stand_for_any(rows.x[~has_values], known, self.designs)
        if has_values.any() and len(known):
            is_known[has_values] = self._are_recorded(rows.only(has_values))
        return rows.only(~is_known)

    def starting_rows(self) -> tuple[list[Initial], Floats]:
        """For a warm start: all that has values or is still to be asked for, and what failed."""
        told, asked = self.told(), self.asked_x()
        rows = []
        for k, part in enumerate(self.given):
            if self.is_measured(part):
                rows.append(part)
                continue
            measured_since = [each.x for each in self.given[k:] if self.is_measured(each)]
            done = self._stacked([asked, *measured_since])
            rows.append(Initial(part.x[[not self._is_among(row, done) for row in part.x]]))
        is_usable = told.values.usable(len(told.x))
        if is_usable.any():
            f, g = told.values.f, told.values.g
            violation = np.zeros(len(told.x)) if g is None else violation_of(g)
            names = self.outcomes.constraint_order.names
            rows.append(Initial(told.x, f, violation, g, told.values.extras, names).only(is_usable))
        return rows, told.x[~is_usable]

    def _are_recorded(self, rows: Initial) -> list[bool]:
        """The same objectives at the same point. A row that brings its violation at last is new."""
        assert rows.f is not None
        told = self.told()
        parts = [
            each for each in self.given if rows.violation is None or each.violation is not None
        ]
        points_by_f = defaultdict(list)
        for x, f in [(told.x, told.values.f), *((each.x, each.f) for each in parts)]:
            for point, values in zip(x, () if f is None else f.tolist(), strict=False):
                points_by_f[tuple(values)].append(point)
        loosest = tolerances(rows.x, self.designs)[-1]
        return [
            len(near(row, tolerance, self._stacked(points_by_f[tuple(values)]))) > 0
            for row, tolerance, values in zip(rows.x, loosest, rows.f.tolist(), strict=True)
        ]

    def _is_among(self, row: Floats, points: Floats) -> bool:
        """As it is, or as it was asked for: repaired, and on a log scale to 14 digits."""
        if not len(points):
            return False
        forms = [row, None if self.designs.repair is None else self.designs.repaired(row)]
        return any(len(near(x, 1e-12 * abs(x), points)) for x in forms if x is not None)

    def _check_constraint_count(self, g: Floats) -> None:
        counts = [rows.g.shape[1] for rows in self.given if rows.g is not None]
        for count in [*counts, self.outcomes.constraints]:
            if count not in (None, g.shape[1]):
                raise InputError(
                    f"the earlier rows have {count} constraints, and these have {g.shape[1]}"
                )

    def _stacked(self, parts: Sequence[Floats]) -> Floats:
        return np.vstack([np.empty((0, len(self.designs.lower))), *parts])
