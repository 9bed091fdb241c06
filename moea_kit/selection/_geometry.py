"""AGE-MOEA's selection."""

from dataclasses import dataclass

import numpy as np

from .. import pareto
from .._core.settings import Configurable, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements

_LEAST_P, _MOST_P = 0.1, 20.0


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
        f = _scaled_to_front(pool.f, first)
        extremes = _extreme_points(f[first])
        f = f * _inverse_intercepts(f[first[extremes]])
        p = _curvature(f[first], extremes)

        proximity = np.maximum((np.abs(f) ** p).sum(axis=1) ** (1 / p), 1e-12)  # ||f||_p
        score = 1 / proximity  # the survival score, outside the first front
        score[first] = _survival_scores(_distances(f[first], p) / proximity[first], extremes)
        order = np.lexsort((-score, rank))
        fitness = order.argsort().astype(float)  # each row's place in that order
        return Replacements.from_survivors(order[: len(population)], data={"fitness": fitness})


def _scaled_to_front(f: Floats, first: Ints) -> Floats:
    """`f` with the `first` rows in [0, 1]. Where those agree, all rows' range is the unit."""
    translated: Floats = f - f[first].min(axis=0)
    of_front, of_all = translated[first].max(axis=0), np.ptp(translated, axis=0)
    fallback = np.where(of_all > 0, of_all, 1)
    return translated / np.where(of_front > 1e-9 * of_all, of_front, fallback)


def _extreme_points(front: Floats) -> Ints:
    """For each axis in turn, the nearest row that is not yet taken, while there is one."""
    off_axis = (front**2).sum(axis=1, keepdims=True) - front**2  # squared distances
    extremes: list[int] = []
    for axis in range(min(front.shape)):
        off_axis[extremes, axis] = np.inf
        extremes.append(int(off_axis[:, axis].argmin()))
    return np.array(extremes)


def _inverse_intercepts(points: Floats) -> Floats:
    """1 / a, where the plane through `points` cuts the axes at a > 0; if none does, all 1."""
    count, m = points.shape
    if count == m and abs(np.linalg.det(points)) > 1e-9:
        inverse = np.linalg.solve(points, np.ones(m))
        if (inverse > 1e-6).all():
            return np.asarray(inverse, np.float64)
    return np.ones(m)


def _curvature(front: Floats, extremes: Ints) -> float:
    """p = log m / (log m - log sum(C)), where C is the point nearest to the diagonal.

    If C is on the diagonal, then ||C||_p = 1. A front that gives no usable p counts as flat.
    """
    count, m = front.shape
    off_diagonal = (front**2).sum(axis=1) - front.sum(axis=1) ** 2 / m  # squared distances
    off_diagonal[extremes] = np.inf
    centre = front[off_diagonal.argmin()].mean()  # sum(C) / m
    if count == len(extremes) or not 0 < centre < 1:
        return 1.0
    p = float(np.log(m) / -np.log(centre))
    return min(p, _MOST_P) if p > _LEAST_P else 1.0


def _distances(front: Floats, p: float) -> Floats:
    """Between all pairs of rows, in the L_p norm."""
    total = np.zeros((len(front), len(front)))
    for column in front.T:
        total += np.abs(column[:, None] - column) ** p
    return total ** (1 / p)


def _survival_scores(distance: Floats, extremes: Ints) -> Floats:
    """Take the extremes, and then always the point with the most diversity / proximity.

    That value is its score. Diversity is the sum of the distances to the two nearest points that
    are taken, and `distance[i, j]` is already divided by the proximity of j.
    """
    score = np.full(len(distance), np.inf)
    far = np.finfo(float).max / 4  # finite, even when two are added
    nearest, second = np.full((2, len(distance)), far)
    for turn in range(len(distance)):
        if turn < len(extremes):
            row = extremes[turn]
        else:
            row = (nearest + second).argmax()
            score[row] = nearest[row] + second[row]
        second = np.minimum(second, np.maximum(nearest, distance[row]))
        nearest = np.minimum(nearest, distance[row])
        nearest[row] = -np.inf  # never to be taken again
    return score
