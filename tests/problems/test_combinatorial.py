"""Against plain loops over each instance's own tables."""

import math
from itertools import pairwise

import numpy as np
import pytest

import moea_kit as mk

NAMES = ["knapsack", "tour", "assignment", "flow-shop"]


def orders(n):
    return np.array([np.random.default_rng(seed).permutation(n) for seed in range(5)])


def test_a_knapsack():
    task = mk.get_problem("knapsack", items=9, n_objectives=3, seed=2)
    x = orders(9) % 2
    f, g = task.evaluate(x)
    for row, picked in enumerate(map(np.flatnonzero, x)):
        assert f[row].tolist() == sum(task.profits[j] for j in picked).tolist()
        load = sum(task.weights[j] for j in picked)
        assert g[row].tolist() == (load - sum(task.weights) / 2).tolist()
    many = mk.get_problem("knapsack", items=2000)
    assert set(many.profits.flat) == set(many.weights.flat) == set(range(10, 101))
    result = mk.minimize(task, seed=1, evaluations=600)
    assert result.feasible and result.maximize == (True,) * 3
    assert mk.hypervolume(result, task.reference_point) > result.f.prod(axis=1).min() > 0


def test_a_tour_returns_to_its_start():
    task = mk.get_problem("tour", cities=7, n_objectives=3)
    for order, f in zip(orders(7), task.evaluate(orders(7)), strict=True):
        legs = list(pairwise([*order, order[0]]))
        lengths = [sum(math.dist(m[:, a], m[:, b]) for a, b in legs) for m in task.maps]
        np.testing.assert_allclose(f, lengths)
    # Two random points of the unit square are 0.5214 apart on average.
    np.testing.assert_allclose(mk.get_problem("tour", cities=2000).reference_point, 1043, rtol=0.03)


def test_an_assignment():
    task = mk.get_problem("assignment", places=6)
    for p, f in zip(orders(6), task.evaluate(orders(6)), strict=True):
        pairs = list(np.ndindex(6, 6))
        costs = [sum(task.distances[i, j] * w[p[i], p[j]] for i, j in pairs) for w in task.flows]
        assert f.tolist() == costs
    large = mk.get_problem("assignment", places=60)
    for table in (large.distances, *large.flows):
        assert (table == table.T).all() and not table.diagonal().any()
        assert set(table[~np.eye(60, dtype=bool)]) == set(range(1, 101))


def test_a_flow_shop():
    task = mk.get_problem("flow-shop", jobs=8, machines=3)
    for order, f in zip(orders(8), task.evaluate(orders(8)), strict=True):
        free, tardiness = [0, 0, 0], 0
        for job in order:
            clock = 0
            for machine in range(3):
                clock = free[machine] = max(clock, free[machine]) + task.times[machine, job]
            tardiness += max(clock - task.due[job], 0)
        assert f.tolist() == [clock, tardiness]
    large = mk.get_problem("flow-shop", jobs=1000)
    slack = large.due / large.times.sum(axis=0)
    assert set(large.times.flat) == set(range(1, 100))
    np.testing.assert_allclose([slack.min(), slack.max()], [1, 4], atol=0.03)


@pytest.mark.parametrize("name", NAMES)
def test_the_seed_picks_the_instance(name):
    a, b, other = (mk.get_problem(name, seed=seed) for seed in (1, 1, 2))
    x = orders(len(a.lower)) % (a.upper + 1)
    assert np.array_equal(a.evaluate(x), b.evaluate(x))
    assert not np.array_equal(a.evaluate(x), other.evaluate(x))
    assert a.pareto_front() is None and a.pareto_set() is None


def test_the_stream_is_the_one_that_numpy_has_frozen():
    first = [0.5488135039273248, 0.7151893663724195]
    assert mk.get_problem("tour").maps[0, 0, :2].tolist() == first


@pytest.mark.parametrize("row", [[0, 1, 1], [0, 1, 3], [0, 1, 2.5], [-1, 0, 1], [0, 1, np.nan]])
def test_a_row_that_is_no_order_is_refused(row):
    with pytest.raises(mk.InputError, match="each of 0 to 2 once"):
        mk.get_problem("tour", cities=3).evaluate([[2, 1, 0], row])


def test_an_ordering_evaluates_its_own_designs():
    task = mk.get_problem("tour", cities=5)
    result = mk.minimize(task, seed=1, generations=1)
    assert (task.evaluate(result.records()) == result.f).all()
