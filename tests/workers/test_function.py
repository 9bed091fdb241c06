import threading

import numpy as np
import pytest

import moea_kit as mk

from support import assert_same, bowls, problem, rows_of, run


def test_one_point_a_call_equals_vectorised():
    assert_same(run(problem()), run(problem(vectorized=True)))
    assert_same(run(problem()), run(problem(lambda x: tuple(bowls(x).T), vectorized=True)))


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_function_that_spoils_its_argument_and_reuses_its_buffer(vectorized):
    buffer = np.empty((12, 2) if vectorized else 2)

    def careless(x):
        buffer[...] = bowls(x)
        x[...] = np.nan
        return buffer

    assert_same(run(problem(careless, vectorized=vectorized)), run(problem()))


def test_the_function_is_neither_copied_nor_pickled():
    class Simulator:
        calls, licence = 0, threading.Lock()

        def __reduce_ex__(self, _):
            raise AssertionError

        def __call__(self, x):
            self.calls += 1
            return bowls(x)

    simulator = Simulator()
    assert run(problem(simulator), log="log").evaluations == simulator.calls == 72
    with pytest.raises(mk.InputError, match="cannot be sent to other processes"):
        run(problem(simulator), jobs=2)


def test_maximised_objectives_keep_their_signs_and_names():
    names = {"variable_names": list("abc"), "objective_names": ["cost", "gain"]}
    result = run(problem(lambda x: bowls(x) * [1, -1], maximize="gain", **names))
    plain = run(problem())
    assert (result.x == plain.x).all() and (result.f == plain.f * [1, -1]).all()
    assert (result.compromise().x == plain.compromise().x).all()
    result.to_csv("front.csv")
    assert list(rows_of("front.csv")[0]) == ["a", "b", "c", "cost", "gain", "violation"]


def test_both_ways_of_giving_constraints_agree():
    separate = run(problem(constraints=lambda x: 0.5 - x[0]))
    together = run(problem(lambda x: (bowls(x), [0.5 - x[0]]), constraints=True))
    assert_same(separate, together)
    assert separate.feasible and separate.x[:, 0].min() >= 0.5


def test_a_bare_function_is_not_a_problem():
    with pytest.raises(mk.InputError, match="FunctionProblem"):
        mk.minimize(bowls)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"function": "zdt1"}, "first argument must be a function"),
        ({"constraints": [sum, sum]}, "constraints must be one function"),
        ({"equalities": True}, "equalities must be one function"),
        ({"tolerance": -1}, "a tolerance is a number >= 0"),
    ],
)
def test_wrong_arguments_are_refused(options, message):
    with pytest.raises(mk.InputError, match=message):
        problem(**options)


def test_evaluate_takes_rows_or_dictionaries():
    variables = {"width": mk.Real(0, 1), "plies": mk.Choice([10, 20])}
    task = mk.FunctionProblem(lambda d: (d["width"], d["plies"]), variables=variables)
    for points in ([[0.5, 1]], np.array([[0.5, 1]]), [{"plies": 20, "width": 0.5}]):
        assert task.evaluate(points).tolist() == [[0.5, 20]]
    for wrong in ([], [0.5, 1], [[0.5]]):
        with pytest.raises(mk.InputError, match=r"points of shape \(k, 2\)"):
            task.evaluate(wrong)


def test_evaluate_gives_nan_for_each_named_objective_of_a_failed_point():
    f = problem(lambda x: None, objective_names=list("abc")).evaluate(np.zeros((2, 3)))
    assert f.shape == (2, 3) and np.isnan(f).all()


def test_a_subclass_is_called_through_its_own_evaluate():
    class Doubled(mk.FunctionProblem):
        def evaluate(self, x):
            return 2 * super().evaluate(x)

    result = run(Doubled(bowls, 0, [1, 1, 1]))
    np.testing.assert_array_equal(result.f, 2 * bowls(result.x))
