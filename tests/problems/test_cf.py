"""The fronts are those stated in the report of CEC 2009 (Zhang et al., CES-487)."""

import numpy as np
import pytest

import moea_kit as mk

from suite_checks import (
    CF,
    LINE,
    assert_agrees_with_pygmo,
    assert_front,
    non_dominated,
    random_rows,
)


@pytest.mark.parametrize("n", [4, 10, 31])
@pytest.mark.parametrize("name", CF)
def test_values_and_constraints_are_pygmos(name, n):
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem(name, n_variables=n)
    theirs = pygmo.problem(pygmo.cec2009(int(name[2:]), True, n))
    assert_agrees_with_pygmo(ours, theirs, random_rows(ours, 200))


@pytest.mark.parametrize("name", CF)
def test_there_are_ten_variables_and_no_known_pareto_set(name):
    problem = mk.get_problem(name)
    assert len(problem.lower) == 10
    assert problem.pareto_set() is None


def test_the_front_of_21_points():
    f1 = np.arange(21) / 20
    assert_front(mk.get_problem("cf1"), non_dominated(f1, 1 - f1), tolerance=1e-9)


@pytest.mark.parametrize(("name", "power"), [("cf2", 2), ("cf3", 0.5)])
def test_the_fronts_of_a_point_and_two_pieces(name, power):
    t = LINE[(LINE == 0) | ((LINE >= 0.25) & (LINE <= 0.5)) | (LINE >= 0.75)]
    assert_front(mk.get_problem(name), non_dominated(t**power, 1 - t))


@pytest.mark.parametrize("name", ["cf4", "cf5"])
def test_the_front_of_three_lines(name):
    f1 = LINE
    f2 = np.select([f1 <= 0.5, f1 <= 0.75], [1 - f1, 0.75 - 0.5 * f1], 1.125 - f1)
    assert_front(mk.get_problem(name), non_dominated(f1, f2))


@pytest.mark.parametrize("name", ["cf6", "cf7"])
def test_the_front_of_three_curves(name):
    f1 = 1 - LINE**2
    f2 = np.select([f1 <= 0.5, f1 <= 0.75], [(1 - f1) ** 2, 0.5 * (1 - f1)], 0.25 * np.sqrt(1 - f1))
    assert_front(mk.get_problem(name), non_dominated(f1, f2))
