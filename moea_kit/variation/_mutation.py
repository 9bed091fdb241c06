"""Mutations. The polynomial one is lines 4 and 5 of OCEA's Algorithm 3."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.arguments import checked_copy
from .._core.compile import kernel_helper, nonallocating_kernel
from .._core.errors import ComponentError
from .._core.settings import Configurable, NonNegative, documented
from .._core.values import Bools, Context, Floats, Ints
from ._powers import power
from ._repair import clipped_copy

MutationEta = Annotated[NonNegative, Doc("larger makes polynomial mutations smaller (eta_m)")]


@documented
@dataclass
class Polynomial(Configurable):
    """Polynomial mutation, in its bounded form (Deb, 2001). A flag is flipped."""

    eta: MutationEta = 20.0

    def mutate(self, x: Floats, rate: float, context: Context) -> Floats:
        return polynomial_mutation(x, context, rate=rate, eta=self.eta)


@documented
@dataclass
class Gaussian(Configurable):
    """Adds normal noise (Rechenberg, 1973). A flag is flipped."""

    sigma: Annotated[NonNegative, Doc("the deviation, as a part of the variable's range")] = 0.1

    def mutate(self, x: Floats, rate: float, context: Context) -> Floats:
        y, lower, upper = checked_copy(x, context), context.lower, context.upper
        moved = y + self.sigma * (upper - lower) * context.rng.standard_normal(y.shape)
        moved = np.where(context.binary, lower + (upper - y), moved)
        return np.clip(np.where(context.rng.random(y.shape) < rate, moved, y), lower, upper)


@documented
@dataclass
class NoMutation:
    """Leaves children as they are."""

    habits: ClassVar = ("no-change",)

    def mutate(self, x: Floats, rate: float, context: Context) -> Floats:
        return x


def polynomial_mutation(
    x: ArrayLike, context: Context, *, rate: float | None = None, eta: float = 20.0
) -> Floats:
    """`x`, clipped, with each variable mutated with probability `rate`, by default 1/n.

    This is the bounded form (Deb, 2001). A larger `eta` takes smaller steps.
    """
    y, a, b = clipped_copy(x, context), context.lower, context.upper
    if rate is None:
        rate = 1 / len(a)
    if not (0 <= rate <= 1 and eta >= 0):
        raise ComponentError(f"expected a rate from 0 to 1 and an eta >= 0, not {rate} and {eta}")
    # Drawing how many mutate, and then which, is the same as a draw for each, and far fewer draws.
    if count := context.rng.binomial(y.size, rate):
        rand, taken = context.rng.random(2 * count), np.zeros(y.size, np.bool_)
        _mutate_some(y, a, b, context.binary, float(eta), rand, taken)
    return y


def mutate_clones(y: Floats, x: Floats, parent: Ints, eta: float, context: Context) -> None:
    """Mutate one variable, in place, of each child that equals its parent, a row of `x`."""
    rand = context.rng.random(len(parent))
    _mutate_clones(y, x, parent, context.lower, context.upper, context.binary, eta, rand)


@kernel_helper
def _mutated(y: float, a: float, b: float, binary: bool, eta: float, r: float) -> float:
    """Lines 4 and 5, for one value in [a, b] and a uniform number r."""
    if binary:  # a flag has no small steps, so it is flipped
        return a + (b - y)
    if a == b:
        return y
    if r < 0.5:
        delta = (2 * r + (1 - 2 * r) * power((b - y) / (b - a), eta + 1)) ** (1 / (eta + 1)) - 1
    else:
        delta = 1 - (2 - 2 * r + (2 * r - 1) * power((y - a) / (b - a), eta + 1)) ** (1 / (eta + 1))
    return float(min(max(y + delta * (b - a), a), b))


@nonallocating_kernel
def _mutate_some(
    y: Floats, a: Floats, b: Floats, binary: Bools, eta: float, rand: Floats, taken: Bools
) -> None:
    """The first half of `rand` are the r. The second picks distinct values, by Floyd's method."""
    count = len(rand) // 2
    for k in range(count):
        last = y.size - count + k
        place = int(rand[count + k] * (last + 1))
        if taken[place]:
            place = last
        taken[place] = True
        i, j = place // y.shape[1], place % y.shape[1]
        y[i, j] = _mutated(y[i, j], a[j], b[j], binary[j], eta, rand[k])


@nonallocating_kernel
def _mutate_clones(
    y: Floats,
    x: Floats,
    parent: Ints,
    a: Floats,
    b: Floats,
    binary: Bools,
    eta: float,
    rand: Floats,
) -> None:
    """The whole part of n * rand[i] picks child i's variable, and the fraction is its r."""
    n = y.shape[1]
    for i in range(len(y)):
        same = True
        for j in range(n):
            same &= y[i, j] == x[parent[i], j]
        if same:
            j = int(rand[i] * n)
            r = rand[i] * n - j
            if y[i, j] == a[j]:  # on a bound, only half of the values of r would move it
                r = (r + 1) / 2
            elif y[i, j] == b[j]:
                r = r / 2
            y[i, j] = _mutated(y[i, j], a[j], b[j], binary[j], eta, r)
