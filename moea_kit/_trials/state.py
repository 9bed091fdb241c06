"""What the events come to: each trial's id, its point, and where its values are."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from .._core.values import Floats
from .events import Added, Event, Told
from .trials import Trials

NO_ID = -1  # of a user's own row that has no values, and is still to be asked for


@dataclass(slots=True, eq=False)
class Trial:
    """It is `row` of `source`. A user's own row has no `number`."""

    id: int
    number: int | None
    x: Floats
    source: Trials
    row: int
    is_pending: bool = False

    def alone(self) -> Trials:
        return self.source.take([self.row])


class State:
    """Ids count the points that were asked for and the rows that were added, as they came.

    Attributes:
        seen: how many events it has taken.
        trials, added: all, and the user's own rows among them, in the order that they came.
        pending: the points that await values, by their numbers, oldest first.
    """

    def __init__(self) -> None:
        self.seen = self.asked = 0
        self.trials: list[Trial] = []
        self.added: list[Trial] = []
        self.by_number: dict[int, Trial] = {}
        self.pending: dict[int, Floats] = {}
        self._added_after: list[int] = []  # for each added id, how many points had been asked for

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Added):
                self._add(event.trials)
            elif event.trials:
                self._put(event.trials, is_pending=not isinstance(event, Told))
            self.seen += 1

    def _put(self, rows: Trials, is_pending: bool) -> None:
        for row, (number, x) in enumerate(zip(rows.numbers, rows.x, strict=True)):
            if (trial := self.by_number.get(number)) is None:
                own_id = number + bisect_right(self._added_after, number)
                trial = self.by_number[number] = Trial(own_id, number, x, rows, row)
                self.trials.append(trial)
            trial.source, trial.row, trial.is_pending = rows, row, is_pending
            if is_pending:
                self.pending[number] = x
            else:
                self.pending.pop(number, None)
        self.asked = max(self.asked, max(rows.numbers) + 1)

    def _add(self, rows: Trials) -> None:
        has_values, first = rows.has_values(), self.asked + len(self._added_after)
        valued, wanted = rows.take(has_values), Trials(rows.x[~has_values])
        new = [Trial(first + row, None, x, valued, row) for row, x in enumerate(valued.x)]
        new += [Trial(NO_ID, None, x, wanted, row) for row, x in enumerate(wanted.x)]
        self._added_after += [self.asked] * len(valued)
        self.trials += new
        self.added += new


def parts_of(trials: Iterable[Trial]) -> Iterator[Trials]:
    """Their columns, with neighbours that have one source in one part."""
    for _, group in groupby(trials, lambda trial: id(trial.source)):
        own = list(group)
        yield own[0].source.take([trial.row for trial in own])
