import numpy as np
import pytest

import moea_kit as mk

from support import bowls, problem, run


@pytest.mark.parametrize(
    ("history", "batch", "generations"),
    [(False, 12, []), (True, 5, [0, 1, 2, 3, 4, 5]), (2, 12, [0, 2, 4, 5]), (3, 24, [0, 4, 5])],
)
def test_a_snapshot_follows_each_multiple_and_the_end(history, batch, generations):
    result = run(problem(), "nsga2", overrides={"batch": batch}, history=history)
    assert [snapshot.generation for snapshot in result.history] == generations


def test_a_snapshot_is_the_result_of_the_shorter_run():
    task, keys = problem(maximize=0), {"variation": "adaptive"}
    for generation, snapshot in enumerate(run(task, overrides=keys, history=True).history):
        shorter = run(task, overrides=keys, generations=generation)
        assert np.array_equal(snapshot.f, shorter.f) and snapshot.feasible
        assert snapshot.evaluations == 12 * (generation + 1)
        assert snapshot.diagnostics == shorter.diagnostics != {}


def test_a_snapshot_says_if_no_point_is_feasible():
    result = run(problem(constraints=lambda x: x[:1] + 1), history=True, generations=1)
    assert [snapshot.feasible for snapshot in result.history] == [False, False]


def test_the_result_and_its_population_are_in_the_problems_own_terms():
    def outputs(design):
        return {"a": design["r"], "b": design["r"], "twice": 2 * design["r"]}

    variables = {"r": mk.Real(10, 1000, log=True)}
    task = mk.FunctionProblem(outputs, variables=variables, objective_names=["a", "b"], maximize=1)
    result = run(task)
    assert (result.f == result.x).all() and (result.population.f == result.population.x).all()
    twice = [extras["twice"] for extras in result.population.data["extras"]]
    assert twice == (2 * result.population.x[:, 0]).tolist()
    assert result.maximize == (False, True) and result.objective_names == ("a", "b")


def test_a_selections_data_stays_out_of_the_result():
    result = run(problem(), overrides={"selection": "strength"})
    assert result.population.data == {} and (result.f == bowls(result.x)).all()
