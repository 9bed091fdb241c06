"""Simulated binary crossover (Deb and Agrawal, 1995), in the bounded form of Deb (2001)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.arguments import checked_parents, checked_points
from .._core.compile import inner, kernel
from .._core.settings import Configurable, NonNegative, Probability, documented
from .._core.values import Bools, Context, Floats
from ._powers import power

# Values nearer than this part of their range are not crossed, as is usual. Crossing them drives
# extreme points ever closer to a bound, where nothing can dominate them however poor they are.
_CLOSE = 1e-14


@documented
@dataclass(kw_only=True)
class SimulatedBinary(Configurable):
    """The crossover of `sbx`, for one child a pair (Deb and Agrawal, 1995, Complex Systems 9)."""

    eta: Annotated[NonNegative, Doc("larger keeps children nearer their parents (eta_c)")] = 15.0
    probability: Annotated[Probability, Doc("a pair's chance of being crossed (p_c)")] = 0.9

    parents: ClassVar[int] = 2

    def cross(self, x: Floats, context: Context) -> Floats:
        y = checked_parents(x, 2, context)
        cross_pairs(y, len(y), self.eta, self.probability, context)
        return y[::2]


def sbx_crossover(
    first: ArrayLike,
    second: ArrayLike,
    context: Context,
    *,
    eta: float = 15.0,
    probability: float = 0.9,
) -> tuple[Floats, Floats]:
    """Two children for each pair of rows. A crossed pair recombines half of its variables."""
    y = np.stack(checked_points(context, first, second), axis=1).reshape(-1, context.lower.size)
    cross_pairs(y, len(y), float(eta), float(probability), context)
    return y[0::2], y[1::2]


def cross_pairs(y: Floats, children: int, eta: float, probability: float, context: Context) -> None:
    """Turn each pair of parents, in rows 2i and 2i + 1, into its two children.

    Only the first `children` rows are wanted, so the last of an odd number has no sibling.
    """
    rows, n = y.shape
    rand = context.rng.random((rows // 2, n + 1))
    _cross(y, children, context.lower, context.upper, context.binary, eta, probability, rand)


@kernel
def _cross(
    y: Floats,
    children: int,
    a: Floats,
    b: Floats,
    binary: Bools,
    eta: float,
    probability: float,
    rand: Floats,
) -> None:
    """A pair's last draw says whether it is crossed, and each of the others is a variable's.

    A variable is crossed if its draw is below 1/2, and from 1/4 the first child takes the upper
    value. The draw's place within its quarter is the uniform number u.
    """
    n = y.shape[1]
    crossed = np.empty(n, np.int64)
    for pair in range(len(rand)):
        if rand[pair, n] >= probability:
            continue
        first, second, count = 2 * pair, 2 * pair + 1, 0
        for j in range(n):  # with no branch, which would be mispredicted half of the time
            crossed[count] = j
            count += 1 if rand[pair, j] < 0.5 else 0
        for k in range(count):
            j = crossed[k]
            x1, x2 = min(y[first, j], y[second, j]), max(y[first, j], y[second, j])
            if binary[j]:  # a flag has no spread, so it changes sides, as in uniform crossover
                y[first, j], y[second, j] = y[second, j], y[first, j]
            elif x2 - x1 > _CLOSE * (b[j] - a[j]):
                swap = 1 if rand[pair, j] >= 0.25 else 0
                u, half = 4 * rand[pair, j] - swap, (x2 - x1) / 2
                if first + swap < children:  # c1 is below the middle, so it can pass only a_j
                    c1 = x1 + half - _spread(u, x2 - x1, x1 - a[j], eta) * half
                    y[first + swap, j] = max(c1, a[j])
                if second - swap < children:
                    c2 = x1 + half + _spread(u, x2 - x1, b[j] - x2, eta) * half
                    y[second - swap, j] = min(c2, b[j])


@inner
def _spread(u: float, gap: float, room: float, eta: float) -> float:
    """The spread factor beta_q, for parents `gap` apart with `room` up to the bound.

    With beta = 1 + 2 room / gap and alpha = 2 - beta^-(eta + 1), it is the (eta + 1)-th root of
    u alpha if u <= 1 / alpha, and otherwise of 1 / (2 - u alpha).
    """
    alpha = 2 - power(gap / (gap + 2 * room), eta + 1)
    base = u * alpha if u * alpha <= 1 else 1 / (2 - u * alpha)
    return float(np.exp(np.log(base) / (eta + 1)))
