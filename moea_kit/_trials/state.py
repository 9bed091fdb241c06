"""What the events come to: each trial's id, its point, and where its values are."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby

from .._core.errors import InputError
from .._core.values import Floats
from .events import Added, Asked, Cancelled, Corrected, Event, Restart
from .outputs import Outputs
from .trials import NO_ID, Trials, concatenated


class Status(Enum):
    WANTED = auto()  # a user's own row that has no values. It has no id until it is asked for
    PENDING = auto()
    DONE = auto()  # it has values, or has failed
    CANCELLED = auto()
    REPLACED = auto()  # a trial as it was before a correction, so that an old sheet is recognised


@dataclass(slots=True, eq=False)
class Trial:
    """It is `row` of `source`. A user's own row has no `number`."""

    id: int
    number: int | None
    status: Status
    x: Floats
    source: Trials
    row: int
    was_told: bool = True  # or added with values
    is_copy: bool = False  # a further reading, which was told in a copy of another trial's row

    @property
    def counts(self) -> bool:
        return self.status is Status.PENDING or self.status is Status.DONE

    def reading(self, outputs: Outputs) -> Trials:
        """Its one row, with its violation if that is known."""
        row = self.source.take([self.row])
        return outputs.with_constraints(row) if self.number is None else row.with_violation()


class State:
    """Ids count the points that were asked for and the rows that were added, as they came.

    Attributes:
        seen: how many events it has taken.
        trials, added: all, and the user's own rows among them, in the order that they came.
        pending: the points that await values, by their numbers, oldest first.
        evaluations: how many of the points that were asked for are done.
    """

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.seen = self.asked = self.evaluations = 0
        self.trials: list[Trial] = []
        self.added: list[Trial] = []
        self.by_number: dict[int, Trial] = {}
        self.by_id: dict[int, Trial] = {}
        self.pending: dict[int, Floats] = {}
        self._added_after: list[int] = []  # for each added id, how many points had been asked for
        self.take(events)

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Added):
                self._add(event.trials)
            elif isinstance(event, Corrected):
                self._correct(event)
            elif isinstance(event, Cancelled):
                for each in event.ids:
                    self._set(self.trial(each), Status.CANCELLED)
            elif event.trials:
                is_pending = isinstance(event, Asked | Restart)
                self._put(event.trials, Status.PENDING if is_pending else Status.DONE)
            self.seen += 1

    def trial(self, trial_id: int) -> Trial:
        if trial_id not in self.by_id:
            raise InputError(f"no trial has the trial_id {trial_id!r}")
        return self.by_id[trial_id]

    def _put(self, rows: Trials, status: Status) -> None:
        for row, (number, x) in enumerate(zip(rows.numbers, rows.x, strict=True)):
            if (trial := self.by_number.get(number)) is None:
                own_id = number + bisect_right(self._added_after, number)
                trial = self._new(Trial(own_id, number, Status.WANTED, x, rows, row))
                self.by_number[number] = trial
            trial.x, trial.source, trial.row, trial.was_told = x, rows, row, status is Status.DONE
            self._set(trial, status)
        self.asked = max(self.asked, max(rows.numbers) + 1)

    def _set(self, trial: Trial, status: Status) -> None:
        if trial.number is not None:
            self.evaluations += (status is Status.DONE) - (trial.status is Status.DONE)
            if status is Status.PENDING:
                self.pending[trial.number] = trial.x
            else:
                self.pending.pop(trial.number, None)
        trial.status = status

    def _add(self, rows: Trials) -> None:
        has_values, first = rows.has_values(), self.asked + len(self._added_after)
        valued, wanted = rows.take(has_values), Trials(rows.x[~has_values])
        for row, x in enumerate(valued.x):
            self.added.append(self._new(Trial(first + row, None, Status.DONE, x, valued, row)))
        for row, x in enumerate(wanted.x):
            self.added.append(self._new(Trial(NO_ID, None, Status.WANTED, x, wanted, row)))
        self._added_after += [self.asked] * len(valued)

    def _correct(self, event: Corrected) -> None:
        told, added = event.told, event.added
        earlier = [self.by_number[number] for number in told.numbers if number in self.by_number]
        earlier += [self.trial(each) for each in added.ids if each != NO_ID]
        self.trials += [replace(trial, status=Status.REPLACED) for trial in earlier]
        if told:
            self._put(told, Status.DONE)
        for row, each in enumerate(added.ids):
            if each == NO_ID:
                self._add(added.take([row]))
                self.added[-1].is_copy = True
            else:
                trial = self.trial(each)
                trial.x, trial.source, trial.row = added.x[row], added, row
                trial.status = Status.DONE

    def _new(self, trial: Trial) -> Trial:
        self.trials.append(trial)
        if trial.id != NO_ID:
            self.by_id[trial.id] = trial
        return trial


def parts_of(trials: Iterable[Trial]) -> Iterator[Trials]:
    """Their columns, with neighbours that have one source in one part."""
    for _, group in groupby(trials, lambda trial: id(trial.source)):
        own = list(group)
        yield own[0].source.take([trial.row for trial in own])


def usable_values(trials: Iterable[Trial]) -> Trials | None:
    """The rows of those that are done and have not failed, if there are any."""
    parts = parts_of(trial for trial in trials if trial.status is Status.DONE)
    usable = [replace(part.take(part.usable()), numbers=(), ids=()) for part in parts]
    if not (usable := list(filter(len, usable))):
        return None
    return replace(concatenated(usable), archived=None)
