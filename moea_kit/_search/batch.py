"""Points that were made together, while they are handed out and their values come in."""

from collections.abc import Sequence

import numpy as np

from .._core.values import (
    EXTRAS,
    Floats,
    Offspring,
    frozen,
    is_finite,
    no_columns,
    set_writeable,
    violation_of,
    zeros,
)
from .._trials.trials import Trials, concatenated
from ..hooks._late import BatchNotes


class Batch:
    """`points` are as components see them, and `x` as the user does.

    Attributes:
        serial: counts the batches, in the order in which they were made.
        unasked: the rows that are still to be handed out.
        pending: how many rows await their values.
        told: rows with their values, which the loop has not had yet.
        notes: the variation's, in an asynchronous run.
    """

    __slots__ = ("are_children", "notes", "pending", "points", "serial", "told", "unasked", "x")

    def __init__(self, points: Offspring, x: Floats, are_children: bool, serial: int) -> None:
        self.points, self.x, self.are_children, self.serial = points, x, are_children, serial
        self.unasked: Sequence[int] = range(len(x))
        self.pending = 0
        self.notes: BatchNotes | None = None
        self.told: list[tuple[Sequence[int], Trials]] = []

    def take_told(self) -> tuple[Offspring, Trials]:
        """The told points and their values, in the order of the batch, however they came."""
        told, self.told = self.told, []
        if len(told) == 1 and told[0][0] == range(len(self.x)):
            return self.points, told[0][1]
        rows = np.array([row for own, _ in told for row in own], np.int64)
        trials = concatenated([Trials(self.x[:0]), *(trials for _, trials in told)])
        return self.points.take(np.sort(rows)), trials.take(rows.argsort())

    def withdraw(self, known: set[tuple[float, ...]]) -> None:
        """Hand out none that is `known`, unless it is `exact`. The others become known."""
        kept, exact = [], self.points.exact
        for row in self.unasked:
            if (point := tuple(self.x[row].tolist())) not in known or exact[row]:
                kept.append(row)
            known.add(point)
        self.unasked = kept


def evaluated(points: Offspring, trials: Trials, signs: Floats | None) -> Offspring:
    """`points` with their values as components see them, less those that failed.

    It gives the values to `points` itself. `signs` make every objective minimised.
    """
    f, g = trials.f, trials.g
    if f is None:
        return points.take(slice(0))
    points.f = f if signs is None else f * signs
    set_writeable(points.f, False)
    if g is None:
        points.g, points.violation = no_columns(len(f)), zeros(len(f))
    else:
        points.g, points.violation = frozen(g), frozen(violation_of(g))
    if trials.extras:
        points.data[EXTRAS] = frozen(np.fromiter(trials.extras, object))
    return points if is_finite(points) else points.take(trials.usable())
