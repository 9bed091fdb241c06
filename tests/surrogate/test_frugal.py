"""The recipe `frugal`, with its real models."""

import numpy as np
import pytest

import moea_kit as mk

from support import HASTY, assert_same, bowls, problem

ZDT1 = mk.get_problem("zdt1", n_variables=5)


def frugal(task, evaluations=48, **options):
    return mk.minimize(task, "frugal", seed=1, evaluations=evaluations, **options)


@pytest.mark.parametrize(
    ("keys", "factor"),
    [({}, 10), ({"variation.model": "Ridge", "variation.settings": {"alpha": 0.1}}, 2)],
)
def test_it_is_far_ahead_of_auto_which_points_to_it(keys, factor):
    with pytest.warns(mk.RunWarning, match="'frugal' is made for"):
        usual = mk.minimize(ZDT1, seed=1, evaluations=100)
    ours = frugal(ZDT1, overrides=keys)
    assert factor * mk.igd_plus(ours, ZDT1.pareto_front()) < mk.igd_plus(usual, ZDT1.pareto_front())


@pytest.mark.system
def test_it_learns_a_constraint_and_where_evaluations_fail():
    seen = []
    ball = problem(constraints=lambda x: seen.append(np.linalg.norm(x - 0.7) - 0.2) or seen[-1])
    assert frugal(ball).feasible and np.mean(np.array(seen[-20:]) < 0.05) > 0.6  # of 7% by volume
    with pytest.warns(mk.RunWarning, match="failed"):
        frugal(problem(lambda x: seen.append(x[0]) or (None if x[0] > 0.3 else bowls(x))), 60)
    assert np.mean(np.array(seen[-28:]) > 0.3) < 0.5  # of 70%


def test_it_has_a_budget_of_its_own():
    assert mk.minimize(problem(), "frugal", overrides=HASTY).evaluations == 200


def test_a_batch_is_distinct_and_a_log_resumes_it():
    calls = []
    task = problem(lambda x: calls.append(tuple(x)) or bowls(x), version="1")
    frugal(task, 29, log="log", overrides={"batch": 8})
    resumed = frugal(task, 44, log="log", overrides={"batch": 8})
    assert len(set(calls)) == len(calls) == 44
    assert_same(resumed, frugal(task, 44, overrides={"batch": 8}))


def test_a_wrong_regressor_is_refused():
    with pytest.raises(mk.InputError, match="did you mean 'RandomForestRegressor'"):
        mk.load_recipe("frugal", {"variation.model": "RandomForrestRegressor"})


def test_a_regressor_that_fails_is_named_and_loses_no_evaluation():
    keys = {"variation.model": "KNeighborsRegressor", "start": 3}
    with pytest.raises(mk.ComponentError, match="KNeighborsRegressor failed") as caught:
        frugal(problem(), overrides=keys)
    assert caught.value.result.evaluations == 3
