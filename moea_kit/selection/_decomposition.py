"""MOEA/D's replacement (Li and Zhang, 2009)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_selection
from .._core.compile import kernel
from .._core.errors import ComponentError, SettingError
from .._core.schedule import horizon_of
from .._core.settings import Configurable, Count, NonNegative, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    floats,
    replacements_of,
    single_group,
    within,
)
from ..pareto._ranking import best_rows
from ..pareto._scalarisers import without_zeros
from ..pareto._weights import checked_weights, weights_for
from ._scalarising import SCALARISERS, Scalariser, lower_ideal, normalise, scalarised
from ._transform import REFITS, fit_powers

_NEAR_AN_EDGE = 0.1  # weights span the front if each objective has one of at most this
_STRETCHED = 1 / 3  # of the horizon

OwnWeights = Annotated[list[list[float]] | None, Doc("your own, one for each member")]


@documented
@dataclass
class Decomposition(Configurable):
    """Row i holds the best point for weight i (MOEA/D; Zhang and Li, 2007; Li and Zhang, 2009).

    A child replaces up to `max_replacements` members that it beats, drawn at random from the pool
    that it was mated in. "range" divides each objective by the population's extent, so that units
    do not matter. The "power" transform is our reconstruction of T-MOEA/D (Liu, Gu and Cheung,
    2010): objectives are scaled and bent so that the front lies near the unit simplex.

    Weights that aim at only a part of the front cannot show its extent. So under "range" they are
    stretched over all of it for the first third of `horizon`, and the extent is then kept.
    """

    max_replacements: Annotated[Count, Doc("the most members that one child may replace")] = 2
    transform: Annotated[Literal["none", "range", "power"], Doc("done to the objectives first")] = (
        "range"
    )
    horizon: Annotated[
        Count | None, Doc("the generations that the transform plans for, if not the budget")
    ] = None
    scalariser: Annotated[Scalariser, Doc("how a weight scores a point")] = "tchebycheff"
    penalty: Annotated[NonNegative, Doc("PBI's price for straying from the ray (theta)")] = 5.0
    weights: OwnWeights = None

    rows_follow_weights: ClassVar[bool] = True

    @classmethod
    def unused_settings(cls, settings: Mapping[str, Any]) -> dict[str, str]:
        """The settings that have no effect, each with the setting that makes it so."""
        unused = {}
        if settings["scalariser"] != "pbi":
            unused["penalty"] = "scalariser"
        if settings["transform"] == "none" or (
            settings["transform"] == "range" and settings["weights"] is None
        ):
            unused["horizon"] = "transform"
        return unused

    @property
    def needs_progress(self) -> bool:
        return self.horizon is None and (self.transform == "power" or self._stretched() is not None)

    @property
    def habits(self) -> tuple[str, ...]:
        return () if self.row_weights is None else ("drops-ends",)

    @property
    def has_preference(self) -> bool:
        """Whether the weights aim at only a part of the front."""
        if self.row_weights is None:
            return False
        weights = self.row_weights / np.sum(self.row_weights, axis=1, keepdims=True)
        return bool(weights.min(axis=0).max() > _NEAR_AN_EDGE)

    def result_warning(self) -> str | None:
        if not self._is_stretched:
            return None
        return (
            "this result is of the whole front, not of the part that the weights aim at: for the "
            "first third of its horizon, `decomposition` learns the front's extent. Run on, or "
            'give it a shorter `horizon`, or transform = "none"'
        )

    def __post_init__(self) -> None:
        super().__post_init__()
        self._weights = np.empty((0, 0))
        self._given: Floats | None = None  # the `row_weights` that `_weights` were made from
        self._is_partial = False  # they aim at only a part of the front
        self._is_stretched = False  # and for now, `_weights` aim at all of it
        self._refits: list[int] = []
        self._scaled_at = -1
        self.row_weights = None if self.weights is None else checked_weights(self.weights)
        if self.transform == "power" and self.scalariser != "tchebycheff":
            raise SettingError("scalariser", "the transform 'power' is made for 'tchebycheff'")

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        check_selection(population, offspring)
        size, children = len(population.violation), len(offspring.violation)
        if population.f.shape != self._weights.shape:
            self._begin(population, context)
        elif self.row_weights is not None and not np.array_equal(self.row_weights, self._given):  # type: ignore[arg-type]
            self._take_weights(population, context)
        if self._refits and context.generation >= self._refits[0]:
            self._refits = [due for due in self._refits if due > context.generation]
            self._refit_powers(population)
        if self.transform == "range" and context.generation != self._scaled_at:
            if self._is_partial:
                self._take_weights(population, context)
            if self._scaled_at < 0 or not self._is_partial or self._is_stretched:
                self._rescale(population, offspring)
            self._scaled_at = context.generation
        members, starts = _mating_groups(offspring, size)
        rand = context.rng.random((children, min(self.max_replacements, size)))
        pairs = np.empty((2, rand.size), np.int64)
        count = _replace(
            population.f,
            population.violation,
            offspring.f,
            offspring.violation,
            offspring.pool,
            members,
            starts,
            self._weights,
            self._ideal,
            self._transform,
            SCALARISERS[self.scalariser],
            self.penalty,
            rand,
            pairs,
        )
        return replacements_of(pairs, count, (size, children))

    def _begin(self, population: Population, context: Context) -> None:
        self._take_weights(population, context)
        self._scaled_at = -1
        least = population.violation.min()
        best = population.f[population.violation == least].min(axis=0)
        self._ideal = np.append(best, least)  # of the least violating points seen
        self._transform = np.ones((2, len(best)))  # each objective's width and exponent
        if self.transform == "power":
            self._refits = [round(share * horizon_of(self.horizon, context)) for share in REFITS]

    def _take_weights(self, population: Population, context: Context) -> None:
        self._given = None if self.row_weights is None else floats(self.row_weights)
        size, m = population.f.shape
        weights, stretched = weights_for(size, m, self._given), self._stretched()
        self._is_partial = stretched is not None
        is_early = context.generation < _STRETCHED * horizon_of(self.horizon, context)
        self._is_stretched = self._is_partial and is_early
        if stretched is not None and is_early:
            weights = stretched
        if self.scalariser == "pbi":
            self._weights = weights / np.linalg.norm(weights, axis=1, keepdims=True)
        else:
            self._weights = without_zeros(weights)
        if self.transform == "power":
            # Dividing by weight w puts its optimum on the ray through w, so even weights give
            # even points on the simplex. Reversed, two-objective rows keep their meaning.
            self._weights = 1 / self._weights

    def _stretched(self) -> Floats | None:
        """The weights, stretched to every edge of the simplex. None if there is no need."""
        if self.row_weights is None or self.transform != "range" or not self.has_preference:
            return None
        weights = self.row_weights / np.sum(self.row_weights, axis=1, keepdims=True)
        least = weights.min(axis=0)
        room = 1 - least.sum()
        size, m = weights.shape
        return (weights - least) / room if room > 1e-9 else weights_for(size, m, None)

    def _rescale(self, population: Population, offspring: Offspring) -> None:
        ideal = self._ideal[:-1]
        width = population.f.max(axis=0) - ideal
        if not (width > 0).all():  # the members agree, so only the children can give a scale
            everyone = np.vstack([population.f, offspring.f, ideal])
            width = np.where(width > 0, width, np.ptp(everyone, axis=0))
        self._transform[0] = np.where(width > 0, width, self._transform[0])

    def _refit_powers(self, population: Population) -> None:
        front = population.f[best_rows(population.f, population.violation)] - self._ideal[:-1]
        width = front.max(axis=0)
        if len(front) > len(width) and (width > 0).all():
            self._transform = np.array([width, fit_powers(np.maximum(front / width, 0))])


def _mating_groups(offspring: Offspring, size: int) -> tuple[Ints, Ints]:
    """The groups that the children's pools name, as `Structure.packed`, among `size` members."""
    structure = single_group(size) if offspring.structure is None else offspring.structure
    (members, starts), pool = structure.packed, offspring.pool
    if len(structure.home) != size:
        raise ComponentError(
            f"the children were mated among {len(structure.home)} rows, and the population "
            f"has {size}; with other members, give the children structure=None and pools of -1"
        )
    if len(pool) != len(offspring.violation) or not within(pool, -1, len(starts) - 1):
        raise ComponentError(f"the children's pools {pool} are not groups of their structure")
    return members, starts


@kernel
def _replace(
    f: Floats,
    violation: Floats,
    child_f: Floats,
    child_violation: Floats,
    pools: Ints,
    members: Ints,
    starts: Ints,
    weights: Floats,
    ideal: Floats,
    transform: Floats,
    scalariser: int,
    penalty: float,
    rand: Floats,
    pairs: Ints,
) -> int:
    """For each child, update the ideal point z, and then the solutions of its pool P.

    It writes the slots in `pairs[0]` and their children in `pairs[1]`, and returns how many.
    """
    size, m = f.shape
    holder = np.full(size, -1)  # the child that has taken each row
    g = np.full(size, -np.inf)  # each row's own scalarised value; -inf until it is needed
    beaten, y, x = np.empty(size + len(members), np.int64), np.empty(m), np.empty(m)
    total = 0
    for child in range(len(child_f)):
        if lower_ideal(ideal, child_f[child], child_violation[child]):
            for row in range(size):
                g[row] = -np.inf
        normalise(child_f[child], ideal, transform, y)
        pool, count = pools[child], 0
        for i in range(size if pool < 0 else starts[pool + 1] - starts[pool]):
            row = i if pool < 0 else members[starts[pool] + i]
            rival = holder[row]
            rival_violation = violation[row] if rival < 0 else child_violation[rival]
            wins = child_violation[child] < rival_violation
            if child_violation[child] == rival_violation:
                if g[row] == -np.inf:
                    normalise(f[row] if rival < 0 else child_f[rival], ideal, transform, x)
                    g[row] = scalarised(x, weights, row, scalariser, penalty)
                wins = scalarised(y, weights, row, scalariser, penalty) <= g[row]
            if wins:
                beaten[count] = row
                count += 1
        # Drawing n_r of the beaten equals visiting P in random order until n_r are replaced.
        for k in range(min(count, rand.shape[1])):
            pick = int(rand[child, k] * (count - k))
            row, beaten[pick] = beaten[pick], beaten[count - k - 1]
            holder[row], g[row] = child, -np.inf
            pairs[0, total], pairs[1, total] = row, child
            total += 1
    return total
