"""The textbook moves of a permutation."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from typing_extensions import override

from .._core.settings import documented
from .._core.values import Bools, Context, Floats, Ints, order_of, places_of
from ._columns import permutation_columns
from ._move import Move


class _Reordering(Move):
    """Each move is between two positions. Of several permutations, a longer is moved more often."""

    @override
    def _columns(self, context: Context) -> Bools:
        return permutation_columns(context)

    @override
    def _moved(self, x: Floats, context: Context) -> Floats:
        column, rand = context.rng.integers(x.shape[1], size=len(x)), context.rng.random(len(x))
        for places in context.permutations:
            n, rows = places.stop - places.start, (places.start <= column) & (column < places.stop)
            i = column[rows, None] - places.start
            j = (i + 1 + (rand[rows, None] * (n - 1)).astype(np.int64)) % n
            order, sources = order_of(x[rows, places]), self._sources(np.arange(n), i, j)
            x[rows, places] = places_of(np.take_along_axis(order, sources, axis=1))
        return x

    @staticmethod
    @abstractmethod
    def _sources(position: Ints, i: Ints, j: Ints) -> Ints:
        """Where the item at each `position` (n,) comes from, for two distinct positions (k, 1)."""


@documented
@dataclass
class Inversion(_Reordering):
    """Reverses a stretch of the order: for a tour, the 2-opt move (Croes, 1958)."""

    @staticmethod
    @override
    def _sources(position: Ints, i: Ints, j: Ints) -> Ints:
        is_between = (np.minimum(i, j) <= position) & (position <= np.maximum(i, j))
        return np.where(is_between, i + j - position, position)


@documented
@dataclass
class Swap(_Reordering):
    """Exchanges the places of two items (Eiben and Smith, 2015)."""

    @staticmethod
    @override
    def _sources(position: Ints, i: Ints, j: Ints) -> Ints:
        return np.where(position == i, j, np.where(position == j, i, position))


@documented
@dataclass
class Insertion(_Reordering):
    """Takes an item out of the order, and puts it back elsewhere (Eiben and Smith, 2015)."""

    @staticmethod
    @override
    def _sources(position: Ints, i: Ints, j: Ints) -> Ints:
        is_between = (np.minimum(i, j) <= position) & (position <= np.maximum(i, j))
        return np.where(position == j, i, position + is_between * np.sign(j - i))
