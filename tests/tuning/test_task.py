import pytest

import moea_kit as mk
from moea_kit._tuning.task import Task

from studies import TUNING
from support import problem, write


def task_of(**changes):
    return Task(TUNING | changes, None, None)


def with_pareto_set():
    known = problem()
    known.pareto_set = lambda: [[0, 0, 0]]
    return {"use": known, "name": "known"}


def test_the_indicator_is_igd_if_every_training_front_is_known_and_otherwise_hv():
    assert task_of(test_problems=[problem()]).indicator.name == "igd"
    assert task_of(problems=["zdt1", problem()]).indicator.name == "hv"


@pytest.mark.parametrize("indicator", ["igd", "igd_plus", "gd"])
def test_a_distance_needs_every_front(indicator):
    assert task_of(indicator=indicator).indicator.name == indicator
    with pytest.raises(mk.InputError, match=f"{indicator} needs every problem's front"):
        task_of(problems=["zdt1", problem()], indicator=indicator)


def test_igdx_needs_every_pareto_set():
    assert task_of(problems=[with_pareto_set()], indicator="igdx").indicator.name == "igdx"
    with pytest.raises(mk.InputError, match="igdx needs every problem's"):
        task_of(problems=[with_pareto_set(), problem()], indicator="igdx")


def test_the_budget_must_allow_four_runs_on_each_training_problem():
    assert task_of(problems=["zdt1", "zdt3"], budget=8).budget == 8
    with pytest.raises(mk.InputError, match="7 runs are too few; give at least 8"):
        task_of(problems=["zdt1", "zdt3"], budget=7)


def test_a_candidate_overrides_set_but_not_a_problems_own_keys():
    problems = ["zdt1", {"use": "zdt3", "set": {"variation.f": 0.9}}]
    task = task_of(problems=problems)
    for overrides, expected in (({}, [0.01, 0.9]), ({"variation.f": 0.5}, [0.5, 0.9])):
        recipes = [cell.recipe.to_dict() for cell in task.cells(overrides)]
        assert [recipe["variation"]["f"] for recipe in recipes] == expected


def test_a_candidate_gets_the_evaluations_of_the_starting_recipe():
    task = task_of(problems=["zdt1", {"use": "zdt3", "set": {"population": 20}}], generations=2)
    assert [cell.evaluations for cell in task.cells({"population": 36})] == [12 * 3, 20 * 3]


def test_a_candidate_must_fit_the_budget_of_the_test_problems_too():
    task = task_of(test_problems=[{"use": "zdt2", "set": {"population": 6}}], generations=2)
    with pytest.raises(mk.InputError, match="do not cover the population"):
        task.cells({"population": 19})


def test_a_candidate_that_is_too_large_is_refused():
    task = task_of(problems=[{"use": "zdt1", "n_variables": 5000}])
    with pytest.raises(mk.InputError, match="population times variables"):
        task.cells({"batch": 100_000})


def test_the_comparison_is_a_study_between_the_start_and_the_winner():
    plan = task_of(indicator="r2", title="Mine").comparison({"variation.f": 0.5}, first_seed=10)
    assert [(variant.name, variant.varied) for variant in plan.variants] == [
        ("ocea", {"variation.f": 0.01}),
        ("tuned", {"variation.f": 0.5}),
    ]
    assert [problem.name for problem in plan.problems] == ["zdt2", "zdt1"]
    assert plan.between["held_out"] == ["zdt2"] and plan.between["differences"] == ["variation.f"]
    assert (plan.title, plan.seeds, plan.remark) == ("Mine", range(10, 17), "")
    assert [indicator.name for indicator in plan.indicators] == ["r2"]
    assert {cell.evaluations for cell in plan.cells} == {12 * 16}


@pytest.mark.parametrize(
    ("recipe", "name"), [("folder/mine.toml", "mine"), ({"extends": "ocea"}, "start")]
)
def test_a_winner_that_is_the_start_is_run_alone(recipe, name):
    write("folder/mine.toml", 'extends = "ocea"')
    plan = task_of(recipe=recipe).comparison({"variation.f": 0.01}, first_seed=10)
    assert [variant.name for variant in plan.variants] == [name] and plan.between is None
    assert plan.remark == f"There is no gain: no candidate did better than {name}."


def test_too_many_runs_are_refused_before_the_search():
    with pytest.raises(mk.InputError, match="past the limit of 1,000,000 runs"):
        Task(TUNING | {"runs": 1_000_001}, None, None)
