"""Points go to the user's functions in their own terms, and each value stays with its point."""

from itertools import count

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk

from support import bowls, problem, run

X = np.array([[0.0, 0.5, 1], [1, 0.25, 0]])


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (None, [[], []]),
        (lambda x: x[..., 0] - 2, [[-2], [-1]]),
        (lambda x: (x[..., 0], x[..., 1]), [[0, 0.5], [1, 0.25]]),
        (lambda x: {"b": x[..., 2], "a": x[..., 1]}, [[1, 0.5], [0, 0.25]]),
    ],
)
def test_equalities_follow_the_inequalities_as_distances_past_the_tolerance(
    vectorized, constraints, expected
):
    task = problem(
        vectorized=vectorized,
        constraints=constraints,
        equalities=lambda x: x[..., :2] - 0.5,
        tolerance=[0.5, 0.125],
    )
    f, g = task.evaluate(X)
    assert f.tolist() == [[1.25, 1.25], [1.0625, 1.5625]]
    assert_array_equal(g, np.hstack([expected, [[0, -0.125], [0, 0.125]]]))


@pytest.mark.parametrize("vectorized", [False, True])
def test_each_function_gets_its_own_copy_of_the_point(vectorized):
    def spoiling(function):
        def spoil(x):
            value = function(x).copy()
            x[...] = 9
            return value

        return spoil

    first = spoiling(lambda x: x[..., 0])
    task = problem(
        spoiling(bowls), vectorized=vectorized, constraints=first, equalities=first, tolerance=0
    )
    x = X.copy()
    assert task.evaluate(x)[1].tolist() == [[0, 0], [1, 1]]
    assert_array_equal(x, X)


@pytest.mark.parametrize("vectorized", [False, True])
def test_constraints_are_not_called_where_the_objectives_failed(vectorized):
    task = problem(lambda x: None, vectorized=vectorized, constraints=lambda x: pytest.fail("ran"))
    f, g = task.evaluate(X)
    assert_array_equal(f, np.full((2, 2), np.nan), strict=True)
    assert_array_equal(g, np.full((2, 1), np.nan), strict=True)


@pytest.mark.parametrize("kind", ["constraints", "equalities"])
def test_a_constraint_of_none_fails_its_point(kind):
    f, g = problem(tolerance=0, **{kind: lambda x: 3 if x[0] else None}).evaluate(X)
    assert_array_equal(f, [[np.nan, np.nan], [1.0625, 1.5625]])
    assert_array_equal(g, [[np.nan], [3]])


@pytest.mark.parametrize("returned", [np.ones(2), (1, 2, 3)])
def test_constraints_true_needs_a_pair(returned):
    with pytest.raises(mk.InputError, match=r"must return \(objectives, constraints\)"):
        problem(lambda x: returned, constraints=True).evaluate(X)


@pytest.mark.parametrize("shape", [(), (3,), (1, 2), (2, 1, 1)])
def test_vectorised_constraints_need_a_row_for_each_point(shape):
    with pytest.raises(mk.InputError, match=r"constraints of shape \(2, c\)"):
        problem(vectorized=True, constraints=lambda x: np.ones(shape)).evaluate(X)


def test_a_tuple_of_arrays_is_columns_and_anything_else_is_rows():
    def objectives(returned):
        return problem(lambda x: returned, vectorized=True).evaluate(X).tolist()

    assert objectives(([1, 2], [3, 4])) == [[1, 3], [2, 4]]
    assert objectives([[1, 2], [3, 4]]) == [[1, 2], [3, 4]]
    assert objectives(([1, 2, 3], [4, 5, 6])) == [[1, 2, 3], [4, 5, 6]]
    with pytest.raises(mk.InputError, match="real numbers"):
        objectives(([1, 2], 3))


def test_a_vectorised_function_gets_an_array_for_each_variable():
    seen = {}
    variables = {
        "count": mk.Integer(0, 5),
        "metal": mk.Choice(["tin", "iron"]),
        "depth": mk.Choice([1, "auto"]),
        "layers": mk.Choice([(8, 8), (4, 2)]),
    }
    task = mk.FunctionProblem(seen.update, variables=variables, vectorized=True)
    task.evaluate([[3, 1, 0, 0], [5, 0, 1, 1]])
    assert {name: (column.dtype.kind, column.tolist()) for name, column in seen.items()} == {
        "count": ("i", [3, 5]),
        "metal": ("U", ["iron", "tin"]),
        "depth": ("O", [1, "auto"]),
        "layers": ("O", [(8, 8), (4, 2)]),
    }


def test_extras_stay_with_their_points_when_only_some_have_them():
    def function(x):
        if x[1] > 0.8:
            return None
        return {"a": x[0], "b": -x[0]} | ({"third": x[2]} if x[2] > 0.5 else {})

    with pytest.warns(mk.RunWarning, match="failed"):
        result = run(problem(function, objective_names=["a", "b"]), "nsga2", 40, generations=1)
    assert list(result.extras) == [{"third": z} if z > 0.5 else {} for z in result.x[:, 2]]
    assert_array_equal(result.f, result.x[:, :1] * [1, -1])


@pytest.mark.parametrize("when", [1, 17, 23])
@pytest.mark.parametrize("wrong", [([1, 2, 3], [0]), ([1, 2], [0, 0])])
def test_a_wrong_shape_costs_one_evaluation_and_the_rest_are_kept(when, wrong):
    calls = count()
    task = problem(lambda x: wrong if next(calls) == when else (bowls(x), [0]), constraints=True)
    with pytest.raises(mk.InputError, match=r"of shape \(1, \d\)") as caught:
        run(task, on_error="skip")
    assert (next(calls), caught.value.result.evaluations) == (when + 1, when)


def test_one_boolean_constraint_in_mid_batch_is_noticed():
    calls = count()
    with pytest.warns(mk.RunWarning, match="True or False"):
        run(problem(constraints=lambda x: False if next(calls) == 17 else -1.0))
