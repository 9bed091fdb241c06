"""The textbook moves of a permutation, each as the new place of the item at every place."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from typing_extensions import override

from .._core.settings import documented
from .._core.values import Bools, Context, Floats, as_places
from ._columns import permutation_columns
from ._move import Move


class _Reordering(Move):
    """Each move is between two places. Of several permutations, a longer is moved more often."""

    acts_on: ClassVar = "permutations"

    @override
    def _columns(self, context: Context) -> Bools:
        return permutation_columns(context)

    @override
    def _moved(self, x: Floats, context: Context) -> Floats:
        first, second = context.rng.random((2, len(x), 1))
        column = np.floor(first * x.shape[1])
        for places in context.permutations:
            n, i = places.stop - places.start, column - places.start
            j = (i + 1 + np.floor(second * (n - 1))) % n
            place = as_places(x[:, places])  # a crossover may have left any keys
            is_chosen = (i >= 0) & (i < n)
            np.copyto(x[:, places], self._new_places(place, i, j), where=is_chosen)
        return x

    @staticmethod
    @abstractmethod
    def _new_places(place: Floats, i: Floats, j: Floats) -> Floats:
        """The items' places (k, n) after a move between two distinct places (k, 1)."""


@documented
@dataclass
class Inversion(_Reordering):
    """Reverses a stretch of the order: for a tour, the 2-opt move (Croes, 1958)."""

    @staticmethod
    @override
    def _new_places(place: Floats, i: Floats, j: Floats) -> Floats:
        return np.where(_is_between(place, i, j), i + j - place, place)


@documented
@dataclass
class Swap(_Reordering):
    """Exchanges the places of two items (Eiben and Smith, 2015)."""

    @staticmethod
    @override
    def _new_places(place: Floats, i: Floats, j: Floats) -> Floats:
        return np.where((place == i) | (place == j), i + j - place, place)


@documented
@dataclass
class Insertion(_Reordering):
    """Takes an item out of the order, and puts it back elsewhere (Eiben and Smith, 2015)."""

    @staticmethod
    @override
    def _new_places(place: Floats, i: Floats, j: Floats) -> Floats:
        return np.where(place == i, j, place + _is_between(place, i, j) * np.sign(i - j))


def _is_between(place: Floats, i: Floats, j: Floats) -> Bools:
    return np.asarray((np.minimum(i, j) <= place) & (place <= np.maximum(i, j)))
