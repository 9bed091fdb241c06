"""The epsilon level of Takahama and Sakai (2006)."""

import numpy as np
import pytest

from moea_kit.selection import Crowding, EpsilonConstraint

import plain
from contests import Spy, contest, kept, streams


def test_epsilon_falls_from_a_quantile_of_the_first_violations():
    selection = EpsilonConstraint(generations=4, quantile=0.6, power=2)
    assert selection.diagnostics() == {"epsilon": 0}
    f, violation, levels = np.ones((6, 2)), np.array([64, 1, 32, 2, 16, 99]), []
    for t in range(7):
        contest(selection, f, 5, violation + t, generation=t)
        levels.append(selection.diagnostics()["epsilon"])
    assert levels == [16, 9, 4, 1, 0, 0, 0]


def test_a_violation_up_to_epsilon_is_shown_as_none():
    spy = Spy(Crowding())
    contest(EpsilonConstraint(spy, quantile=0.5), np.ones((6, 2)), 3, [1, 2, 3, 2.5, 2, 0.5])
    assert spy.population.violation.tolist() == [0, 0, 3]
    assert spy.offspring.violation.tolist() == [2.5, 0, 0]


@streams(objectives=(2,))
def test_survivors_are_the_other_selections_under_the_relaxed_violations(stream):
    selection = EpsilonConstraint(generations=5, quantile=1, power=1.5)
    for step in stream.steps(selection, generations=range(7)):
        if step.generation == 0:
            first = step.population.violation.max()
        epsilon = first * max(1 - step.generation / 5, 0) ** 1.5
        relaxed = [0 if violation <= epsilon else violation for violation in step.violation]
        assert set(step.rows) == plain.by_crowding(step.f, relaxed, step.size, "one-pass")


@pytest.mark.parametrize(("generations", "expected"), [(10, [1, 1, 0, 0]), (0, [0, 0, 0, 0])])
def test_a_small_violation_is_forgiven_until_its_time_is_up(generations, expected):
    selection = EpsilonConstraint(generations=generations, quantile=1, power=1)
    kept(selection, [[5, 5], [1, 1]], 1, [10, 10])
    winners = [kept(selection, [[5, 5], [1, 1]], 1, [0, 2], generation=t) for t in (0, 7, 9, 99)]
    assert winners == [{row} for row in expected]
