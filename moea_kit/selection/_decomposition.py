"""MOEA/D's replacement (Li and Zhang, 2009)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel, scan
from .._core.contracts import check_contest, comparable, refuse_contest
from .._core.errors import ComponentError, SettingError
from .._core.settings import Configurable, Count, NonNegative, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    replacements_of,
    single_group,
    within,
)
from ..pareto._ranking import best_rows
from ..pareto._weights import checked_weights, weights_for
from ._transform import REFITS, fit_powers

_SMALLEST_WEIGHT = 1e-4  # a weight of 0 would accept weakly dominated points

Scalariser = Literal["tchebycheff", "pbi", "weighted-sum"]
OwnWeights = Annotated[list[list[float]] | None, Doc("your own, one for each member")]
_TCHEBYCHEFF, _PBI, _WEIGHTED_SUM = range(3)
_SCALARISERS = {"tchebycheff": _TCHEBYCHEFF, "pbi": _PBI, "weighted-sum": _WEIGHTED_SUM}


@documented
@dataclass
class Decomposition(Configurable):
    """Row i holds the best point for weight i (MOEA/D; Zhang and Li, 2007; Li and Zhang, 2009).

    A child replaces up to `max_replacements` members that it beats, drawn at random from the pool
    that it was mated in. "range" divides each objective by the population's extent, so that units
    do not matter. The "power" transform is our reconstruction of T-MOEA/D (Liu, Gu and Cheung,
    2010): objectives are scaled and bent so that the front lies near the unit simplex.
    """

    max_replacements: Annotated[Count, Doc("the most members that one child may replace")] = 2
    transform: Annotated[Literal["none", "range", "power"], Doc("done to the objectives first")] = (
        "range"
    )
    horizon: Annotated[
        Count, Doc("the generations over which the transform's refits are spread")
    ] = 300
    scalariser: Annotated[Scalariser, Doc("how a weight scores a point")] = "tchebycheff"
    penalty: Annotated[NonNegative, Doc("PBI's price for straying from the ray (theta)")] = 5.0
    weights: OwnWeights = None

    rows_follow_weights: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._weights = np.empty((0, 0))
        self._pairs = np.empty((2, 0), np.int64)
        self._refits: list[int] = []
        self._scaled_at = -1
        self.row_weights = None if self.weights is None else checked_weights(self.weights)
        if self.transform == "power" and self.scalariser != "tchebycheff":
            raise SettingError("scalariser", "the transform 'power' is made for 'tchebycheff'")

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        f, child_f = population.f, offspring.f
        if f.shape != self._weights.shape or child_f.shape != (len(offspring.x), f.shape[1]):
            check_contest(population, offspring)
            self._begin(population)
        if self._refits and context.generation >= self._refits[0]:
            check_contest(population, offspring)
            self._refits = [due for due in self._refits if due > context.generation]
            self._refit(population)
        if self.transform == "range" and context.generation != self._scaled_at:
            check_contest(population, offspring)
            self._scaled_at = context.generation
            width = population.f.max(axis=0) - self._ideal[:-1]
            if not (width > 0).all():  # the members agree, so only the children can give a scale
                both = np.vstack([population.f, offspring.f, self._ideal[:-1]])
                width = np.where(width > 0, width, np.ptp(both, axis=0))
            self._shape[0] = np.where(width > 0, width, self._shape[0])
        size, structure = len(f), offspring.structure
        structure = single_group(size) if structure is None else structure
        if len(structure.home) != size:
            raise ComponentError(
                f"the children were mated among {len(structure.home)} rows, and the population "
                f"has {size}; with other members, give the children structure=None and pools of -1"
            )
        draws = context.rng.random((len(child_f), min(self.max_replacements, size)))
        if draws.size > self._pairs.shape[1]:
            self._pairs = np.empty((2, draws.size), np.int64)
        count = _replace(
            f, population.violation, child_f, offspring.violation, offspring.pool,
            *structure.packed, self._weights, self._ideal, self._shape, draws,
            _SCALARISERS[self.scalariser], self.penalty, self._pairs,
        )  # fmt: skip
        if count < 0 or size != len(population.x):
            refuse_contest(population, offspring)
        return replacements_of(self._pairs, count)

    def _begin(self, population: Population) -> None:
        size, m = population.f.shape
        weights = weights_for(size, m, self.row_weights)
        if self.scalariser == "pbi":
            self._weights = weights / np.linalg.norm(weights, axis=1, keepdims=True)
        else:
            self._weights = np.maximum(weights, _SMALLEST_WEIGHT * weights.sum(1)[:, None].round(9))
        self._scaled_at = -1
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
    scalariser: int, penalty: float, pairs: Ints,
) -> int:  # fmt: skip
    """List slots and children in `pairs`, and return how many, or -1 for unfit arguments."""
    fits = len(pools) == len(f) and within(pools, -1, len(starts) - 1)
    if not (fits and comparable(member_f, member_violation, f, violation)):
        return -1
    size, m = member_f.shape
    holder = np.full(size, -1)  # the child that has taken each row
    value = np.full(size, -np.inf)  # each row's score; -inf until it is needed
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
                    value[row] = _score(other, weights, row, scalariser, penalty)
                wins = _score(own, weights, row, scalariser, penalty) <= value[row]
            beaten[count] = row
            count += wins
        # Drawing from the beaten equals visiting the pool in random order.
        for k in range(min(count, draws.shape[1])):
            pick = int(draws[child, k] * (count - k))
            row, beaten[pick] = beaten[pick], beaten[count - k - 1]
            holder[row], value[row] = child, -np.inf
            pairs[0, total], pairs[1, total] = row, child
            total += 1
    return total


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
def _score(point: Floats, weights: Floats, row: int, scalariser: int, penalty: float) -> float:
    """The three functions of Zhang and Li (2007), from the ideal point. PBI's weights are unit."""
    worst, along, astray = -np.inf, 0.0, 0.0
    for j in range(len(point)):
        worst = max(worst, point[j] * weights[row, j])
        along += point[j] * weights[row, j]
    if scalariser != _PBI:
        return worst if scalariser == _TCHEBYCHEFF else along
    for j in range(len(point)):
        astray += (point[j] - along * weights[row, j]) ** 2
    return float(along + penalty * np.sqrt(astray))
