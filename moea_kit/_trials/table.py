"""The table of trials: all that has been asked, told and added, whatever search it is for."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.space import Space, designs_of
from .._core.values import Floats
from .._result.trials import DONE, FAILED, PENDING, Columns
from .events import Added, Asked, Event, Restart, Told
from .outputs import Outputs
from .points import Points
from .trials import Trials, concatenated

MOST_TRIALS = 100_000  # that are kept without a log
MOST_NUMBERS = 5_000_000  # in their points
REMEMBERED = 10_000  # the latest trials, once there have been more
_NO_NUMBER = -1  # of a row that was not asked for
_MOST_LOOSE = 1000  # events, after which those that nobody has looked at are joined


@dataclass
class _Summary:
    """What the first `seen` events come to."""

    seen: int = 0
    asked: int = 0
    pending: dict[int, Floats] = field(default_factory=dict)
    told: set[int] = field(default_factory=set)
    added: list[Trials] = field(default_factory=list)

    def take(self, event: Event) -> None:
        if isinstance(event, Added):
            has_values = event.trials.has_values()
            parts = event.trials.take(has_values), Trials(event.trials.x[~has_values])
            self.added += filter(len, parts)
        elif event.trials and (numbers := event.trials.numbers):
            self.asked = max(self.asked, max(numbers) + 1)
            if isinstance(event, Asked | Restart):
                self.pending.update(zip(numbers, event.trials.x, strict=True))
            else:
                self.told.update(numbers)
                for number in numbers:
                    self.pending.pop(number, None)
        self.seen += 1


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
        self._summary: _Summary | None = None
        self._points: Points | None = None

    def take(self, event: Event) -> None:
        """Its values have passed `outputs`."""
        self.events.append(event)
        if type(event) is Told:
            self._rows += len(event.trials.x)
            if self._rows > self._most:
                self._forget()
            elif len(self.events) > self._joined + _MOST_LOOSE:
                self._join_unseen()

    @property
    def asked(self) -> int:
        return self._summarised().asked

    @property
    def evaluations(self) -> int:
        return self.forgotten + len(self._summarised().told)

    @property
    def pending(self) -> dict[int, Floats]:
        """The points that await values, by their numbers, oldest first."""
        return self._summarised().pending

    def pending_trials(self) -> Trials:
        return Trials(self.stacked(self.pending.values()), list(self.pending))

    def told(self) -> Trials:
        """By number."""
        told = concatenated([*_of_kind(self.events, Told), Trials(self.stacked([]))])
        return told.take(np.argsort(np.array(told.numbers, np.int64)))

    def added(self) -> list[Trials]:
        """The user's own rows, in parts of which either all have values or none has."""
        return list(map(self.outputs.with_constraints, self._summarised().added))

    def measured_at_first(self) -> int:
        """How many of the rows that were added before any ask have values to go by."""
        count = 0
        for event in self.events:
            if not isinstance(event, Added):
                break
            rows = self.outputs.with_constraints(event.trials.take(event.trials.has_values()))
            count += len(rows) if self.outputs.is_measured(rows) else 0
        return count

    def points(self) -> Points:
        points, self._points = self._points or Points(self.designs), None  # see `_summarised`
        for event in self.events[points.seen :]:
            points.take(event)
        self._points = points
        return points

    def can_take(self, event: Asked | Told) -> bool:
        """Whether an event from a file can follow the earlier ones."""
        numbers, summary = event.trials.numbers, self._summarised()
        if isinstance(event, Asked):
            return numbers[0] >= summary.asked
        for number, point in zip(numbers, event.trials.x, strict=True):
            if number in summary.told or number >= summary.asked:
                return False
            if not np.array_equal(summary.pending.get(number, point), point):
                return False
        return len(set(numbers)) == len(numbers)

    def columns(self, with_pending: bool = True) -> Columns:
        """A function that gives the trials as they are now."""
        if self.forgotten:
            return partial(_too_many, self.forgotten + self._rows, self._most)
        return partial(_columns_of, tuple(self.events), self.outputs, with_pending)

    def stacked(self, parts: Iterable[Floats]) -> Floats:
        return np.vstack([np.empty((0, len(self.space.lower))), *parts])

    def _summarised(self) -> _Summary:
        """It is put back only once it is whole, so an interruption has it made anew."""
        summary = self._summary
        if summary is None or summary.seen < len(self.events):
            summary, self._summary = summary or _Summary(), None
            for event in self.events[summary.seen :]:
                summary.take(event)
            self._summary = summary
        return summary

    def _join_unseen(self) -> None:
        """A run with a batch of one would otherwise hold several objects for each trial."""
        seen = (each.seen for each in (self._summary, self._points) if each)
        start = max([self._joined, *seen])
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
        events = [*added, Asked(self.pending_trials()), *latest]
        self._summary = self._points = None
        self.is_verbatim, self._joined = False, len(events)
        self.events, self.forgotten, self._rows = events, self.forgotten + self._rows - rows, rows


def _of_kind(events: Iterable[Event], kind: type[Asked | Told | Added]) -> list[Trials]:
    return [event.trials for event in events if type(event) is kind]


def _too_many(count: int, most: float) -> dict[str, Any]:
    raise InputError(
        f"without a log, at most {most:,} trials of this problem are kept, and it had {count:,}; "
        "pass log= to keep them all"
    )


def _columns_of(events: Sequence[Event], outputs: Outputs, with_pending: bool) -> dict[str, Any]:
    """Ids count the points that were asked for and the rows that were added, as they came."""
    parts, states, ids = [], list[int](), list[int]()
    asked, added_after = 0, list[int]()  # for each added row, how many points had been asked for
    has_violations = any(rows.violation is not None for rows in _of_kind(events, Added))
    for event in events:
        if not (trials := event.trials):
            continue
        if isinstance(event, Added):
            trials = outputs.with_constraints(trials.take(trials.has_values()))
            trials = replace(trials, numbers=[_NO_NUMBER] * len(trials))
            ids += range(asked + len(added_after), asked + len(added_after) + len(trials))
            added_after += [asked] * len(trials)
        else:
            ids += (number + bisect_right(added_after, number) for number in trials.numbers)
            asked = max(asked, max(trials.numbers) + 1)
        parts.append(trials.with_violation() if has_violations and type(event) is Told else trials)
        states += [PENDING if isinstance(event, Asked | Restart) else DONE] * len(trials)
    latest = sorted({each: row for row, each in enumerate(ids)}.items())
    rows = [row for _, row in latest if with_pending or states[row] != PENDING]
    if not rows:
        return {}
    trials, state = concatenated(parts).take(rows), np.array(states, np.int8)[rows]
    violation = trials.known_violation()
    is_usable = trials.usable()
    if violation is not None:  # a user's own rows may lack it, and have not failed for that
        is_usable &= (violation < np.inf) | (np.array(trials.numbers) == _NO_NUMBER)
    state[(state == DONE) & ~is_usable] = FAILED
    columns = {"x": trials.x, "f": trials.f, "g": trials.g, "violation": violation}
    return columns | {"id": np.array(ids)[rows], "state": state, "extras": trials.extras}
