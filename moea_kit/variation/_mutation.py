"""Mutations. The polynomial one is lines 3-5 of OCEA's Algorithm 3."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.compile import inner, kernel
from .._core.errors import ComponentError
from .._core.settings import Configurable, NonNegative, documented
from .._core.values import Bools, Context, Floats, Ints
from ._repair import matrices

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
        (y,), lower, upper = matrices(context, x), context.lower, context.upper
        moved = y + self.sigma * (upper - lower) * context.rng.standard_normal(y.shape)
        moved = np.where(context.binary, lower + (upper - y), moved)
        return np.clip(np.where(context.rng.random(y.shape) < rate, moved, y), lower, upper)


@documented
@dataclass
class NoMutation:
    """Leaves children as they are."""

    def mutate(self, x: Floats, rate: float, context: Context) -> Floats:
        return x


def polynomial_mutation(
    x: ArrayLike, context: Context, *, rate: float | None = None, eta: float = 20.0
) -> Floats:
    """`x`, clipped, with each variable mutated with probability `rate`, by default 1/n.

    This is the bounded form (Deb, 2001). A larger `eta` takes smaller steps.
    """
    (rows,) = matrices(context, x)
    if not (rate is None or 0 <= rate <= 1) or not eta >= 0:
        raise ComponentError(f"expected a rate from 0 to 1 and an eta >= 0, not {rate} and {eta}")
    count = context.rng.binomial(rows.size, 1 / rows.shape[1] if rate is None else rate)
    draws = context.rng.random(2 * count)
    mutate(rows, context.lower, context.upper, context.binary, float(eta), draws)
    return rows


@kernel
def mutate(x: Floats, a: Floats, b: Floats, binary: Bools, eta: float, draws: Floats) -> None:
    for i in range(len(x)):
        for j in range(x.shape[1]):
            x[i, j] = min(max(x[i, j], a[j]), b[j])  # line 3
    count = len(draws) // 2
    places, taken = np.empty(count, np.int64), np.zeros(x.size, np.bool_)
    for k in range(count):  # Floyd's sample without replacement
        last = x.size - count + k
        place = int(draws[count + k] * (last + 1))
        places[k] = last if taken[place] else place
        taken[places[k]] = True
    _shift(x, places, a, b, binary, eta, draws)


@inner
def mutate_clones(
    x: Floats,
    members: Floats,
    parent: Ints,
    a: Floats,
    b: Floats,
    binary: Bools,
    eta: float,
    draws: Floats,
) -> None:
    places, count, n = np.empty(len(x), np.int64), 0, x.shape[1]
    for i in range(len(x)):
        same = True
        for j in range(n):
            same &= x[i, j] == members[parent[i], j]
        if same:
            j = int(draws[i] * n)
            r = draws[i] * n - j
            if x[i, j] == a[j] or x[i, j] == b[j]:  # on a bound, only one direction moves it
                r = (r + (x[i, j] == a[j])) / 2
            places[count], draws[count] = i * n + j, r
            count += 1
    _shift(x, places[:count], a, b, binary, eta, draws)


@inner
def _shift(
    x: Floats, places: Ints, a: Floats, b: Floats, binary: Bools, eta: float, draws: Floats
) -> None:
    """Lines 4-5, at the given flat indices. A flag has no small steps, so it is flipped."""
    room = np.empty(len(places))
    for k in range(len(places)):
        i, j = divmod(places[k], x.shape[1])
        room[k] = (b[j] - x[i, j] if draws[k] < 0.5 else x[i, j] - a[j]) / (b[j] - a[j])
    room = powers(room, eta + 1)
    for k in range(len(places)):
        i, j = divmod(places[k], x.shape[1])
        r, sign = min(draws[k], 1 - draws[k]), -1.0 if draws[k] < 0.5 else 1.0
        if binary[j]:
            x[i, j] = a[j] + (b[j] - x[i, j])
        elif a[j] < b[j]:
            delta = sign * (1 - (2 * r + (1 - 2 * r) * room[k]) ** (1 / (eta + 1)))
            x[i, j] = min(max(x[i, j] + delta * (b[j] - a[j]), a[j]), b[j])


@inner
def powers(bases: Floats, exponent: float) -> Floats:
    """`bases ** exponent`, by squaring `bases` if the exponent is a small whole number."""
    result, whole = np.empty(len(bases)), exponent <= 64 and exponent == int(exponent)
    for i in range(len(bases)):
        result[i] = 1.0 if whole else bases[i] ** exponent
    remaining = int(exponent) if whole else 0
    while remaining:
        for i in range(len(bases)):
            result[i] *= bases[i] if remaining & 1 else 1.0
            bases[i] = bases[i] * bases[i] if bases[i] > 1e-50 else 0.0  # subnormals are slow
        remaining >>= 1
    return result
