"""Repair and polynomial mutation: lines 3-5 of OCEA's Algorithm 3."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._compile import kernel, scan
from .._errors import ComponentError
from .._settings import Configurable, NonNegative, Probability
from .._values import Context, Floats, Ints, Population

MutateClones = Annotated[bool, "mutate one variable of a child that would equal its parent"]
Repair = Annotated[
    Literal["clip", "midpoint"], "onto the bound, or halfway between the bound and the parent"
]


def clip(x: ArrayLike, context: Context) -> Floats:
    """`x`, with each value beyond a bound moved onto it."""
    return np.minimum(np.maximum(np.asarray(x, np.float64), context.lower), context.upper)


def polynomial_mutation(
    x: ArrayLike, context: Context, *, rate: float | None = None, eta: float = 20.0
) -> Floats:
    """`x`, clipped, with each variable mutated with probability `rate`, by default 1/n.

    This is the bounded form (Deb, 2001). A larger `eta` takes smaller steps.
    """
    (rows,) = matrices(context, x)
    _mutate_in_place(rows, context, rate, float(eta))
    return rows


def matrices(context: Context, *arrays: ArrayLike) -> list[Floats]:
    """Writable copies, checked to be equally many points, since kernels check no index."""
    copies = [np.array(array, np.float64, order="C") for array in arrays]
    shapes = {copy.shape for copy in copies}
    if len(shapes) > 1 or copies[0].shape[1:] != context.lower.shape:
        raise ComponentError(f"expected arrays of one shape (k, {len(context.lower)}): {shapes}")
    return copies


@dataclass(kw_only=True)
class Mutating(Configurable):
    """The settings and last step of a variation that ends with polynomial mutation."""

    mutation_rate: Annotated[Probability | Literal["1/n"], "each variable's chance (p_m)"] = "1/n"
    mutation_eta: Annotated[NonNegative, "larger makes mutations smaller (eta_m)"] = 20.0
    mutate_clones: MutateClones = False

    def _mutate(self, x: Floats, population: Population, parent: Ints, context: Context) -> None:
        rate = None if isinstance(self.mutation_rate, str) else self.mutation_rate
        draws = _mutate_in_place(x, context, rate, self.mutation_eta)
        if self.mutate_clones:
            _mutate_clones(
                x, population.x, parent, context.lower, context.upper, self.mutation_eta, draws
            )


def _mutate_in_place(x: Floats, context: Context, rate: float | None, eta: float) -> Floats:
    draws = context.rng.random(x.shape)
    chance = 1 / x.shape[1] if rate is None else float(rate)
    _mutate(x, context.lower, context.upper, chance, eta, draws)
    return draws


@kernel
def repair_halfway(x: Floats, members: Floats, parent: Ints, a: Floats, b: Floats) -> None:
    for i in range(len(x)):
        for j in range(x.shape[1]):
            bound = min(max(x[i, j], a[j]), b[j])
            x[i, j] = bound if bound == x[i, j] else bound + (members[parent[i], j] - bound) / 2


@kernel
def _mutate(x: Floats, a: Floats, b: Floats, rate: float, eta: float, draws: Floats) -> None:
    """One draw serves twice: given that it is below `rate`, draw / rate is again uniform."""
    for i in range(len(x)):
        for j in range(x.shape[1]):
            x[i, j] = min(max(x[i, j], a[j]), b[j])  # line 3
        for j in range(x.shape[1]):
            if draws[i, j] < rate:
                x[i, j] = _shifted(x[i, j], a[j], b[j], eta, draws[i, j] / rate)


@kernel
def _mutate_clones(
    x: Floats, members: Floats, parent: Ints, a: Floats, b: Floats, eta: float, draws: Floats
) -> None:
    for i in range(len(x)):
        same = True
        for j in range(x.shape[1]):
            same &= x[i, j] == members[parent[i], j]
        if same:
            # The leading digits of a draw have been used, but its later ones are still uniform.
            j, r = divmod(draws[i, 0] * 2**20 % 1 * x.shape[1], 1)
            k = int(j)
            if x[i, k] == a[k] or x[i, k] == b[k]:  # on a bound, only one direction moves it
                r = (r + (x[i, k] == a[k])) / 2
            x[i, k] = _shifted(x[i, k], a[k], b[k], eta, r)


@scan
def _shifted(y: float, a: float, b: float, eta: float, r: float) -> float:
    """Lines 4-5."""
    if a == b:
        return y
    e = eta + 1
    if r < 0.5:
        delta = (2 * r + (1 - 2 * r) * power((b - y) / (b - a), e)) ** (1 / e) - 1
    else:
        delta = 1 - (2 - 2 * r + (2 * r - 1) * power((y - a) / (b - a), e)) ** (1 / e)
    return float(min(max(y + delta * (b - a), a), b))


@scan
def power(base: float, exponent: float) -> float:
    """`base ** exponent`, by squaring when the exponent is a small whole number, as is usual."""
    if exponent > 64 or exponent != int(exponent):
        return float(base**exponent)
    result, remaining = 1.0, int(exponent)
    while remaining:
        if remaining & 1:
            result *= base
        base *= base
        remaining >>= 1
    return result
