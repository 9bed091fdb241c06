from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._recipes.registry import shipped
from moea_kit._study import plan as planning
from moea_kit._study.plan import read_plan

from studies import plan_of, study
from support import problem, system

BETWEEN = {"between": ["nsga2-de", "ocea"], "recipes": None, "vary": None}


def test_a_plan_has_a_cell_for_each_variant_on_each_problem():
    plan = plan_of(first_seed=5)
    assert [(cell.problem.name, cell.variant) for cell in plan.cells] == [
        ("glt1", "online-addc"),
        ("glt1", "none"),
        ("zdt1", "online-addc"),
        ("zdt1", "none"),
    ]
    assert list(plan.seeds) == [5, 6, 7] and plan.between is None
    assert [indicator.name for indicator in plan.indicators] == ["igd", "igd_plus", "hv"]


def test_the_baseline_is_the_first_variant_unless_another_is_named():
    assert plan_of().baseline == "online-addc"
    assert plan_of(baseline="None").baseline == "none"


def test_vary_overrides_a_problems_set_which_overrides_the_studys():
    plan = plan_of(
        set={"variation": {"f": 0.1, "cr": 0.1, "beta": 0.1}},
        problems=[{"use": "glt1", "set": {"variation": {"cr": 0.2, "beta": 0.2}}}],
        vary={"variation.beta": [0.3]},
    )
    variation = plan.cells[0].recipe.to_dict()["variation"]
    assert (variation["f"], variation["cr"], variation["beta"]) == (0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    ("changes", "evaluations"),
    [
        ({"generations": 4}, 20 * 5),
        ({"evaluations": 20}, 20),
        ({"evaluations": 8, "set": {"start": 8}}, 8),
        ({}, 20 * 301),
        ({"set": {"default_evaluations": 9000}}, 9000),
        ({"set": {"default_evaluations": 9000}, "generations": 4}, 20 * 5),
    ],
)
def test_every_variant_gets_the_budget_of_the_largest_population(changes, evaluations):
    plan = plan_of(**{"generations": None, "vary": {"population": [6, 20]}} | changes)
    assert {cell.evaluations for cell in plan.cells} == {evaluations}


def test_recipes_with_different_default_budgets_get_the_smallest():
    recipes = ["nsga2", {"extends": "ocea", "default_evaluations": 200}]
    assert {cell.evaluations for cell in plan_of(recipes=recipes, generations=None).cells} == {200}


def test_a_budget_must_cover_the_largest_population():
    with pytest.raises(mk.InputError, match="19 do not cover a population of 20"):
        plan_of(generations=None, evaluations=19, vary={"population": [6, 20]})


@pytest.mark.parametrize(
    ("changes", "cells"), [({"recipes": ["ocea", "nsga2"]}, 2 * 2 * 2), (BETWEEN, 8 * 2)]
)
def test_the_limits_count_variants_problems_and_runs(monkeypatch, changes, cells):
    monkeypatch.setattr(planning, "MAX_RUNS", cells * 3)
    assert len(plan_of(**changes).cells) == cells
    with pytest.raises(mk.InputError, match=f"{cells * 4} runs, of {cells} variants x problems"):
        plan_of(runs=4, **changes)
    monkeypatch.setattr(planning, "MAX_CELLS", cells - 1)
    with pytest.raises(mk.InputError, match="past the limit"):
        plan_of(runs=1, **changes)


@pytest.mark.parametrize("other", [{"recipes": ["ocea"]}, {"vary": {"batch": [1]}}])
def test_between_leaves_no_room_for_other_variants(other):
    with pytest.raises(mk.InputError, match="it chooses the variants"):
        plan_of(**BETWEEN | other)


def test_igdx_needs_the_pareto_set_of_one_problem():
    known = problem()
    known.pareto_set = lambda: [[0, 0, 0]]
    plan = plan_of(problems=[problem(), {"use": known, "name": "known"}], indicators=["igdx"])
    assert [indicator.name for indicator in plan.indicators] == ["igdx"]
    with pytest.raises(mk.InputError, match="igdx needs a problem"):
        plan_of(problems=[problem()], indicators=["igdx"])


def test_a_population_too_large_for_its_problem_is_refused():
    with pytest.raises(mk.InputError, match="population times variables"):
        plan_of(problems=[{"use": "zdt1", "n_variables": 5000}], set={"population": 100_000})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"run": 3}, "did you mean 'runs'"),
        ({"runs": 10**9}, "limit of 1,000,000 runs"),
        ({"vary": {f"variation.{k}": range(1000) for k in "abc"}}, "limit of 1,000,000 runs"),
        ({"vary": {"variation.cr": [0.5, 2]}}, r"\[vary\].*variation.cr"),
        ({"vary": {"learner": "none"}}, "expected a list"),
        ({"vary": {"learner": ["none", "none"]}}, "two are called"),
        ({"vary": {"learner": ["none", "weight-neighbours"]}}, "mean nothing"),
        ({"problems": ["glt1", "glt7"]}, "problems.1.*unknown problem"),
        ({"problems": [{"use": "glt1", "front": "no.csv"}]}, "no.csv"),
        ({"problems": [{"use": "glt1", "reference_point": [1, 2, 3]}]}, "needs 2"),
        ({"problems": ["glt1", "glt1"]}, "problems: two are called"),
        ({"indicators": ["hv", "hypervolume"]}, "indicators: two are called"),
        ({"baseline": "non"}, "did you mean 'none'"),
        ({"evaluations": 100}, "not both"),
    ],
)
def test_the_whole_plan_is_checked_first(changes, message):
    with pytest.raises(mk.InputError, match=message):
        study(**changes)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "name", [system(n) if n == "ingredients" else n for n in shipped("studies")]
)
def test_built_in_studies_are_valid(name):
    plan = read_plan(name)
    assert len({cell.key for cell in plan.cells}) == len(plan.variants) * len(plan.problems) > 1


def test_generations_are_counted_after_a_start_above_the_population():
    assert plan_of(set={"population": 12, "start": 50}).cells[0].evaluations == 50 + 4 * 12
