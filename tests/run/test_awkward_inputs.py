"""Faults that users of optimisation libraries meet, in every built-in recipe."""

import random

import numpy as np
import pytest

import moea_kit as mk

from support import RECIPES, assert_same, bowls, crossed, each_recipe, problem, run, system

every_recipe = pytest.mark.parametrize("recipe", each_recipe())
# For input that is refused before any child is made, or whatever made it.
some_recipes = pytest.mark.parametrize("recipe", ["auto", "moead", "sms-emoa"])


def is_full(result, size):
    """RVEA keeps a member only for each reference vector that has one."""
    fewer = result.recipe["selection"]["use"] == "angle-penalty"
    return len(result.population) == size or (fewer and 0 < len(result.population) < size)


@pytest.mark.parametrize("bad", [np.nan, system(np.inf), system(-np.inf)])
@pytest.mark.parametrize(("recipe", "where"), crossed(RECIPES, ["objective", "constraint"]))
def test_failed_points_are_left_out_and_counted_once(recipe, bad, where):
    failed = []

    def function(x):
        fails = x[0] > 0.6
        failed.append(fails and not (where == "constraint" and bad < 0))
        value = bad if fails else 0
        return (bowls(x) + np.array([0, value]), 0) if where == "objective" else (bowls(x), value)

    if where == "constraint" and bad < 0:  # satisfied by any margin
        assert run(problem(function, constraints=True), recipe).failures == 0
        return
    with pytest.warns(mk.RunWarning) as caught:
        result = run(problem(function, constraints=True), recipe, history=True)
    assert len(caught) == 1 and f"{sum(failed)} of 72 evaluations" in str(caught[0].message)
    assert result.failures == sum(failed) and is_full(result, 12)
    assert max(result.x[:, 0].max(), result.population.x[:, 0].max()) <= 0.6
    assert all(np.isfinite(past.f).all() for past in result.history)


@some_recipes
def test_a_first_population_that_all_fails(recipe):
    with pytest.raises(mk.EvaluationError, match="all of the first population failed"):
        run(problem(lambda x: (np.nan, 1)), recipe)


@every_recipe
def test_later_batches_that_all_fail(recipe):
    calls = iter(range(99))
    with pytest.warns(mk.RunWarning, match="60 of 72"):
        result = run(problem(lambda x: bowls(x) * (1 if next(calls) < 12 else np.nan)), recipe)
    assert (result.population.x == run(problem(), recipe, generations=0).population.x).all()


@pytest.mark.parametrize(("recipe", "vectorized"), crossed(RECIPES, [False, True]))
def test_an_exception_names_the_point_and_keeps_the_rest(recipe, vectorized):
    def function(x):
        if ((x[..., 0] > 0.3) & (x[..., 0] < 0.45)).any():
            raise ZeroDivisionError("mesh")
        return bowls(x)

    task, start = problem(function, vectorized=vectorized), np.linspace([0, 0, 0], [0.2, 1, 1], 12)
    with pytest.raises(mk.EvaluationError, match="ZeroDivisionError: mesh at x =") as caught:
        run(task, recipe, initial=start[::-1] ** 0.5 * [0.6, 1, 1], generations=200)
    assert 0.3 < caught.value.x[0] < 0.45 and str(caught.value.x[0]) in str(caught.value)
    assert caught.value.result.evaluations >= 12
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.warns(mk.RunWarning, match="ZeroDivisionError"):
        assert run(task, recipe, on_error="skip", generations=20).evaluations == 252


@pytest.mark.parametrize(
    ("recipe", "factors"), crossed(RECIPES, [(1, 0), (0, 0), (1, 1, 0), (1, 0, 1, 1)])
)
def test_constant_objectives(recipe, factors):
    task = problem(lambda x: np.resize(bowls(x), len(factors)) * factors + 7)
    result = run(task, recipe, stagnation=50, generations=35)
    assert np.isfinite(result.population.f).all() and np.isfinite(result.compromise().f).all()


FIXED = [((0, 0.5, 0), (1, 0.5, 1)), ((0.5,) * 3,) * 2, ((0, 0.1), (1e-9, 0.1))]


@pytest.mark.parametrize(("recipe", "bounds"), crossed(RECIPES, FIXED))
def test_fixed_variables_stay_exactly_fixed(recipe, bounds):
    seen, (lower, upper) = set(), bounds
    run(problem(lambda x: seen.add(x[1]) or bowls(x), lower, upper), recipe)
    assert seen == {lower[1]}


@every_recipe
def test_one_variable_and_integer_variables(recipe):
    assert run(problem(bowls, [0], [1]), recipe).x.shape[1] == 1
    seen = []
    run(problem(lambda x: seen.append(x) or bowls(x), (-2.5, 0), (3.5, 1), integer=[0]), recipe)
    assert set(np.array(seen)[:, 0]) <= {-2, -1, 0, 1, 2, 3} and (np.array(seen)[:, 1] % 1).any()


@some_recipes
def test_wrong_bounds_name_the_variable(recipe):
    for upper, reason in ((-1, "lower is above"), (np.inf, "finite"), (np.nan, "finite")):
        with pytest.raises(mk.InputError, match=f"'depth'.*{reason}"):
            run(problem(upper=(1, upper, 1), variable_names=["a", "depth", "c"]), recipe)


@some_recipes
def test_wrong_shapes_are_both_named(recipe):
    widths = iter([2] * 20 + [3] * 99)
    for task, message in (
        (problem(lambda x: bowls(x)[1:], vectorized=True), r"\(12, m\).*\(11, 2\)"),
        (problem(lambda x: x.sum(axis=1), vectorized=True), r"\(12, m\).*\(12,\)"),
        (problem(lambda x: 1.0), r"from 2.*\(1, 1\)"),
        (problem(lambda x: np.ones(next(widths))), r"\(1, 2\).*\(1, 3\)"),
        (problem(lambda x: "far"), "real numbers, not 'far'"),
    ):
        with pytest.raises(mk.InputError, match=message):
            run(task, recipe)


@pytest.mark.parametrize("value", [1.5, np.nan, -np.inf])
@some_recipes
def test_a_bad_starting_row_is_located(recipe, value):
    start = np.full((12, 3), 0.5)
    start[7, 2] = value
    with pytest.raises(mk.InputError, match="row 7, column 2"):
        run(problem(), recipe, initial=start)


@pytest.mark.parametrize(("recipe", "rows"), crossed(RECIPES, [1, 12, 30]))
def test_identical_starting_rows(recipe, rows):
    assert is_full(run(problem(), recipe, initial=np.full((rows, 3), 0.25)), 12)


@pytest.mark.parametrize("size", [2, 3, system(5), system(9), system(25)])
@pytest.mark.parametrize(("recipe", "name"), crossed(RECIPES, ["glt1", "dtlz2"]))
def test_small_and_odd_populations(recipe, size, name):
    result = run(name, recipe, size, generations=3)
    assert len(result.f) <= size and is_full(result, size) and result.evaluations == 4 * size


@every_recipe
def test_constraints_that_nothing_satisfies(recipe):
    seen = []
    result = run(problem(constraints=lambda x: seen.append(1 + x[0]) or seen[-1]), recipe)
    assert not result.feasible and set(result.violation) == {min(seen)}


@every_recipe
def test_a_small_feasible_region_is_found(recipe):
    task = problem(constraints=lambda x: abs(x - 0.7).max() - 0.1)
    if recipe == "frugal":
        assert mk.minimize(task, recipe, seed=1, evaluations=60).feasible
    else:
        assert run(task, recipe, 30, generations=25).feasible


@every_recipe
def test_the_budget_is_exact(recipe):
    calls = []
    result = run(problem(lambda x: calls.append(1) or bowls(x)), recipe, 20, evaluations=111)
    assert len(calls) == result.evaluations == 111


@every_recipe
def test_ties_are_repeatable_and_global_generators_untouched(recipe):
    def states():
        return random.getstate(), str(np.random.get_state())  # noqa: NPY002

    task, before = problem(lambda x: bowls(x).round()), states()
    assert_same(run(task, recipe), run(task, recipe))
    assert states() == before
    assert not np.array_equal(*(run(task, recipe, seed=seed).population.x for seed in (1, 2)))
