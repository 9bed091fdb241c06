import threading

import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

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


def test_pymoo_problems_with_their_constraints():
    peer = pymoo_problem("bnh")
    result = run(mk.from_pymoo(peer), "auto")
    f, g = peer.evaluate(np.array(result.x), return_values_of=["F", "G"])
    assert (f == result.f).all() and (g <= 0).all()


def test_pygmo_problems_with_their_constraints():
    pytest.importorskip("pygmo")

    class Theirs:
        def fitness(self, x):
            return [*bowls(x), x[2] - 1, 0.5 - x[0]]

        def get_bounds(self):
            return [0, 0, 0], [1, 1, 3]

        get_nobj, get_nec, get_nic, get_nix = (lambda _, n=n: n for n in (2, 1, 1, 1))

    result = run(mk.from_pygmo(Theirs()), "auto", generations=20)
    assert result.feasible and (result.x[:, 2] == 1).all() and result.x[:, 0].min() >= 0.5


@pytest.mark.parametrize("adapter", [mk.from_pymoo, mk.minimize])
def test_a_bare_function_is_not_a_problem(adapter):
    with pytest.raises(mk.InputError, match=r"not a pymoo problem|FunctionProblem"):
        adapter(bowls)
