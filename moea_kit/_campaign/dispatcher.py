"""Between a search, which works in whole batches, and a user, who asks and tells in any amounts.

A batch is handed out over as many asks as it takes, and the search gets its values together. If a
new batch is needed first, the search gets those that it has so far. The others are late: it gets
them, and any added rows, before the next batch after they come. So the order in which values are
told between two asks changes nothing.
"""

from dataclasses import dataclass, field

import numpy as np

from .._core.values import Floats, Offspring, Population
from .._evaluation.batch import in_order_of_keys
from .._evaluation.values import Values
from .._search.search import Search, failed_among
from .events import Request


@dataclass
class _Batch:
    """`points` are as components see them, and `x` as the user does. The rest lists their rows."""

    points: Offspring
    x: Floats
    are_children: bool
    unasked: list[int]
    pending: dict[int, int] = field(default_factory=dict)  # by each point's number
    told: list[tuple[list[int], Values]] = field(default_factory=list)  # and not yet passed on

    @property
    def told_count(self) -> int:
        return sum(len(rows) for rows, _ in self.told)


class Dispatcher:
    """`asked` counts the points that it has handed out, and `batches` those of children made."""

    def __init__(self, search: Search, asked: int = 0) -> None:
        self.search, self.asked, self.batches = search, asked, 0
        self._current: _Batch | None = None  # that of the search's last `ask`
        self._others: list[_Batch] = []  # earlier ones, and the user's own rows without values
        self._added: list[Population] = []
        self._failed: list[Floats] = []  # since the last batch was made
        self._has_observed_all = True  # since then, the variation has missed nothing

    @property
    def evaluations(self) -> int:
        return self.search.evaluations + sum(batch.told_count for batch in self._batches())

    @property
    def generation(self) -> int:
        told = sum(batch.told_count for batch in self._batches() if batch.are_children)
        return max(self.search.children + told, 0) // self.search.size

    @property
    def unasked(self) -> int:
        """How many points it can hand out before it needs another batch."""
        return sum(len(batch.unasked) for batch in self._batches())

    @property
    def holds_values(self) -> bool:
        """That the search has not had yet."""
        return bool(self._added) or any(batch.told for batch in self._batches())

    def unasked_x(self) -> list[Floats]:
        return [batch.x[batch.unasked] for batch in self._batches()]

    def take_over(self, pending: list[int], failed: int) -> None:
        """A warm start's first points were asked for before: these numbers, then some failures."""
        batch, count = self._new_batch(), len(pending) + failed
        batch.pending = {number: row for row, number in enumerate(pending)}
        batch.unasked = batch.unasked[count:]
        if failed:
            batch.told.append((list(range(len(pending), count)), Values(None)))

    def ask(self, request: Request) -> Floats:
        if request.exactly is None:
            return self._hand_out(self._source(None), request.limit)
        parts, left = [], request.exactly
        while left:
            parts.append(self._hand_out(self._source(left), left))
            left -= len(parts[-1])
        return np.concatenate(parts)

    def tell(self, numbers: list[int], values: Values) -> None:
        values = self.search.outcomes.checked(len(numbers), values)
        for batch in self._batches():
            if own := [k for k, number in enumerate(numbers) if number in batch.pending]:
                batch.told.append(([batch.pending.pop(numbers[k]) for k in own], values.take(own)))
        current = self._current
        if current is not None and not current.unasked and not current.pending:
            self._close(current)
            if not self.search.started and not self._others:
                self.search.begin()

    def add_measured(self, members: Population, x: Floats) -> None:
        """The loop has begun. `x` are the same points, as the user has them."""
        self._added.append(members)
        self.withdraw(x)

    def add_unmeasured(self, x: Floats) -> None:
        """The loop has begun. These are the next to be asked for."""
        columns = self.search.candidates.given(x, evaluated=False)
        points, x = (
            Offspring(columns, np.zeros(len(x), np.int64)),
            self.search.coding.decode(columns),
        )
        self.withdraw(x)
        self._others.append(_Batch(points, x, False, list(range(len(x)))))

    def withdraw(self, x: Floats) -> None:
        """Hand out none of these from the batches that are made already, and no other twice.

        A child that its variation has marked `exact` is meant to repeat.
        """
        known = set(map(tuple, x.tolist()))
        for batch in self._batches():
            kept = []
            for row in batch.unasked:
                if (point := tuple(batch.x[row].tolist())) not in known or batch.points.exact[row]:
                    kept.append(row)
                known.add(point)
            batch.unasked = kept

    def pass_on(self) -> None:
        """Give the search every value so far. That ends the current batch."""
        if self._current is not None:
            self._close(self._current)
        for batch in self._others:
            if batch.told:
                rows, values = self._taken_from(batch)
                self.search.tell_late(batch.points.take(rows), values)
                self._has_observed_all = False
        self._others = [batch for batch in self._others if batch.pending or batch.unasked]
        while self._added:
            self.search.add(self._added.pop(0))

    def _batches(self) -> list[_Batch]:
        return self._others if self._current is None else [*self._others, self._current]

    def _source(self, wanted: int | None) -> _Batch:
        """A batch that has points to hand out."""
        for batch in self._batches():
            if batch.unasked:
                return batch
        self.pass_on()
        search, pending = self.search, self._pending_points()
        if not search.started and not search.first_points:
            known = sum(map(len, search.start.known))
            if known and known >= min(len(pending), search.recipe.first_points):
                search.begin()
            else:  # too few values are in to go by
                search.start.sample_again(wanted)
        if search.started and (len(pending) or not self._has_observed_all):
            search.loop.note_pending(pending, np.vstack([pending[:0], *self._failed]))
        self._failed, self._has_observed_all = [], not len(pending)
        return self._new_batch()

    def _new_batch(self) -> _Batch:
        search = self.search
        x = search.ask(None)
        self._current = _Batch(search.asked, x, search.started, list(range(len(x))))
        self.batches += search.started
        return self._current

    def _hand_out(self, batch: _Batch, most: int | None) -> Floats:
        rows = batch.unasked[:most]
        batch.unasked = batch.unasked[len(rows) :]
        batch.pending.update(enumerate(rows, self.asked))
        self.asked += len(rows)
        return batch.x.take(rows, axis=0)

    def _close(self, batch: _Batch) -> None:
        self._current, batch.unasked = None, []
        rows, values = self._taken_from(batch)
        self._has_observed_all &= len(rows) == len(batch.x)
        if batch.pending:
            structure = self.search.loop.structure if batch.are_children else None
            batch.points = batch.points.changed(structure=structure)
            self._others.append(batch)
        self.search.tell_part(rows, values)

    def _taken_from(self, batch: _Batch) -> tuple[list[int], Values]:
        """Its told rows and their values, of which failures are noted for the variation."""
        (rows, values), batch.told = in_order_of_keys(batch.told), []
        if self.search.started and not values.usable(len(rows)).all():
            self._failed.append(failed_among(batch.points.take(rows), values))
        return rows, values

    def _pending_points(self) -> Floats:
        parts = [batch.points.x[list(batch.pending.values())] for batch in self._others]
        return np.concatenate([np.empty((0, len(self.search.coding.lower))), *parts])
