"""MOEA/D's replacement (Li and Zhang, 2009)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np

from .._core.compile import kernel, scan
from .._core.settings import Configurable, Count
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, single_group
from ..pareto._ranking import best_rows
from ..pareto._weights import simplex_weights
from ._transform import REFITS, fit_powers

_SMALLEST_WEIGHT = 1e-4  # a weight of 0 would accept weakly dominated points


@dataclass
class Decomposition(Configurable):
    """Row i holds the best point for weight i's Tchebycheff function.

    A child replaces up to `max_replacements` members that it beats, drawn at random from the pool
    that it was mated in. "range" divides each objective by the population's extent, so that units
    do not matter. The "power" transform is our reconstruction of T-MOEA/D (Liu, Gu and Cheung,
    2010): objectives are scaled and bent so that the front lies near the unit simplex.
    """

    max_replacements: Annotated[Count, "the most members that one child may replace"] = 2
    transform: Annotated[Literal["none", "range", "power"], "done to the objectives first"] = (
        "range"
    )
    horizon: Annotated[Count, "the generations over which the transform's refits are spread"] = 300

    rows_follow_weights: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._weights = np.empty((0, 0))
        self._refits: list[int] = []
        self._scaled_at = -1

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        if self._weights.shape != population.f.shape:
            self._begin(population)
        if self._refits and context.generation >= self._refits[0]:
            self._refits = [due for due in self._refits if due > context.generation]
            self._refit(population)
        if self.transform == "range" and context.generation != self._scaled_at:
            self._scaled_at = context.generation
            width = population.f.max(axis=0) - self._ideal[:-1]
            self._shape[0] = np.where(width > 0, width, self._shape[0])
        structure = offspring.structure or single_group(len(population))
        draws = context.rng.random((len(offspring), min(self.max_replacements, len(population))))
        slot, child = _replace(
            population.f, population.violation, offspring.f, offspring.violation, offspring.pool,
            structure._members, structure._starts, self._weights, self._ideal, self._shape, draws,
        )  # fmt: skip
        return Replacements(slot, child)

    def _begin(self, population: Population) -> None:
        size, m = population.f.shape
        self._weights = np.maximum(simplex_weights(size, m), _SMALLEST_WEIGHT)
        least = population.violation.min()
        best = population.f[population.violation == least].min(axis=0)
        self._ideal = np.append(best, least)  # of the least violating points seen
        self._shape = np.ones((2, m))  # each objective's width and exponent
        if self.transform == "power":
            self._refits = [round(share * self.horizon) for share in REFITS]
            # Dividing by weight w puts its optimum on the ray through w, so even weights give
            # even points on the simplex. Reversed, two-objective rows keep their meaning.
            self._weights = 1 / self._weights

    def _refit(self, population: Population) -> None:
        front = population.f[best_rows(population.f, population.violation)] - self._ideal[:-1]
        width = front.max(axis=0)
        if len(front) > len(width) and (width > 0).all():
            self._shape = np.array([width, fit_powers(np.maximum(front / width, 0))])


@kernel
def _replace(
    member_f: Floats, member_violation: Floats, f: Floats, violation: Floats, pools: Ints,
    members: Ints, starts: Ints, weights: Floats, ideal: Floats, shape: Floats, draws: Floats,
) -> tuple[Ints, Ints]:  # fmt: skip
    size, m = member_f.shape
    slots, children = np.empty(draws.size, np.int64), np.empty(draws.size, np.int64)
    holder = np.full(size, -1)  # the child that has taken each row
    value = np.full(size, -np.inf)  # each row's Tchebycheff value; -inf until it is needed
    beaten, own, other = np.empty(size + len(members), np.int64), np.empty(m), np.empty(m)
    total = 0
    for child in range(len(f)):
        if _improve_ideal(ideal, f[child], violation[child]):
            for row in range(size):
                value[row] = -np.inf
        _bend(f[child], ideal, shape, own)
        pool, count = pools[child], 0
        for i in range(size if pool < 0 else starts[pool + 1] - starts[pool]):
            row = i if pool < 0 else members[starts[pool] + i]
            taken = holder[row]
            rival = member_violation[row] if taken < 0 else violation[taken]
            wins = violation[child] < rival
            if violation[child] == rival:
                if value[row] == -np.inf:
                    _bend(member_f[row] if taken < 0 else f[taken], ideal, shape, other)
                    value[row] = _tchebycheff(other, weights, row)
                wins = _tchebycheff(own, weights, row) <= value[row]
            beaten[count] = row
            count += wins
        # Drawing from the beaten equals visiting the pool in random order.
        for k in range(min(count, draws.shape[1])):
            pick = int(draws[child, k] * (count - k))
            row, beaten[pick] = beaten[pick], beaten[count - k - 1]
            holder[row], value[row] = child, -np.inf
            slots[total], children[total] = row, child
            total += 1
    return slots[:total], children[:total]


@scan
def _improve_ideal(ideal: Floats, f: Floats, violation: float) -> bool:
    if violation > ideal[-1]:
        return False
    changed = False
    for j in range(len(f)):
        if f[j] < ideal[j] or violation < ideal[-1]:
            ideal[j], changed = f[j], True
    ideal[-1] = violation
    return changed


@scan
def _bend(f: Floats, ideal: Floats, shape: Floats, out: Floats) -> None:
    for j in range(len(f)):
        out[j] = (f[j] - ideal[j]) / shape[0, j]
        if shape[1, j] != 1 and out[j] > 0:
            out[j] = out[j] ** shape[1, j]


@scan
def _tchebycheff(point: Floats, weights: Floats, row: int) -> float:
    worst = -np.inf
    for j in range(len(point)):
        worst = max(worst, point[j] * weights[row, j])
    return worst
