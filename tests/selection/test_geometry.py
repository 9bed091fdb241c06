"""AGE-MOEA, against Panichella (2019)."""

import numpy as np
import pytest

from moea_kit.selection import Geometry

import plain
from contests import contest, kept, streams


def off_line(point, direction):
    return np.linalg.norm(point - point @ direction / (direction @ direction) * direction)


def normalised(f, first):
    """All of `f` between the first front's ideal point and intercepts, and its extreme rows."""
    m, ideal = f.shape[1], f[first].min(axis=0)
    widths = zip(np.ptp(f[first], axis=0), np.ptp(f, axis=0), strict=True)
    f = (f - ideal) / [of_front or of_all or 1 for of_front, of_all in widths]
    extremes = []
    for axis in np.eye(m)[: len(first)]:
        others = [row for row in first if row not in extremes]
        extremes.append(min(others, key=lambda row: off_line(f[row], axis)))
    if np.linalg.matrix_rank(f[extremes]) == m:
        plane = np.linalg.solve(f[extremes], np.ones(m))
        if plane.min() > 1e-6:
            return f * plane, extremes
    return f, extremes


def curvature(inner):
    """From the first front without its extremes. It is 1 where the formula has no use."""
    if not len(inner):
        return 1
    m = inner.shape[1]
    centre = min(inner, key=lambda point: off_line(point, np.ones(m)))
    if not 0 < centre.sum() < m:
        return 1
    p = np.log(m) / (np.log(m) - np.log(centre.sum()))
    return min(p, 20) if p > 0.1 else 1


def age_moea(f, violation, p=None):
    """All rows, best first: by front, and then by survival score."""
    rank = plain.ranks(f, violation)
    first = np.flatnonzero(rank == 0).tolist()
    f, taken = normalised(f, first)
    left = [row for row in first if row not in taken]
    p = p or curvature(f[left])

    def norm(vector):
        return (abs(vector) ** p).sum() ** (1 / p)

    def value(row):
        diversity = sum(sorted(norm(f[row] - f[other]) for other in taken)[:2])
        return diversity / norm(f[row])

    score = {row: 1 / norm(f[row]) for row in np.flatnonzero(rank > 0)}
    score |= dict.fromkeys(taken, np.inf)
    while left:
        row = max(left, key=value)
        score[row] = value(row)
        left.remove(row)
        taken.append(row)
    return sorted(range(len(f)), key=lambda row: (rank[row], -score[row]))


def by_fitness(step):
    return [step.rows[i] for i in step.chosen.data["fitness"].argsort()]


@streams()
def test_survivors_and_their_order_follow_the_paper(stream):
    for step in stream.steps(Geometry(), size=12, children=6, generations=range(5)):
        assert by_fitness(step) == age_moea(step.f, step.violation)[:12]
        assert sorted(step.chosen.data["fitness"]) == list(range(12))


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize(
    ("p", "used"), [(0.09, 1), (0.15, 0.15), (0.5, 0.5), (1, 1), (2, 2), (3, 3), (30, 20)]
)
def test_a_sphere_is_spaced_in_its_own_norm_within_limits(m, p, used):
    rng = np.random.default_rng(m)
    simplex = np.vstack([np.eye(m), np.full(m, 1 / m), rng.dirichlet(np.full(m, 3), 20)])
    f = simplex ** (1 / p)
    assert by_fitness(contest(Geometry(), f, len(f))) == age_moea(f, np.zeros(len(f)), used)


@pytest.mark.parametrize("p", [0.5, 1, 2, 3])
def test_one_of_three_crowded_points_leaves(p):
    t = np.append(np.linspace(0, 1, 9), [0.5001, 0.4999])
    assert not kept(Geometry(), np.column_stack([t, 1 - t]) ** (1 / p), 10) >= {4, 9, 10}


@pytest.mark.parametrize(
    "front",
    [
        [[0, 0, 0]],
        [[0, 1, 0], [1, 0, 0]],
        [[0, 1, 0], [1, 0, 0], [0.3, 0.4, 0], [0.1, 0.8, 0], [0.7, 0.2, 0]],
        [[0, 0, 1], [1, 1, 0], [0.3, 0.3, 0.6], [0.8, 0.8, 0.1], [0.55, 0.55, 0.5]],
        [[1, 0, 0.3], [0, 1, 0.2], [0.3, 0.4, 0], [0.9, 0.1, 0.1], [0.2, 0.9, 0.15]],
    ],
    ids=["a point", "two points", "flat", "a curve", "a negative intercept"],
)
def test_a_front_without_intercepts_is_scaled_by_its_extent(front):
    behind = 1 + np.random.default_rng(0).dirichlet(np.ones(3), 12) * [1, 5, 25]
    f = np.vstack([front, behind]) * [3, 0.1, 7] - 2
    assert by_fitness(contest(Geometry(), f, len(f))) == age_moea(f, np.zeros(len(f)))


def test_a_constant_objective_does_no_harm():
    f = np.column_stack([np.random.default_rng(0).random((16, 2)), np.full(16, 3)])
    assert by_fitness(contest(Geometry(), f, 16)) == age_moea(f, np.zeros(16))
