import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from suite_checks import (
    LINE,
    WFG,
    assert_agrees_with_pygmo,
    assert_agrees_with_pymoo,
    assert_front,
    non_dominated,
    random_rows,
    square,
)

SIZES = [(2, 4, 26), (3, 4, 6), (5, 8, 2)]


def rows(problem):
    """Half of them are near 0.35 of the range, where the deceptive shift has its narrow basin."""
    x = random_rows(problem, 60)
    x[::2] = 0.348 * problem.upper + 0.004 * x[::2]
    return x


@pytest.mark.parametrize(("m", "k", "l"), [*SIZES, (3, 6, 4)])  # pagmo errs on groups of 3
@pytest.mark.parametrize("name", WFG)
def test_values_are_pymoos(name, m, k, l):
    ours = mk.get_problem(name, n_objectives=m, k=k, l=l)
    assert_agrees_with_pymoo(ours, pymoo_problem(name, n_var=k + l, n_obj=m, k=k, l=l), rows(ours))


@pytest.mark.parametrize(("m", "k", "l"), [*SIZES, (2, 1, 2)])
@pytest.mark.parametrize("name", WFG)
def test_values_are_pygmos(name, m, k, l):
    if name == "wfg8":  # pagmo departs from the paper and pymoo from the second distance variable
        l = 1
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem(name, n_objectives=m, k=k, l=l)
    assert_agrees_with_pygmo(ours, pygmo.problem(pygmo.wfg(int(name[3:]), k + l, m, k)), rows(ours))


def test_an_odd_number_of_distance_variables():
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem("wfg4", k=1, l=3)
    assert_agrees_with_pygmo(ours, pygmo.problem(pygmo.wfg(4, 4, 2, 1)), rows(ours))


@pytest.mark.parametrize(("m", "k"), [(2, 2), (3, 4), (6, 10)])
def test_the_default_size(m, k):
    problem = mk.get_problem("wfg4", n_objectives=m)
    assert (problem.k, problem.l, len(problem.lower)) == (k, 28, k + 28)


def convex(x):
    return 1 - np.cos(x * np.pi / 2)


def mixed(x):
    return 1 - x - np.cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi)


def disconnected(x):
    return 1 - x * np.cos(5 * np.pi * x) ** 2


@pytest.mark.parametrize(("name", "last"), [("wfg1", mixed), ("wfg2", disconnected)])
def test_the_convex_fronts(name, last):
    x1, x2 = (axis.ravel() for axis in np.meshgrid(LINE[::25], LINE[::500]))
    dense = non_dominated(
        2 * convex(x1) * convex(x2), 4 * convex(x1) * convex(1 - x2), 6 * last(x1)
    )
    assert_front(mk.get_problem(name, n_objectives=3), dense, tolerance=0.05)


def test_the_straight_front_is_known_for_two_objectives_only():
    assert_front(mk.get_problem("wfg3"), non_dominated(2 * LINE, 4 - 4 * LINE))
    assert mk.get_problem("wfg3", n_objectives=3).pareto_front() is None


def test_the_concave_front():
    angle = np.pi / 2 * LINE
    assert_front(mk.get_problem("wfg4"), non_dominated(2 * np.sin(angle), 4 * np.cos(angle)))
    a, b = square()
    rays = np.column_stack([a, b, 1 - a - b])[a + b <= 1]
    ellipsoid = rays / np.linalg.norm(rays, axis=1)[:, None] * [2, 4, 6]
    assert_front(mk.get_problem("wfg4", n_objectives=3), ellipsoid, tolerance=0.05)


@pytest.mark.parametrize("m", [2, 3, 5])
@pytest.mark.parametrize("name", WFG[3:])
def test_concave_fronts_lie_on_the_ellipsoid(name, m):
    front = mk.get_problem(name, n_objectives=m).pareto_front(50)
    assert np.linalg.norm(front / np.arange(2, 2 * m + 1, 2), axis=1) == pytest.approx(1)
