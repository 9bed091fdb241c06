import random

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing

from support import bowls, problem


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: bowls(x).T, "shape"),
        (lambda x: bowls(x) + x.mean(), "each row on its own"),
        (lambda x: bowls(x) * np.nan, "at every point"),
    ],
)
def test_a_faulty_problem_is_told_what_to_fix(function, message):
    with pytest.raises(AssertionError, match=message):
        testing.check_problem(problem(function, vectorized=True))


class Box:
    lower, upper = (-1, 2), (1, 5)

    def __init__(self, vectorized=True):
        self.vectorized, self.calls = vectorized, []

    def evaluate(self, x):
        self.calls.append(x.tolist())
        return bowls(x)


def test_eight_points_with_both_corners_are_evaluated_singly_and_then_together():
    testing.check_problem(box := Box())
    singly, together = box.calls[:8], box.calls[8]
    assert [point for (point,) in singly] == together
    assert len(np.unique(together, axis=0)) == 8
    assert [-1, 2] in together and [1, 5] in together


def test_a_problem_that_is_not_vectorized_gets_them_again_in_reverse():
    testing.check_problem(box := Box(vectorized=False))
    assert box.calls[8:16] == box.calls[7::-1]


def test_mixed_variables_get_only_allowed_values():
    seen = []
    variables = {"n": mk.Integer(1, 4), "kind": mk.Choice(["a", "b", "c"])}
    task = mk.FunctionProblem(lambda d: seen.append(d) or [d["n"], -d["n"]], variables=variables)
    testing.check_problem(task)
    assert len(seen) == 16 and {"n": 1, "kind": "a"} in seen and {"n": 4, "kind": "c"} in seen
    assert {design["n"] for design in seen} <= {1, 2, 3, 4}


@pytest.mark.parametrize("failure", [None, [np.nan, 1]])
def test_some_points_may_fail(failure):
    task = problem(lambda x: failure if x[0] > 0.5 else bowls(x))
    assert testing.check_problem(task) is None


class Counts(Box):
    def evaluate(self, x):
        return super().evaluate(x) + len(self.calls)


class DriftingConstraint(Box):
    def evaluate(self, x):
        return super().evaluate(x), x[:, :1] + len(self.calls)


class Draws(Box):
    def evaluate(self, x):
        return bowls(x) + 0 * random.random()


class Overwrites(Box):
    def evaluate(self, x):
        f = bowls(x)
        if x.flags.writeable:
            x[:] = 0
        return f


class OneInfinite(Box):
    def evaluate(self, x):
        return bowls(x) + np.array([0, np.inf])


class UpsideDown(Box):
    upper = (-2, 5)


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (Counts(vectorized=False), "^Counts, at random points.*keep no state"),
        (DriftingConstraint(), "other values for the same points"),
        (Draws, "global random generator"),
        (Overwrites, "changed its inputs"),
        (OneInfinite, "at every point"),
        (problem(lambda x: None), "at every point"),
        (UpsideDown(), "^UpsideDown, as it is described"),
        ("zdt99", "^zdt99, as it is described"),
    ],
)
def test_each_fault_of_a_problem_is_named(task, message):
    with pytest.raises(AssertionError, match=message):
        testing.check_problem(task)


def test_a_function_may_change_its_own_copy_of_the_point():
    def in_place(x):
        x *= 2
        return bowls(x)

    assert testing.check_problem(problem(in_place)) is None
