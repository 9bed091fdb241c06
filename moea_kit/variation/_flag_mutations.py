"""Small moves of flags and of choices."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from typing_extensions import override

from .._core.settings import documented
from .._core.values import Bools, Context, Floats, Ints
from ._columns import choice_columns, flag_columns
from ._move import Move


@documented
@dataclass
class Flip(Move):
    """Sets one flag that is clear, or clears one that is set (Holland, 1975)."""

    acts_on: ClassVar = "flags"

    @override
    def _columns(self, context: Context) -> Bools:
        return flag_columns(context)

    @override
    def _moved(self, x: Floats, context: Context) -> Floats:
        rows, j = np.arange(len(x)), context.rng.integers(x.shape[1], size=len(x))
        x[rows, j] = context.lower[j] + (context.upper[j] - x[rows, j])
        return x


@documented
@dataclass
class Exchange(Flip):
    """Clears one flag and sets another, as a full knapsack needs (Martello and Toth, 1990).

    If all are set, or none, it flips one.
    """

    @override
    def _moved(self, x: Floats, context: Context) -> Floats:
        is_set = x > (context.lower + context.upper) / 2
        rows, j = _one_in_each_row(is_set, context.rng)
        x[rows, j] = context.lower[j]
        rows, j = _one_in_each_row(~is_set, context.rng)
        x[rows, j] = context.upper[j]
        return x


@documented
@dataclass
class Resetting(Move):
    """Gives one choice another of its options: random resetting (Eiben and Smith, 2015)."""

    acts_on: ClassVar = "choices"

    @override
    def _columns(self, context: Context) -> Bools:
        return choice_columns(context)

    @override
    def _moved(self, x: Floats, context: Context) -> Floats:
        """A choice with more options is picked more often, so that every move is as likely."""
        starts = np.array([flags.start for flags in context.choices])
        widths = np.diff(starts, append=x.shape[1])
        if not (moves := widths - 1).any():
            return x
        drawn = context.rng.integers(moves.sum(), size=len(x))
        choice = moves.cumsum().searchsorted(drawn, side="right")
        start, width, turn = starts[choice], widths[choice], moves.cumsum()[choice] - drawn
        rows = np.arange(len(x))[:, None]
        columns = start[:, None] + np.arange(width.max()) % width[:, None]
        option = x[rows, columns].argmax(axis=1)
        x[rows, columns] = columns == (start + (option + turn) % width)[:, None]
        return x


def _one_in_each_row(allowed: Bools, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The rows that allow any column, and for each a random one of those."""
    counts = allowed.sum(axis=1, dtype=np.int32)
    rows = np.flatnonzero(counts)
    picks = (counts.cumsum() - counts)[rows] + (rng.random(len(rows)) * counts[rows]).astype(
        np.int64
    )
    return rows, np.flatnonzero(allowed)[picks] % allowed.shape[1]
