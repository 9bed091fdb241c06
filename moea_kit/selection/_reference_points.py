"""R-NSGA-II's selection."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.errors import ComponentError, SettingError
from .._core.settings import Configurable, NonNegative, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements


@documented
@dataclass
class ReferencePoints(Configurable):
    """Keeps the best fronts, and of the last the points that are nearest to the reference points.

    For tournaments it assigns `preference`, a point's place within its front, and `fitness`, which
    goes by the front first. R-NSGA-II: Deb and Sundar (2006), Genetic and Evolutionary Computation
    Conference, whose steps 1 to 3 replace NSGA-II's crowding distance.
    """

    points: Annotated[
        list[list[float]] | None, Doc("in your units and signs; by default, the ideal point")
    ] = None
    epsilon: Annotated[NonNegative, Doc("larger spreads the points wider")] = 0.001
    weights: Annotated[list[NonNegative] | None, Doc("each objective's, in the distance")] = None

    habits: ClassVar = ("drops-ends",)
    has_preference: ClassVar = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.points is not None and (
            len({len(point) for point in self.points}) != 1 or not np.isfinite(self.points).all()
        ):
            raise SettingError("points", "needs one or more equally long lists of finite numbers")
        if self.weights is not None and not any(self.weights):
            raise SettingError("weights", "needs a number above 0")

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        rank = pareto.ranks(pool.f, pool.violation)
        f, points = self._normalised(pool.f, pool.f[rank == 0], context)
        preference = np.zeros(len(pool))
        for front in (np.flatnonzero(rank == level) for level in np.unique(rank)):
            preference[front] = self._preference_distances(f[front], points)
        fitness = rank + preference / (preference.max() + 1)
        survivors = fitness.argsort(kind="stable")[: len(population)]
        data = {"fitness": fitness, "preference": preference}
        return Replacements.from_survivors(survivors, data=data)

    def _normalised(self, f: Floats, best: Floats, context: Context) -> tuple[Floats, Floats]:
        """The points and the reference points, so that the Euclidean distance between them is the
        paper's, sqrt(sum(w ((f - z) / (f_max - f_min))^2)). The extent is the first front's."""
        m = f.shape[1]
        points = best.min(axis=0)[None] if self.points is None else np.array(self.points, float)
        weights = np.ones(m) if self.weights is None else np.array(self.weights, float)
        if points.shape[1] != m or len(weights) != m:
            raise ComponentError(f"each reference point, and the weights, need {m} numbers")
        if self.points is not None:
            points = np.where(context.maximize, -points, points)
        extent = np.where(np.ptp(best, axis=0) > 0, np.ptp(best, axis=0), np.ptp(f, axis=0))
        factor = np.sqrt(weights / weights.mean()) / np.where(extent > 0, extent, np.inf)
        origin = best.min(axis=0)
        return (f - origin) * factor, (points - origin) * factor

    def _preference_distances(self, f: Floats, points: Floats) -> Ints:
        """The preference distance of each point of one front. Smaller is better."""
        distance = np.linalg.norm(f[:, None] - points, axis=2)
        place = distance.argsort(axis=0, kind="stable").argsort(axis=0)  # step 1
        preference: Ints = place.min(axis=1)  # step 2
        is_near = np.linalg.norm(f[:, None] - f, axis=2) <= self.epsilon
        is_cleared = np.zeros(len(f), np.bool_)
        for row in preference.argsort(kind="stable"):  # step 3: the best of each group is kept
            if not is_cleared[row]:
                is_cleared |= is_near[row]
                is_cleared[row] = False
        return np.where(is_cleared, preference + len(f), preference)
