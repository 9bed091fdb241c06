"""Adaptive IBEA, against Zitzler and Künzli (2004)."""

import moocore
import numpy as np
import pytest

from moea_kit.selection import Indicator

from contests import contest, kept, streams


def epsilon(a, b):
    return max(a - b)


def volume_difference(a, b):
    def volume(*points):
        return moocore.hypervolume(np.array(points), ref=np.full(len(a), 2.0))

    return volume(b) - volume(a) if (a <= b).all() else volume(a, b) - volume(a)


def ibea(f, violation, size, indicator, kappa):
    """The fitness of each survivor, summed afresh after every removal."""
    unit = (f - f.min(axis=0)) / np.ptp(f, axis=0)
    values = np.array([[indicator(a, b) for b in unit] for a in unit])
    c, alive = abs(values).max(), list(range(len(f)))

    def fitness(b):
        return sum(-np.exp(-values[a, b] / (c * kappa)) for a in alive if a != b)

    while len(alive) > size:
        alive.remove(min(alive, key=lambda b: (-violation[b], fitness(b))))
    return {row: fitness(row) for row in alive}


@streams()
@pytest.mark.parametrize(
    ("selection", "indicator", "kappa"),
    [(Indicator(), epsilon, 0.05), (Indicator("hypervolume", 0.2), volume_difference, 0.2)],
    ids=["epsilon", "hypervolume"],
)
def test_survivors_and_fitness_follow_the_paper(stream, selection, indicator, kappa):
    for step in stream.steps(selection, size=7, children=5, generations=range(4)):
        fitness = ibea(step.f, step.violation, step.size, indicator, kappa)
        assert set(step.rows) == set(fitness)
        lower_is_better = [-fitness[row] for row in step.rows]
        assert step.chosen.data["fitness"] == pytest.approx(lower_is_better, rel=1e-9, abs=1e-6)


def test_equal_points_each_count_one_against_the_others():
    step = contest(Indicator(), np.ones((6, 2)), 4)
    assert step.chosen.data["fitness"].tolist() == [3, 3, 3, 3]


def test_a_tiny_kappa_does_not_overflow():
    assert kept(Indicator(kappa=1e-6), [[0, 1], [2, 2], [1, 0]], 2) == {0, 2}


@pytest.mark.parametrize("kappa", [0.05, 0.01, 0.005])
def test_an_infeasible_point_that_dominated_the_rest_leaves_no_trace_in_their_fitness(kappa):
    f = np.vstack([[0, 0], 1 + np.random.default_rng(0).random((15, 2))])
    violation = np.array([1] + [0] * 15)
    step = contest(Indicator(kappa=kappa), f, 6, violation)
    fitness = ibea(f, violation, 6, epsilon, kappa)
    assert set(step.rows) == set(fitness)
    lower_is_better = [-fitness[row] for row in step.rows]
    assert step.chosen.data["fitness"] == pytest.approx(lower_is_better, rel=1e-6)
