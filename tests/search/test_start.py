import numpy as np
import pytest

import moea_kit as mk

from support import bowls, problem, run

SPACE = mk.Space([0], [9])
X, F = [[1], [2]], [[0, 1], [1, 0]]


def started(initial=None, space=SPACE, **overrides):
    keys = {"population": 5} | overrides
    return mk.Optimizer(space, "nsga2", seed=1, initial=initial, overrides=keys)


def members(optimizer):
    return optimizer.result().population.x[:, 0].tolist()


def test_rows_without_values_are_asked_for_first_and_the_rest_are_sampled():
    asked = started(X).ask()
    assert len(asked) == 5 and asked[:2].tolist() == X
    assert len(started([[1]] * 7).ask()) == 7


def test_rows_with_values_cost_nothing_and_keep_the_users_signs():
    optimizer = started((X, F), mk.Space([0], [9], maximize=1))
    assert optimizer.result().f.tolist() == [[0, 1]] and optimizer.evaluations == 0
    assert len(optimizer.ask()) == 3


def test_of_too_many_rows_the_best_stay_in_their_order():
    f = [[5, 5], [0, 4], [1, 3], [1.1, 2.9], [3, 1], [4, 0], [0.9, 3.1]]
    assert members(started((np.arange(7)[:, None], f))) == [1, 3, 4, 5, 6]


def test_too_few_usable_points_are_repeated_for_the_components_but_not_in_the_result():
    optimizer = started([[1], [2], [3], [4], [5]])
    optimizer.ask(2)
    optimizer.tell([None, [0, 1]])
    assert optimizer.ask().tolist() == [[3], [4], [5]]
    optimizer.tell([[1, 0], None, None])
    with pytest.warns(mk.RunWarning, match="3 of 5"):
        assert members(optimizer) == [2, 3]
    assert optimizer._run.search.evolution.loop.population.x[:, 0].tolist() == [2, 3, 2, 3, 2]


def test_if_every_point_fails_others_are_sampled():
    optimizer = started()
    first = optimizer.ask()
    with pytest.raises(mk.EvaluationError, match="5 points gave None"):
        optimizer.tell(np.full((5, 2), np.nan))
    again = optimizer.ask()
    assert len(again) == 5 and not np.isin(again, first).any()


def test_rows_without_a_violation_are_evaluated_again_if_there_are_constraints():
    task, x = problem(constraints=lambda x: x[:1] - 0.5), np.full((2, 3), 0.75)
    with pytest.warns(mk.RunWarning, match="evaluated again"):
        assert run(task, initial=(x, bowls(x)), generations=0).evaluations == 12
    assert run(task, initial=(x, bowls(x), [0.25, 0.25]), generations=0).evaluations == 10


def test_rows_that_were_taken_for_feasible_are_asked_for_once_constraints_appear():
    assumed, stated = started((X, F)), started((X, F, [0, 0]))
    for optimizer in (assumed, stated):
        optimizer.ask(1)
    stated.tell([[2, 2]], [[1]])
    with pytest.warns(mk.RunWarning, match="without their violation"):
        assumed.tell([[2, 2]], [[1]])
    assert assumed.ask(2).tolist() == np.array(X).tolist() != stated.ask(2).tolist()


def test_the_extras_of_starting_rows_reach_the_result():
    result = started(mk.Population(X, F, data={"extras": [{"id": 7}, {"id": 8}]})).result()
    assert [record["id"] for record in result.records()] == [7, 8]


@pytest.mark.parametrize("recipe", ["auto", "nsga2"])
def test_a_results_own_points_remain_candidates(recipe):
    first = mk.minimize("zdt1", seed=1, generations=150)
    own = {tuple(x) for x in first.x} - {tuple(x) for x in first.population.x}
    again = mk.minimize("zdt1", recipe, seed=2, initial=first, generations=0)
    assert again.evaluations == 0 and own & {tuple(x) for x in again.x}
    if recipe == "auto":
        front = mk.get_problem("zdt1").pareto_front()
        assert mk.igd(again, front) < 1.05 * mk.igd(first, front)
        assert (again.population.x == first.population.x).all()


@pytest.mark.parametrize(("generations", "evaluations"), [(0, 50), (2, 74)])
def test_a_start_above_the_population_is_sampled_whole(generations, evaluations):
    seen = []
    task = problem(lambda x: seen.append(x) or [x[0], x[0]])
    result = run(task, "nsga2", overrides={"start": 50}, generations=generations)
    assert (result.evaluations, result.generations) == (evaluations, generations)
    best = np.sort(np.array(seen)[:, 0])[:12]
    assert (np.sort(result.population.x[:, 0]) == best).all()


def test_a_built_in_recipes_start_stays_within_a_smaller_population():
    starts = [mk.load_recipe("frugal", {"population": size})["start"] for size in (8, 30)]
    assert starts == [8, 20]
    assert mk.load_recipe("frugal", {"population": 8, "start": 20})["start"] == 20


def test_a_result_is_not_taken_to_meet_constraints_that_were_added_since():
    def task(constraints):
        return problem(lambda x: [x[0], -x[0]], constraints=constraints)

    with pytest.warns(mk.RunWarning, match="evaluated again"):
        capped = run(task(lambda x: x[0] - 0.3), initial=run(task(None)))
    assert capped.feasible and capped.x[:, 0].max() <= 0.3
    with pytest.raises(mk.InputError, match="have 1 constraints, and these have 2"):
        run(task(lambda x: x[:2] - 0.3), initial=capped)


def test_a_pending_point_that_has_an_added_reading_too_counts_as_their_mean():
    optimizer = mk.Optimizer(mk.Space([0], [1]), "nsga2", seed=1)
    x = optimizer.ask(count=1)
    with pytest.warns(mk.RunWarning, match="are pending points"):
        optimizer.add((x, [[1, 1]]))
    optimizer.ask(count=1)
    optimizer.tell([[3, 3]], x=x)
    assert optimizer.result().f.tolist() == [[2, 2]]
