"""The textbook crossovers of permutations."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

import numpy as np
from typing_extensions import Doc, override

from .._core.arguments import checked_parents
from .._core.protocols import Crossover
from .._core.settings import Configurable, Probability, documented
from .._core.values import Bools, Context, Floats, Ints, order_of, places_of
from ._columns import context_of, permutation_columns, warn_of_no_columns
from ._simulated_binary import SimulatedBinary
from ._steps import checked_step, crossed_by, parents_of


@dataclass
class _PermutationCrossover(Configurable, ABC):
    probability: Annotated[Probability, Doc("that a permutation is crossed, and not copied")] = 1.0
    others: Annotated[Crossover, Doc("for the variables that are not permutations")] = field(
        default_factory=SimulatedBinary
    )

    acts_on: ClassVar = "permutations"

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.others = checked_step("crossover", self.others)

    @property
    def parents(self) -> int:
        return max(2, parents_of(self.others))

    def cross(self, x: Floats, context: Context) -> Floats:
        x = checked_parents(x, self.parents, context).reshape(np.shape(x))
        y, rng = x[:, 0].copy(), context.rng
        if not context.permutations:
            warn_of_no_columns(self)
        for places in context.permutations:
            rows = rng.random(len(x)) < self.probability
            first, second = order_of(x[rows, 0, places]), order_of(x[rows, 1, places])
            start, end = np.sort(rng.integers(first.shape[1], size=(2, len(first), 1)), axis=0)
            y[rows, places] = places_of(self._crossed(first, second, start, end + 1))
        if (rest := ~permutation_columns(context)).any():
            theirs = x[:, : parents_of(self.others), rest]
            y[:, rest] = crossed_by(self.others, theirs, context_of(rest, context))
        return y

    @staticmethod
    @abstractmethod
    def _crossed(first: Ints, second: Ints, start: Ints, stop: Ints) -> Ints:
        """The children of the orders (k, n), which keep `first` from `start` to `stop` (k, 1)."""


@documented
@dataclass
class OrderCrossover(_PermutationCrossover):
    """OX (Davis, 1985): a stretch of the first parent, then the other items in the second's order.

    Both the reading of the second parent and the filling begin after the stretch, and wrap around.
    """

    @staticmethod
    @override
    def _crossed(first: Ints, second: Ints, start: Ints, stop: Ints) -> Ints:
        n = first.shape[1]
        after = (stop + np.arange(n)) % n  # every position, beginning after the stretch
        offered = _at(second, after)
        is_wanted = ~_within(_at(order_of(first), offered), start, stop)
        filled = _at(first, after)
        filled[~_within(after, start, stop)] = offered[is_wanted]
        return _at(filled, (np.arange(n) - stop) % n)


@documented
@dataclass
class PartiallyMapped(_PermutationCrossover):
    """PMX (Goldberg and Lingle, 1985): a stretch of the first parent, within the second.

    An item that the stretch already has gives way to the one that the second parent has there.
    """

    @staticmethod
    @override
    def _crossed(first: Ints, second: Ints, start: Ints, stop: Ints) -> Ints:
        place_in_first = order_of(first)
        is_kept = _within(np.arange(first.shape[1]), start, stop)
        child = np.where(is_kept, first, second)
        rows, positions = np.nonzero(~is_kept)
        while len(rows):
            there = place_in_first[rows, child[rows, positions]]
            is_taken = is_kept[rows, there]
            rows, positions, there = rows[is_taken], positions[is_taken], there[is_taken]
            child[rows, positions] = second[rows, there]
        return child


def _at(rows: Ints, positions: Ints) -> Ints:
    return np.take_along_axis(rows, positions, axis=1)


def _within(positions: Ints, start: Ints, stop: Ints) -> Bools:
    return (start <= positions) & (positions < stop)
