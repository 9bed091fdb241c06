"""NSGA-III, against Algorithms 1 to 4 of Deb and Jain (2014)."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import ReferenceDirections

import plain
from contests import contest, kept, streams


class Judge:
    """Says whether a step is one that the paper's random niching could have made."""

    def __init__(self, m):
        self.remembered = np.empty((0, m))  # the feasible extreme points, and the best so far

    def normalised(self, step, rows):
        first = plain.ranks(step.f, step.violation) == 0
        known = np.vstack([self.remembered, step.f[first]])
        ideal, width, extremes = plain.intercepts(step.f[rows], known, step.f[first])
        if step.violation.min() == 0:
            self.remembered = known[[*extremes, *known.argmin(axis=0)]]
        return (step.f - ideal) / width

    def check(self, step):
        sure, front = plain.split(step.f, step.violation, step.size)
        f = self.normalised(step, [*sure, *front])
        lines = mk.pareto.weights(step.size, f.shape[1])
        off_line = [np.linalg.norm(f - np.outer(f @ w, w) / (w @ w), axis=1) for w in lines]
        distance = np.min(off_line, axis=0)
        assert len(step.rows) == step.size
        assert set(sure) <= set(step.rows) <= {*sure, *front}

        rows = [*sure, *front]
        nearest = [np.flatnonzero(np.array(off_line)[:, i] < distance[i] + 1e-12) for i in rows]
        associations = (dict(zip(rows, lines, strict=True)) for lines in product(*nearest))
        assert any(could_fill(niche, distance, sure, step.rows) for niche in associations)


def could_fill(niche, distance, sure, survivors):
    """No niche was served while a less used one waited, and an empty one took its nearest."""
    before, after = Counter(niche[i] for i in sure), Counter(niche[i] for i in survivors)
    waiting = {niche[i] for i in niche if i not in survivors}
    for j in after - before:
        if any(after[k] < after[j] - 1 for k in waiting):
            return False
        nearest = min((i for i in niche if niche[i] == j), key=lambda i: distance[i])
        if before[j] == 0 and nearest not in survivors:
            return False
    return True


@streams(objectives=(2, 3, 4, 6))
def test_normalisation_association_and_niching_follow_the_paper(stream):
    judge = Judge(stream.m)
    for step in stream.steps(ReferenceDirections(), size=15, children=20, generations=range(8)):
        judge.check(step)


@pytest.mark.parametrize("m", [2, 3])
def test_the_ideal_and_extreme_points_outlive_their_members(m):
    rng, selection, judge = np.random.default_rng(m), ReferenceDirections(), Judge(m)
    for _ in range(12):
        f = rng.dirichlet(np.ones(m), 30) * rng.uniform(1, 2, m) + rng.uniform(0, 0.3, m)
        judge.check(contest(selection, f, 10))


@pytest.mark.parametrize("m", [2, 3])
def test_of_the_points_almost_on_an_axis_the_best_converged_is_extreme(m):
    rng = np.random.default_rng(m)
    for off_axis in (5e-4, 2.5e-3):
        near_axes = np.where(np.eye(m), 1, off_axis)
        f = np.vstack([np.diag(rng.uniform(1.2, 2, m)), near_axes, rng.dirichlet(np.ones(m), 40)])
        Judge(m).check(contest(ReferenceDirections(), f, 15))


@pytest.mark.parametrize(
    "front",
    [
        [[0, 0, 0]],
        [[0, 1, 0], [1, 0, 0]],
        [[0, 0, 1], [1, 1, 0]],
        [[1, 0, 0.3], [0, 1, 0.2], [0.3, 0.4, 0]],
    ],
    ids=["a point", "flat", "a line", "a negative intercept"],
)
def test_a_front_without_intercepts_is_scaled_by_its_extent(front):
    behind = 1 + np.random.default_rng(0).dirichlet(np.ones(3), 40) * [4, 5, 9]
    Judge(3).check(contest(ReferenceDirections(), np.vstack([front, behind]) * [3, 0.1, 7], 15))


def test_a_constant_objective_does_no_harm():
    t = np.random.default_rng(0).random(30)
    Judge(3).check(contest(ReferenceDirections(), np.column_stack([t, 1 - t, 0 * t + 4]), 10))


@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 1e3, 1e-3)])
def test_the_point_on_each_direction_is_kept(scale):
    off = np.random.default_rng(0).dirichlet(np.ones(3), 15)
    f = np.vstack([off, mk.pareto.weights(15, 3)]) * scale
    assert kept(ReferenceDirections(), f, 15) == set(range(15, 30))


def test_used_niches_are_drawn_evenly_and_so_are_their_points():
    """The first front takes the two ends. Three places are left, for three points at each end."""
    upper = np.array([[0.01, 1.3], [0.02, 1.2], [0.03, 1.1]])
    f = np.vstack([[[0, 1], [1, 0]], upper, upper[:, ::-1]])
    counts = Counter()
    for seed in range(600):
        counts.update(kept(ReferenceDirections(), f, 5, seed=seed))
    assert counts[0] == counts[1] == 600
    assert [counts[row] for row in range(2, 8)] == pytest.approx([300] * 6, abs=50)  # 4 sd


def test_one_selection_serves_other_sizes_and_objectives_in_turn():
    selection, rng = ReferenceDirections(), np.random.default_rng(0)
    for size, m in ((6, 2), (10, 3), (6, 2)):
        Judge(m).check(contest(selection, rng.dirichlet(np.ones(m), 30), size))
