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
