"""One search, which hands out points and takes their values, in any amounts and order.

The loop works in batches. A batch is handed out over as many asks as it takes, and the loop gets
its values together. If a new batch is needed first, the loop gets those that are in. The others are
late: it gets them, and any added rows, before the next batch after they come. So the order in which
values are told between two asks changes nothing.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from .._core.values import Floats, Offspring, Population
from .._trials.table import TrialTable
from .._trials.trials import Trials, concatenated
from .batch import Batch, evaluated
from .evolution import Evolution
from .setup import Setup


class Search:
    """It is warm-started from all that `table` has. A `stream` above 0 gives other random numbers.

    Attributes:
        asked: the number of the next point that it hands out.
        pending, evaluations, children: the points that await values, that have them, and that have
            them and belong to no first population.
        batches: how many have been made.
    """

    def __init__(self, setup: Setup, table: TrialTable, stream: int = 0) -> None:
        self.evolution = evolution = Evolution(setup, table, stream)
        self._outputs = table.outputs
        self._after_first = table.asked + len(evolution.start.waiting) - len(table.pending)
        self.asked, self.pending, self.batches = table.asked, 0, 0
        self.evaluations, self.children = evolution.evaluations, evolution.children
        self._current: Batch | None = None  # the loop's last
        self._wanted: deque[Batch] = deque()  # a user's own rows, which are handed out first
        self._late: dict[int, Batch] = {}  # the others that hold values, by their serials
        self._added: list[Population] = []
        self._withdrawn: list[Floats] = []
        self._places: dict[int, tuple[Batch, int]] = {}  # of the pending numbers
        self._latest: tuple[range, Batch, Sequence[int]] | None = None  # not yet in `_places`
        self._failed: list[Floats] = []  # since the last batch was made
        self._has_missed_some = False  # since then, the variation has not observed every child
        self._was_asked_for_a_count = False
        if numbers := list(table.pending):  # they are the first of the first points
            batch = self._new_batch()
            self._places = {number: (batch, row) for row, number in enumerate(numbers)}
            batch.unasked, batch.pending = batch.unasked[len(numbers) :], len(numbers)
            self.pending = len(numbers)

    @property
    def generation(self) -> int:
        return max(self.children, 0) // self.evolution.size

    @property
    def unasked(self) -> int:
        """How many points it can hand out before it needs another batch."""
        return sum(len(batch.unasked) for batch in self._open_batches())

    @property
    def first_points(self) -> int:
        """How many points of the first population are still to be evaluated."""
        if self.evolution.started:
            return 0
        return len(self.evolution.start.waiting) + self.unasked + self.pending

    @property
    def failures(self) -> int:
        batches = [*self._late.values(), *filter(None, [self._current])]
        held = (int((~trials.usable()).sum()) for batch in batches for _, trials in batch.told)
        return self.evolution.failures + sum(held)

    @property
    def may_repeat(self) -> bool:
        """Whether it may have handed out a replicate: a user's, or a campaign's in a used-up space.

        A quick run in such a space would be warm-started at every step, so it has none.
        """
        evolution = self.evolution
        is_campaign = self._was_asked_for_a_count or evolution.loop.has_slow_steps
        return evolution.start.has_repeats or (is_campaign and evolution.candidates.has_repeated)

    @property
    def holds_values(self) -> bool:
        """Whether there are any that the loop has not had yet."""
        return bool(self._added) or self.evaluations > self.evolution.evaluations

    def ask(self, limit: int | None = None, count: int | None = None) -> Trials:
        """At most `limit` points of one batch, or exactly `count` of as many as it takes."""
        if count is None:
            return self._hand_out(self._source(limit if self.pending else None), limit)
        parts, self._was_asked_for_a_count = [], True
        while count:
            parts.append(self._hand_out(self._source(count), count))
            count -= len(parts[-1])
        return concatenated(parts)

    def tell(self, trials: Trials) -> None:
        if (latest := self._latest) is not None and latest[0] == trials.numbers:
            self._latest = None
            self._hold(latest[1], latest[2], trials)
        else:
            for batch, own in self._by_batch(trials.numbers).items():
                self._hold(batch, list(own.values()), trials.take(list(own)))
        last, evolution = self._current, self.evolution
        if last is not None and not last.unasked and not last.pending:
            self._close(last)
            if not (evolution.started or self.pending or self._late):
                evolution.begin()

    def add(self, rows: Trials) -> None:
        """A user's own rows, once the loop has begun. Those with no values are asked for next."""
        evolution, has_values = self.evolution, rows.has_values()
        if self._outputs.is_measured(rows) and has_values.any():
            self._added.append(evolution.start.members_of(rows.take(has_values)))
            self._withdrawn.append(rows.x[has_values])
            rows = rows.take(~has_values)
        if len(rows):
            columns = evolution.candidates.given(rows.x, evaluated=False)
            points = Offspring(columns, np.zeros(len(rows), np.int64))
            self.batches += 1
            self._wanted.append(
                Batch(points, evolution.encoding.decode(columns), False, self.batches)
            )
            self._withdrawn.append(rows.x[:0])

    def check_first_points(self) -> None:
        """Raise if the whole first population has failed, though later samples may be pending.

        Failures often come back first, so it waits until none of the first points is pending.
        """
        if self.evolution.started or self.asked < self._after_first:
            return
        self._file_latest()
        if min(self._places, default=self.asked) >= self._after_first:
            self.pass_on()
            if not self.evolution.start.known:
                self.evolution.begin()

    def avoid_repeats(self, known: Floats) -> None:
        """From now on hand out none of the `known` points, and no other twice."""
        self._withdrawn.append(known)
        self._withdraw()
        evolution = self.evolution
        unasked = (batch.x[list(batch.unasked)] for batch in self._open_batches())
        waiting = evolution.encoding.decode(evolution.start.waiting)
        evolution.candidates.avoid_repeats(np.vstack([known, waiting, *unasked]))

    def pass_on(self) -> None:
        """Give the loop every value so far. That ends the current batch."""
        if self._current is not None:
            self._close(self._current)
        for serial in sorted(self._late):
            batch = self._late.pop(serial)
            self.evolution.take_late(*self._told_in(batch), batch.notes)
            self._has_missed_some = True
        added, self._added = self._added, []
        for members in added:
            self.evolution.add(members)

    def _open_batches(self) -> list[Batch]:
        return [*self._wanted, *filter(None, [self._current])]

    def _withdraw(self) -> None:
        known, self._withdrawn = set(map(tuple, np.vstack(self._withdrawn).tolist())), []
        for batch in self._open_batches():
            batch.withdraw(known)

    def _source(self, wanted: int | None) -> Batch:
        """A batch that has points to hand out."""
        if self._withdrawn:
            self._withdraw()
        while self._wanted:
            if self._wanted[0].unasked:
                return self._wanted[0]
            self._wanted.popleft()
        if self._current is not None and self._current.unasked:
            return self._current
        if self._current is not None or self._late or self._added:
            self.pass_on()
        evolution = self.evolution
        if not evolution.started:
            evolution.begin_or_sample(self.pending, wanted)
        if self.pending or self._has_missed_some or self._failed:
            self._note_pending()
        return self._new_batch()

    def _note_pending(self) -> None:
        evolution, failed, self._failed = self.evolution, self._failed, []
        has_news, self._has_missed_some = self.pending or self._has_missed_some, self.pending > 0
        if has_news and evolution.started and evolution.loop.observes_pending:
            self._file_latest()
            rows = [batch.points.x[row] for batch, row in self._places.values()]
            pending = np.reshape(rows, (-1, len(evolution.encoding.lower)))
            evolution.loop.note_pending(pending, np.vstack([pending[:0], *failed]))

    def _new_batch(self) -> Batch:
        evolution = self.evolution
        points, encoding = evolution.next_points(), evolution.encoding
        x = points.x if encoding.is_identity else encoding.decode(points.x)
        self.batches += 1
        self._current = batch = Batch(points, x, evolution.started, self.batches)
        batch.notes = evolution.loop.notes
        return batch

    def _hand_out(self, batch: Batch, most: int | None) -> Trials:
        rows = batch.unasked[:most]
        count = len(rows)
        if self._latest is not None:
            self._file_latest()
        numbers = range(self.asked, self.asked + count)
        batch.unasked, self._latest = batch.unasked[count:], (numbers, batch, rows)
        batch.pending += count
        self.pending += count
        self.asked += count
        return Trials(batch.x if count == len(batch.x) else batch.x.take(rows, axis=0), numbers)

    def _file_latest(self) -> None:
        if self._latest is not None:
            (numbers, batch, rows), self._latest = self._latest, None
            self._places.update((n, (batch, row)) for n, row in zip(numbers, rows, strict=True))

    def _by_batch(self, numbers: Sequence[int]) -> dict[Batch, dict[int, int]]:
        """For each batch, the row in it of each of these numbers, under its place among them."""
        self._file_latest()
        found: dict[Batch, dict[int, int]] = {}
        for place, number in enumerate(numbers):
            batch, row = self._places.pop(number)
            found.setdefault(batch, {})[place] = row
        return found

    def _hold(self, batch: Batch, rows: Sequence[int], trials: Trials) -> None:
        count = len(rows)
        batch.told.append((rows, trials))
        batch.pending -= count
        self.pending -= count
        self.evaluations += count
        if batch.are_children:
            self.children += count
        if batch is not self._current:
            self._late[batch.serial] = batch

    def _close(self, batch: Batch) -> None:
        self._current, batch.unasked = None, ()
        evolution, size = self.evolution, len(batch.x)
        if batch.pending and batch.are_children:
            batch.points = batch.points.changed(structure=evolution.loop.structure)
        usable, failed, count = self._told_in(batch)
        if count < size:
            self._has_missed_some = True
        evolution.take_batch(usable, failed, count, size)

    def _told_in(self, batch: Batch) -> tuple[Offspring, Floats | None, int]:
        """Its told points that are usable, the others if there are any, and the count of both."""
        points, trials = batch.take_told()
        usable, count, failed = evaluated(points, trials, self._outputs.signs), len(trials.x), None
        if usable.parent.size < count:
            failed = points.x[~trials.usable()]
            if self.evolution.started:
                self._failed.append(failed)
        return usable, failed, count
