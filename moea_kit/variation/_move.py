"""What the mutations of discrete variables share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Annotated

from typing_extensions import Doc, override

from .._core.arguments import checked_points
from .._core.contracts import valid_points
from .._core.protocols import Mutation
from .._core.settings import Configurable
from .._core.values import Bools, Context, Floats
from ._columns import context_of, warn_of_no_columns
from ._mutation import Polynomial
from ._steps import checked_step


@dataclass
class Move(Configurable, ABC):
    """A child makes rate x k moves in its k columns of one kind, where a fraction is a chance."""

    others: Annotated[Mutation, Doc("for the variables of other kinds")] = field(
        default_factory=Polynomial
    )

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.others = checked_step("mutation", self.others)

    def mutate(self, x: Floats, rate: float, context: Context) -> Floats:
        (y,), own = checked_points(context, x), self._columns(context)
        if not len(y):
            return y
        if own.all():
            return self._after_moves(y, rate, context)
        if own.any():
            y[:, own] = self._after_moves(y[:, own], rate, context_of(own, context))
        else:
            warn_of_no_columns(self)
        mutated = self.others.mutate(y[:, ~own], rate, context_of(~own, context))
        y[:, ~own] = valid_points(self.others, mutated, (len(y), (~own).sum()))
        return y

    def _after_moves(self, y: Floats, rate: float, context: Context) -> Floats:
        always, chance = divmod(round(y.shape[1] * rate, 9), 1)
        for _ in range(int(always)):
            y = self._moved(y, context)
        if chance and (rows := context.rng.random(len(y)) < chance).any():
            y[rows] = self._moved(y[rows], context)
        return y

    @abstractmethod
    def _columns(self, context: Context) -> Bools:
        """The columns of the kind that this move is for."""

    @abstractmethod
    def _moved(self, x: Floats, context: Context) -> Floats:
        """`x`, which has only those columns and may be overwritten, after one move in each row."""
