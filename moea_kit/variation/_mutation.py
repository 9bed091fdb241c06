"""Repair and polynomial mutation: lines 3-5 of OCEA's Algorithm 3."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core.compile import kernel
from .._core.errors import ComponentError, SettingError
from .._core.settings import Configurable, NonNegative, Probability
from .._core.values import Context, Floats, Ints, Population, Structure, ints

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

    mutation_rate: Annotated[Probability | str, "each variable's chance (p_m)"] = "1/n"
    mutation_eta: Annotated[NonNegative, "larger makes mutations smaller (eta_m)"] = 20.0
    mutate_clones: MutateClones = False

    def __post_init__(self) -> None:
        super().__post_init__()
        rate = self.mutation_rate
        if isinstance(rate, str) and not re.fullmatch(r"\d+(\.\d+)?/n", rate):
            raise SettingError(
                "mutation_rate", f"{rate!r} is neither a number from 0 to 1 nor a rate like '1/n'"
            )

    def _check(self, population: Population, structure: Structure, context: Context) -> None:
        if population.x.shape != (len(structure.home), len(context.lower)):
            raise ComponentError(
                f"the population {population.x.shape}, the structure ({len(structure.home)} rows) "
                f"and the context ({len(context.lower)} variables) must describe the same members"
            )

    def _mutate(self, x: Floats, population: Population, parent: Ints, context: Context) -> None:
        rate = self.mutation_rate
        if isinstance(rate, str):
            rate = min(float(rate.removesuffix("/n")) / x.shape[1], 1.0)
        _mutate_in_place(x, context, rate, self.mutation_eta)
        if self.mutate_clones:
            lower, upper, draws = context.lower, context.upper, context.rng.random(len(x))
            _mutate_clones(x, population.x, ints(parent), lower, upper, self.mutation_eta, draws)


def _mutate_in_place(x: Floats, context: Context, rate: float | None, eta: float) -> None:
    """Drawing how many variables mutate, and then which, saves a draw for every variable."""
    count = context.rng.binomial(x.size, 1 / x.shape[1] if rate is None else rate)
    _mutate(x, context.lower, context.upper, eta, context.rng.random(2 * count))


@kernel
def repair_halfway(x: Floats, members: Floats, parent: Ints, a: Floats, b: Floats) -> None:
    for i in range(len(x)):
        for j in range(x.shape[1]):
            bound = min(max(x[i, j], a[j]), b[j])
            x[i, j] = bound if bound == x[i, j] else bound + (members[parent[i], j] - bound) / 2


@kernel
def _mutate(x: Floats, a: Floats, b: Floats, eta: float, draws: Floats) -> None:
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
    _shift(x, places, a, b, eta, draws)


@kernel
def _mutate_clones(
    x: Floats, members: Floats, parent: Ints, a: Floats, b: Floats, eta: float, draws: Floats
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
    _shift(x, places[:count], a, b, eta, draws)


@kernel
def _shift(x: Floats, places: Ints, a: Floats, b: Floats, eta: float, draws: Floats) -> None:
    """Lines 4-5, at the given flat indices."""
    room = np.empty(len(places))
    for k in range(len(places)):
        i, j = divmod(places[k], x.shape[1])
        room[k] = (b[j] - x[i, j] if draws[k] < 0.5 else x[i, j] - a[j]) / (b[j] - a[j])
    room = powers(room, eta + 1)
    for k in range(len(places)):
        i, j = divmod(places[k], x.shape[1])
        r, sign = min(draws[k], 1 - draws[k]), -1.0 if draws[k] < 0.5 else 1.0
        if a[j] < b[j]:
            delta = sign * (1 - (2 * r + (1 - 2 * r) * room[k]) ** (1 / (eta + 1)))
            x[i, j] = min(max(x[i, j] + delta * (b[j] - a[j]), a[j]), b[j])


@kernel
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
