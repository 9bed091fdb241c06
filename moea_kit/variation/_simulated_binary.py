"""Simulated binary crossover (Deb and Agrawal, 1995), in the bounded form of Deb (2001)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.arguments import checked_parents, checked_points
from .._core.compile import kernel_helper, nonallocating_kernel
from .._core.settings import Configurable, NonNegative, Probability, documented
from .._core.values import Bools, Context, Floats, Ints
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
        """One child for each row. Rows (a, b), (b, a), (c, d), (d, c)... get pairs of siblings."""
        x = checked_parents(x, 2, context)
        is_paired = len(x) > 1 and x[1::2].tobytes() == x[:-1:2, ::-1].tobytes()
        return _children(x, 2 if is_paired else 1, self.eta, self.probability, context)


def sbx_crossover(
    first: ArrayLike,
    second: ArrayLike,
    context: Context,
    *,
    eta: float = 15.0,
    probability: float = 0.9,
) -> tuple[Floats, Floats]:
    """Two children for each pair of rows. A crossed pair recombines half of its variables."""
    first, second = checked_points(context, first, second)
    x = np.stack([first, second, second, first], axis=1).reshape(-1, 2, context.lower.size)
    y = _children(x, 2, eta, probability, context)
    return y[0::2], y[1::2]


def _children(x: Floats, siblings: int, eta: float, p_c: float, context: Context) -> Floats:
    """A child for each row of `x` (k, 2, n). So many `siblings` in a row come from one crossing."""
    count, _, n = x.shape
    y, crossed = x[:, 0].copy(), np.empty(n, np.int64)
    rand = context.rng.random((-(-count // siblings), 2 * n + 1))
    a, b = context.lower, context.upper
    _cross(y, x, siblings, a, b, context.binary, float(eta), float(p_c), rand, crossed)
    return y


@nonallocating_kernel
def _cross(
    y: Floats,
    x: Floats,
    siblings: int,
    a: Floats,
    b: Floats,
    binary: Bools,
    eta: float,
    p_c: float,
    rand: Floats,
    crossed: Ints,
) -> None:
    """Each child `y` begins as its first parent. A pair's last draw decides whether it is crossed.

    Variable j has two draws. By draw j the first child gets c1 (with chance 1/4), gets c2 (1/4) or
    keeps its value (1/2). Draw n + j is Deb's u.
    """
    n = y.shape[1]
    for pair in range(len(rand)):
        first, count = siblings * pair, 0
        for j in range(n if rand[pair, -1] < p_c else 0):  # a list is quicker than a random branch
            crossed[count] = j
            count += rand[pair, j] < 0.5
        for k in range(count):
            j = crossed[k]
            one, other = x[first, 0, j], x[first, 1, j]
            x1, x2 = min(one, other), max(one, other)
            if binary[j]:  # a flag has no spread, so it changes sides, as in uniform crossover
                one, other = other, one
            elif x2 - x1 > _CLOSE * (b[j] - a[j]):
                u, middle = rand[pair, n + j], x1 + (x2 - x1) / 2
                c1 = middle - _beta_q(u, x2 - x1, x1 - a[j], eta) * ((x2 - x1) / 2)
                c2 = middle + _beta_q(u, x2 - x1, b[j] - x2, eta) * ((x2 - x1) / 2)
                c1, c2 = max(c1, a[j]), min(c2, b[j])
                one, other = (c1, c2) if rand[pair, j] < 0.25 else (c2, c1)
            y[first, j] = one
            if siblings == 2 and first + 1 < len(y):
                y[first + 1, j] = other


@kernel_helper
def _beta_q(u: float, gap: float, room: float, eta: float) -> float:
    """The spread factor, for parents `gap` = x2 - x1 apart with `room` up to the bound.

    Deb's beta is 1 + 2 room / gap.
    """
    alpha = 2 - power(gap / (gap + 2 * room), eta + 1)  # 2 - beta^-(eta + 1)
    base = min(u * alpha, 1.0) / min(2 - u * alpha, 1.0)  # u alpha up to 1, then 1 / (2 - u alpha)
    return float(np.exp(np.log(base) * (1 / (eta + 1))))  # the root, and quicker than a power
