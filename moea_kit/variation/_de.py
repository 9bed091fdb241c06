"""OCEA's Algorithm 3: differential evolution (Price, Storn and Lampinen, 2005), then mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc, override

from .._core.compile import kernel
from .._core.contracts import check_members, checked_rows
from .._core.errors import ComponentError, SettingError
from .._core.settings import Configurable, NonNegative, Probability, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    ints,
    offspring_of,
    within,
)
from ._mating import Beta, Distinct, Elsewhere, Restricted, draws_needed, mate
from ._repair import matrices
from ._steps import CrossoverStep, MatingStep, Mutating, step

Multiple = Annotated[
    NonNegative | tuple[NonNegative, NonNegative],
    Doc("the multiple (F), or [low, high] to draw one for each child"),
]
Rate = Annotated[
    Probability | tuple[Probability, Probability],
    Doc("each variable's chance of moving (CR), or [low, high] to draw one for each child"),
]
Pull = Annotated[Probability, Doc("move up to this part of the way to a third mate as well")]
Base = Annotated[Literal["target", "random"], Doc("what the difference is added to")]
Forced = Annotated[bool, Doc("one variable moves whatever CR is")]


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
        return 3 + (self.pull > 0) + (self.base == "random")

    def cross(self, x: Floats, context: Context) -> Floats:
        if np.ndim(x) != 3 or np.shape(x)[1] != self.parents:
            raise ComponentError(f"expected parents (k, {self.parents}, n), not {np.shape(x)}")
        (stacked,) = matrices(context, np.reshape(x, (-1, np.shape(x)[2])))
        rows = np.arange(len(stacked)).reshape(-1, self.parents)
        rule = _rule(self)
        draws = context.rng.random(len(rows) * _draws_each(rule, stacked.shape[1]))
        y = np.empty((len(rows), stacked.shape[1]))
        _move(stacked, rows[:, 0].copy(), rows[:, 1:].copy(), rule, draws, y)
        return y


@documented
@dataclass(kw_only=True)
class DE(Mutating, Differential):
    """Moves each target by a multiple of the difference between two mates, then mutates it.

    The defaults are OCEA's (Sun, Zhang, Zhou and Zhang, 2016). With `pull = 1` this is
    DE/current-to-rand/1 (Price, 1999), which also draws a group together. `base = "random"` with
    `distinct` and `forced` is DE/rand/1/bin (Storn and Price, 1997).
    """

    beta: Beta = 0.6
    global_pool: Elsewhere = "one-per-group"
    distinct: Distinct = False
    mating: MatingStep = None
    crossover: CrossoverStep = None

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.mating, self.crossover = step("mating", self.mating), step("crossover", self.crossover)

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if self.mating is not None or self.crossover is not None:
            mating = self.mating or Restricted(self.beta, self.global_pool, self.distinct)
            return self._bred(
                mating, self.crossover or self, population, structure, targets, context
            )
        check_members(population, structure, context)
        x, targets, rule = population.x, ints(targets), _rule(self)
        mates = self.parents - 1
        for_mating = draws_needed(structure, targets.size, mates, self.global_pool)
        draws = context.rng.random(for_mating + targets.size * _draws_each(rule, x.shape[1]))
        trials, pool = np.empty((targets.size, x.shape[1])), np.empty(targets.size, np.int64)
        if targets.ndim != 1 or not _trials(
            x, *structure.packed, structure.home, targets, self.beta, mates, self.distinct, draws,
            for_mating, trials, pool, *rule,
        ):  # fmt: skip
            checked_rows(targets, len(x))
        return offspring_of(self._finished(trials, x, targets, context), targets, pool)  # lines 3-5


def de_crossover(
    x: ArrayLike, first: ArrayLike, second: ArrayLike, context: Context, *, f: ArrayLike,
    cr: ArrayLike, base: ArrayLike | None = None, forced: bool = False,
) -> Floats:  # fmt: skip
    """`base + f * (first - second)` in each variable with chance `cr`, or else `x`; unrepaired.

    Args:
        x, first, second: the targets and their mates, each (k, n).
        context: for its random stream.
        f, cr: a number, a pair [low, high] to draw from, or a NumPy array with one for each child.
        base: the points (k, n) that move; by default `x`.
        forced: one variable of each child moves whatever `cr` is.
    """
    x, first, second, base = matrices(context, x, first, second, x if base is None else base)
    trial = base + _for_each("f", f, len(x), context) * (first - second)
    rate = _for_each("cr", cr, len(x), context)
    if (rate >= 1).all():
        return trial
    moves = context.rng.random(x.shape) < rate
    if forced:
        moves[np.arange(len(x)), context.rng.integers(x.shape[1], size=len(x))] = True
    return np.where(moves, trial, x)


def _for_each(name: str, value: Any, count: int, context: Context) -> Floats:
    if isinstance(value, tuple | list) and len(value) == 2:
        value = context.rng.uniform(value[0], value[1], count)
    if np.shape(value) not in ((), (count,), (count, 1)):
        raise ComponentError(f"{name} has shape {np.shape(value)}, for {count} children")
    return np.asarray(value, np.float64).reshape(-1, 1)


Rule = tuple[float, float, float, float, float, bool, bool]


def _rule(de: Differential) -> Rule:
    """The settings, for a kernel: F's range, CR's range, pull, a random base, a forced variable."""
    f, cr = de.f, de.cr
    f_low, f_high = f if isinstance(f, (tuple, list)) else (f, f)
    cr_low, cr_high = cr if isinstance(cr, (tuple, list)) else (cr, cr)
    return f_low, f_high, cr_low, cr_high, de.pull, de.base == "random", de.forced


def _draws_each(rule: Rule, n: int) -> int:
    """Whichever are needed of: one for each variable, the forced one, CR, the pull and F."""
    f_low, f_high, cr_low, cr_high, pull, _, forced = rule
    return n * (cr_low < 1) + forced + (cr_low != cr_high) + (pull > 0) + (f_low != f_high)


@kernel
def _trials(
    x: Floats, members: Ints, starts: Ints, home: Ints, targets: Ints, beta: float, each: int,
    distinct: bool, draws: Floats, for_mating: int, y: Floats, pool: Ints, *rule: Any,
) -> bool:  # fmt: skip
    """Lines 1-2 in one call, into `y` and `pool`. False if a target is not a row."""
    if not within(targets, 0, len(x)):
        return False
    mates = mate(members, starts, home, targets, beta, each, distinct, draws[:for_mating], pool)
    _move(x, targets, mates, rule, draws[for_mating:], y)
    return True


@kernel
def _move(x: Floats, targets: Ints, mates: Ints, rule: Rule, draws: Floats, y: Floats) -> None:
    f_low, f_high, cr_low, cr_high, pull, random_base, forced = rule
    n, each = x.shape[1], len(draws) // max(len(targets), 1)
    for i in range(len(targets)):
        f, share, cr, sure, unused = f_low, 0.0, cr_low, -1, (i + 1) * each - 1
        if f_low != f_high:
            f, unused = f_low + (f_high - f_low) * draws[unused], unused - 1
        if pull > 0:
            share, unused = pull * draws[unused], unused - 1
        if cr_low != cr_high:
            cr, unused = cr_low + (cr_high - cr_low) * draws[unused], unused - 1
        if forced:
            sure = int(draws[unused] * n)
        target, first, second = targets[i], mates[i, 0], mates[i, 1]
        base = mates[i, -1] if random_base else target
        for j in range(n):
            y[i, j] = x[base, j] + f * (x[first, j] - x[second, j])
        for j in range(n if pull > 0 else 0):
            y[i, j] += share * (x[mates[i, 2], j] - x[base, j])
        for j in range(n if cr_low < 1 else 0):
            y[i, j] = y[i, j] if draws[i * each + j] < cr or j == sure else x[target, j]
