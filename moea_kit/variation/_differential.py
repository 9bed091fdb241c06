"""The crossover of differential evolution: line 2 of OCEA's Algorithm 3."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc, override

from .._core.arguments import checked_parents, checked_points
from .._core.compile import nonallocating_kernel
from .._core.errors import ComponentError, SettingError
from .._core.settings import Configurable, NonNegative, Probability, documented
from .._core.values import Context, Floats

Multiple = Annotated[
    NonNegative | tuple[NonNegative, NonNegative],
    Doc("the scale factor (F), or [low, high] to draw one for each child"),
]
Rate = Annotated[
    Probability | tuple[Probability, Probability],
    Doc("each variable's chance of moving (CR), or [low, high] to draw one for each child"),
]
Pull = Annotated[Probability, Doc("move up to this part of the way to a third mate as well")]
Base = Annotated[Literal["target", "random"], Doc("what the difference is added to")]
Forced = Annotated[bool, Doc("one variable moves whatever CR is")]
_PAIRS = (tuple, list)


@documented
@dataclass(kw_only=True)
class Differential(Configurable):
    """The crossover of `de`: a base plus a multiple of the difference between two mates.

    Price, Storn and Lampinen (2005), "Differential Evolution", Springer.
    """

    f: Multiple = 0.6
    cr: Rate = 1.0
    pull: Pull = 0.0
    base: Base = "target"
    forced: Forced = False

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("f", "cr"):
            if isinstance(pair := getattr(self, key), tuple) and pair[0] > pair[1]:
                raise SettingError(key, f"{list(pair)} is not in the order [low, high]")

    @property
    def parents(self) -> int:
        """The target, the two mates, and then any third mate and any random base."""
        return 3 + (1 if self.pull > 0 else 0) + (1 if self.base == "random" else 0)

    def cross(self, x: Floats, context: Context) -> Floats:
        """y_j = x_j + F (x1_j - x2_j) where rand() < CR, and x_j elsewhere.

        A child's parents are its target x, and then the mates x1 and x2.
        """
        x = checked_parents(x, self.parents, context)
        count, parents, n = x.shape
        if parents < 3 + (self.pull > 0):  # a subclass may set `parents`
            raise ComponentError(f"a difference needs three parents and a pull four, not {parents}")
        f, cr = _interval(self.f), _interval(self.cr)
        pull, forced = float(self.pull), bool(self.forced)
        width = (n if cr[0] < 1 else 0) + forced + (cr[0] != cr[1]) + (pull > 0) + (f[0] != f[1])
        rand = context.rng.random((count, width)) if width else np.empty((count, 0))
        y, base = np.empty((count, n)), -1 if self.base == "random" else 0
        _cross(y, x, base, *f, *cr, pull, forced, rand)
        return y


def _interval(setting: Any) -> tuple[float, float]:
    low, high = setting if type(setting) in _PAIRS else (setting, setting)
    return float(low), float(high)


@nonallocating_kernel
def _cross(
    y: Floats,
    x: Floats,
    base: int,
    f_low: float,
    f_high: float,
    cr_low: float,
    cr_high: float,
    pull: float,
    forced: bool,
    rand: Floats,
) -> None:
    """A child draws as its settings call for: each variable, the forced one, CR, the pull and F."""
    n = y.shape[1]
    for i in range(len(y)):
        f = f_low + (f_high - f_low) * rand[i, -1] if f_low != f_high else f_low
        for j in range(n):
            y[i, j] = x[i, base, j] + f * (x[i, 1, j] - x[i, 2, j])
        if pull > 0:  # part of the way to the third mate
            share = pull * rand[i, -1 - (f_low != f_high)]
            for j in range(n):
                y[i, j] += share * (x[i, 3, j] - x[i, base, j])
        if cr_low < 1:
            cr = cr_low + (cr_high - cr_low) * rand[i, n + forced] if cr_low != cr_high else cr_low
            sure = int(n * rand[i, n]) if forced else -1
            for j in range(n):
                moved, kept = y[i, j], x[i, 0, j]
                y[i, j] = moved if (rand[i, j] < cr) | (j == sure) else kept


def de_crossover(
    x: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    context: Context,
    *,
    f: ArrayLike,
    cr: ArrayLike,
    base: ArrayLike | None = None,
    forced: bool = False,
) -> Floats:
    """`base + f * (first - second)` in each variable with chance `cr`, or else `x`; unrepaired.

    This is for your own variations, which may have an F and a CR for each child. `DE` and
    `Differential` do the same in `Differential.cross`.

    Args:
        x, first, second: the targets and their mates, each (k, n).
        context: for its random stream.
        f, cr: a number, a pair [low, high] to draw from, or a NumPy array with one for each child.
        base: the points (k, n) that move; by default `x`.
        forced: one variable of each child moves whatever `cr` is.
    """
    x, first, second, base = checked_points(context, x, first, second, x if base is None else base)
    trial = base + _for_each_child("f", f, len(x), context) * (first - second)
    rate = _for_each_child("cr", cr, len(x), context)
    if (rate >= 1).all():
        return trial
    moves = context.rng.random(x.shape) < rate
    if forced:
        moves[np.arange(len(x)), context.rng.integers(x.shape[1], size=len(x))] = True
    return np.where(moves, trial, x)


def _for_each_child(name: str, value: Any, count: int, context: Context) -> Floats:
    if isinstance(value, tuple | list) and len(value) == 2:
        value = context.rng.uniform(value[0], value[1], count)
    if np.shape(value) not in ((), (count,), (count, 1)):
        raise ComponentError(f"{name} has shape {np.shape(value)}, for {count} children")
    return np.asarray(value, np.float64).reshape(-1, 1)
