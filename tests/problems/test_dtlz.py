import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from suite_checks import (
    DTLZ,
    LINE,
    assert_agrees_with_pygmo,
    assert_agrees_with_pymoo,
    assert_front,
    distances,
    least_separation,
    non_dominated,
    random_rows,
    square,
)


def rows(problem):
    """Half of them are near 1, where DTLZ4's hundredth power is not negligible."""
    x = random_rows(problem)
    x[::2] **= 0.01
    return x


@pytest.mark.parametrize("m", [2, 3, 5])
@pytest.mark.parametrize("name", DTLZ)
def test_values_are_pymoos(name, m):
    ours = mk.get_problem(name, n_objectives=m)
    assert_agrees_with_pymoo(ours, pymoo_problem(name, n_var=ours.n_variables, n_obj=m), rows(ours))


@pytest.mark.parametrize("m", [2, 3, 5])
@pytest.mark.parametrize("name", DTLZ)
def test_values_are_pygmos(name, m):
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem(name, n_objectives=m)
    theirs = pygmo.problem(pygmo.dtlz(int(name[4:]), ours.n_variables, m))
    assert_agrees_with_pygmo(ours, theirs, rows(ours))


def test_default_sizes_are_the_papers():
    assert [len(mk.get_problem(name).lower) for name in DTLZ] == [7, 12, 12, 12, 12, 12, 22]
    assert mk.get_problem("dtlz2", n_objectives=5).n_variables == 14
    assert len(mk.get_problem("dtlz2", n_variables=3).lower) == 3


@pytest.mark.parametrize("m", [2, 3, 5])
def test_fronts_satisfy_their_equations(m):
    plane = mk.get_problem("dtlz1", n_objectives=m).pareto_front(50)
    sphere = mk.get_problem("dtlz2", n_objectives=m).pareto_front(50)
    assert plane.shape == sphere.shape == (50, m)
    assert plane.sum(axis=1) == pytest.approx(0.5)
    assert np.linalg.norm(sphere, axis=1) == pytest.approx(1)


def triangle():
    a, b = square()
    return np.column_stack([a, b, 1 - a - b])[a + b <= 1]


def test_the_flat_front():
    assert_front(mk.get_problem("dtlz1"), triangle() / 2, tolerance=0.003)


@pytest.mark.parametrize("name", ["dtlz2", "dtlz3", "dtlz4"])
def test_the_spherical_front(name):
    rays = triangle()
    assert_front(mk.get_problem(name), rays / np.linalg.norm(rays, axis=1)[:, None], tolerance=0.01)


@pytest.mark.parametrize("name", ["dtlz5", "dtlz6"])
def test_the_degenerate_front_is_a_quarter_circle(name):
    cos, sin = np.cos(np.pi / 2 * LINE), np.sin(np.pi / 2 * LINE)
    assert_front(mk.get_problem(name), non_dominated(cos / np.sqrt(2), cos / np.sqrt(2), sin))
    assert_front(mk.get_problem(name, n_objectives=2), non_dominated(cos, sin))


@pytest.mark.parametrize("name", ["dtlz5", "dtlz6"])
def test_the_degenerate_optima_are_unknown_beyond_three_objectives(name):
    problem = mk.get_problem(name, n_objectives=4)
    assert problem.pareto_front() is None and problem.pareto_set() is None


@pytest.mark.parametrize(("position", "tolerance"), [([LINE], 1e-3), (square(600), 0.02)])
def test_the_disconnected_front(position, tolerance):
    m = len(position) + 1
    h = m - sum(f / 2 * (1 + np.sin(3 * np.pi * f)) for f in position)
    problem = mk.get_problem("dtlz7", n_objectives=m)
    assert_front(problem, non_dominated(*position, 2 * h), tolerance)


@pytest.mark.parametrize(("name", "best"), list(zip(DTLZ, [0.5] * 5 + [0, 0], strict=True)))
def test_the_pareto_set_has_the_best_distance_variables(name, best):
    x = mk.get_problem(name).pareto_set(40)
    assert len(x) == 40 and (x[:, 2:] == best).all()


@pytest.mark.parametrize("m", [2, 3, 4])
def test_the_pareto_set_fills_the_cube_of_positions(m):
    x = mk.get_problem("dtlz2", n_objectives=m).pareto_set(100)
    assert x.shape == (100, m + 9) and (x[:, m - 1 :] == 0.5).all()
    anywhere = np.random.default_rng(1).random((2000, m - 1))
    assert distances(anywhere, x[:, : m - 1]).max() < 1.5 * least_separation(x)
