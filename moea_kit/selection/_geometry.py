"""AGE-MOEA's selection."""

from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.settings import Configurable, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements


@documented
@dataclass
class Geometry(Configurable):
    """Keeps the best fronts, spaced in the L_p norm whose unit sphere the first front resembles.

    It leaves `fitness` for mating. AGE-MOEA: Panichella (2019), Genetic and Evolutionary
    Computation Conference.
    """

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        rank = pareto.ranks(pool.f, pool.violation)
        first = np.flatnonzero(rank == 0)
        f, extremes = _normalised(pool.f, first)
        p = _curvature(f[first], extremes)
        length = np.maximum((np.abs(f) ** p).sum(axis=1) ** (1 / p), 1e-12)
        score = 1 / length
        distance = np.zeros((len(first), len(first)))
        for column in f[first].T:
            distance += np.abs(column[:, None] - column) ** p
        score[first] = _survival_scores(distance ** (1 / p) / length[first], extremes)
        order = np.lexsort((-score, rank))
        fitness = {"fitness": order.argsort().astype(float)}
        return Replacements.from_survivors(order[: len(population)], data=fitness)


def _normalised(f: Floats, first: Ints) -> tuple[Floats, Ints]:
    """`f` from the first front's ideal point to its intercepts, and the front's extreme points."""
    f = f - f[first].min(axis=0)
    extent, whole = f[first].max(axis=0), np.ptp(f, axis=0)
    f = f / np.where(extent > 1e-9 * whole, extent, np.where(whole > 0, whole, 1))
    front, m = f[first], f.shape[1]
    off_axis = (front**2).sum(axis=1, keepdims=True) - front**2
    extremes: list[int] = []
    for j in range(min(m, len(front))):
        off_axis[extremes, j] = np.inf
        extremes.append(int(off_axis[:, j].argmin()))
    if len(extremes) == m and abs(np.linalg.det(front[extremes])) > 1e-9:
        plane = np.linalg.solve(front[extremes], np.ones(m))
        f = f * plane if (plane > 1e-6).all() else f
    return f, np.array(extremes)


def _curvature(front: Floats, extremes: Ints) -> float:
    """The p that puts the front's most central point on the unit sphere."""
    m = front.shape[1]
    off_diagonal = (front**2).sum(axis=1) - front.sum(axis=1) ** 2 / m
    off_diagonal[extremes] = np.inf
    centre = front[off_diagonal.argmin()].mean()
    p = np.log(m) / -np.log(centre) if 0 < centre < 1 and len(front) > m else 1.0
    return float(min(p, 20.0) if p > 0.1 else 1.0)


def _survival_scores(distance: Floats, extremes: Ints) -> Floats:
    """Take next the point that is farthest from the two nearest taken; that sum is its score."""
    score = np.full(len(distance), np.inf)
    nearest, second = np.full((2, len(distance)), np.finfo(float).max / 4)
    for turn in range(len(distance)):
        if turn < len(extremes):
            row = extremes[turn]
        else:
            row = (nearest + second).argmax()
            score[row] = nearest[row] + second[row]
        second = np.minimum(second, np.maximum(nearest, distance[row]))
        nearest = np.minimum(nearest, distance[row])
        nearest[row] = -np.inf
    return score
