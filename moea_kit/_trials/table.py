"""The table of trials: all that has been asked, told and added, whatever search it is for."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.space import Space, designs_of
from .._core.values import Floats
from .._result.trials import Columns
from .events import Added, Asked, Cancelled, Corrected, Evaluated, Event, Told
from .listing import listed_trials
from .outputs import Outputs
from .points import Point, Points
from .rounding import has_any_of
from .state import State, Status, Trial, parts_of
from .trials import NO_ID, Trials, concatenated

MOST_TRIALS = 100_000  # that are kept without a log
MOST_NUMBERS = 5_000_000  # in their points
REMEMBERED = 10_000  # the latest trials, once there have been more
_MOST_LOOSE = 1000  # events, after which those that nobody has looked at are joined


class TrialTable:
    """It is its list of `events`, so a change is one append. All else is derived when it is wanted.

    Attributes:
        outputs: what is known of the objectives and the constraints.
        forgotten: how many told trials it no longer has.
        is_verbatim: whether `events` are all that it took, as they came.
    """

    def __init__(self, space: Space, constrained: bool, keeps_all: bool) -> None:
        self.space, self.designs = space, designs_of(space)
        self.outputs = Outputs(space, constrained)
        self.events: list[Event] = []
        self.forgotten, self.is_verbatim = 0, True
        most = min(MOST_TRIALS, MOST_NUMBERS // len(space.lower))
        self._most, self._rows = np.inf if keeps_all else most, 0
        self._joined = 0  # the events up to here need no joining
        self._state: State | None = None
        self._points: Points | None = None

    @classmethod
    def of(cls, events: Iterable[Event], space: Space) -> "TrialTable":
        """From a log's events, for a look at them with no search."""
        table = cls(space, constrained=False, keeps_all=True)
        for event in events:
            table.take(table.checked(event))
        return table

    def checked(self, event: Event) -> Event:
        """An event from a log, with values that have passed `outputs`."""
        if isinstance(event, Added):
            return Added(self.outputs.checked_added(event.trials))
        if isinstance(event, Told | Evaluated):
            return Told(self.outputs.checked(event.trials))
        if isinstance(event, Corrected):
            self.outputs.check_added(event.added)
            told = self.outputs.checked(event.told) if event.told else event.told
            return Corrected(told, self.outputs.checked_added(event.added))
        return event

    def take(self, event: Event) -> None:
        """Its values have passed `outputs`."""
        self.events.append(event)
        if type(event) is Told:
            self._rows += len(event.trials.x)
            if self._rows > self._most:
                self._forget()
            elif len(self.events) > self._joined + _MOST_LOOSE:
                self._join_unseen()
        elif isinstance(event, Corrected | Cancelled):
            self._points, self._most = None, np.inf  # points may have moved, and ids must stay

    @property
    def asked(self) -> int:
        return self.state().asked

    @property
    def evaluations(self) -> int:
        return self.forgotten + self.state().evaluations

    @property
    def pending(self) -> dict[int, Floats]:
        """The points that await values, by their numbers, oldest first."""
        return self.state().pending

    def pending_trials(self) -> Trials:
        return Trials(self.stacked(self.pending.values()), list(self.pending))

    def told(self) -> Trials:
        """By number."""
        trials = (trial for _, trial in sorted(self.state().by_number.items()))
        told = parts_of(trial for trial in trials if trial.status is Status.DONE)
        return concatenated([*told, Trials(self.stacked([]))])

    def added(self) -> list[Trials]:
        """The user's own rows, in parts of which either all have values or none has."""
        kept = (trial for trial in self.state().added if trial.status is not Status.CANCELLED)
        return list(map(self.outputs.with_constraints, parts_of(kept)))

    def measured_at_first(self) -> int:
        """How many of the rows that were added before any ask have values to go by."""
        count = 0
        for event in self.events:
            if not isinstance(event, Added):
                break
            rows = self.outputs.with_constraints(event.trials.take(event.trials.has_values()))
            count += (
                int(self.designs.contains(rows.x).sum()) if self.outputs.is_measured(rows) else 0
            )
        return count

    def points(self) -> Points:
        trials = self.state().trials
        points, self._points = self._points, None  # see `state`
        if points is None or points.trials is not trials:
            points = Points(self.designs, trials)
        points.catch_up()
        self._points = points
        return points

    def with_rounded_forms(self, points: list[Point]) -> list[Point]:
        """And the points that their trials now have, if a sheet has only rounded those."""
        found, by_id = dict.fromkeys(points), self.state().by_id
        for trial in (t for point in points for t in point.trials if t.status is Status.REPLACED):
            x = by_id[trial.id].x
            if has_any_of(x[None], trial.x[None], self.designs) and (at := self.points().at(x)):
                found[at] = None
        return list(found)

    def trials_at(self, x: Floats) -> Iterator[Trial]:
        """Those that are pending or done at this very point, oldest first."""
        point = self.points().at(x)
        return (trial for trial in (point.trials if point else ()) if trial.counts)

    def is_shared(self, x: Floats) -> bool:
        return len(list(islice(self.trials_at(x), 2))) > 1

    def can_take(self, event: Event) -> bool:
        """Whether an event from a file can follow the earlier ones."""
        state = self.state()
        if isinstance(event, Cancelled):
            return all(each in state.by_id for each in event.ids)
        if isinstance(event, Corrected):
            own = [state.by_id.get(each) for each in event.added.ids if each != NO_ID]
            are_added = all(trial is not None and trial.number is None for trial in own)
            return are_added and all(number < state.asked for number in event.told.numbers)
        if not isinstance(event, Asked | Told):
            return True
        numbers = event.trials.numbers
        if isinstance(event, Asked):
            return numbers[0] >= state.asked
        for number, point in zip(numbers, event.trials.x, strict=True):
            trial = state.by_number.get(number)
            if number >= state.asked or (trial and trial.status is not Status.PENDING):
                return False
            if trial and not np.array_equal(trial.x, point):
                return False
        return len(set(numbers)) == len(numbers)

    def columns(self, with_pending: bool = True) -> Columns:
        """A function that gives the trials as they are now."""
        if self.forgotten:
            return partial(_too_many, self.forgotten + self._rows, self._most)
        return partial(listed_trials, tuple(self.events), self.designs, self.outputs, with_pending)

    def check_that_ids_are_known(self) -> None:
        if self.forgotten:
            _too_many(self.forgotten + self._rows, self._most)

    def stacked(self, parts: Iterable[Floats]) -> Floats:
        return np.vstack([np.empty((0, len(self.space.lower))), *parts])

    def state(self) -> State:
        """It is put back only once it is whole, so an interruption has it made anew."""
        state = self._state
        if state is None or state.seen < len(self.events):
            state, self._state = state or State(), None
            state.take(self.events[state.seen :])
            self._state = state
        return state

    def _join_unseen(self) -> None:
        """A run with a batch of one would otherwise hold several objects for each trial."""
        start = max(self._joined, self._state.seen if self._state else 0)
        loose = self.events[start:]
        asked, told = _of_kind(loose, Asked), _of_kind(loose, Told)
        if len(asked) + len(told) == len(loose) > _MOST_LOOSE // 2 and asked:
            self.is_verbatim = False
            are_answered = [each.numbers for each in asked] == [each.numbers for each in told]
            pending = [] if are_answered else [Asked(concatenated(asked))]
            self.events[start:] = [*pending, Told(concatenated(told))]
        self._joined = len(self.events)

    def _forget(self) -> None:
        """Keep the user's own rows, what is pending, and the latest of the told trials."""
        latest, rows = list[Event](), 0
        for told in reversed(_of_kind(self.events, Told)):
            if rows < min(REMEMBERED, self._most / 2):
                latest, rows = [Told(told), *latest], rows + len(told)
        added = [event for event in self.events if isinstance(event, Added)]
        waiting = _numbers_in(self.events, Asked) - _numbers_in(self.events, Told)
        events = [*added, *([Asked(self.pending_trials())] if waiting else []), *latest]
        self._state = None
        self.is_verbatim, self._joined = False, len(events)
        self.events, self.forgotten, self._rows = events, self.forgotten + self._rows - rows, rows


def _of_kind(events: Iterable[Event], kind: type[Asked | Told]) -> list[Trials]:
    return [event.trials for event in events if type(event) is kind]


def _numbers_in(events: Iterable[Event], kind: type[Asked | Told]) -> set[int]:
    return set[int]().union(*(trials.numbers for trials in _of_kind(events, kind)))


def _too_many(count: int, most: float) -> dict[str, Any]:
    raise InputError(
        f"without a log, at most {most:,} trials of this problem are kept, and it had {count:,}; "
        "pass log= to keep them all"
    )
