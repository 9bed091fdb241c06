"""The fronts are those stated in the report of CEC 2009 (Zhang et al., CES-487)."""

import numpy as np
import pytest

import moea_kit as mk

from suite_checks import (
    LINE,
    UF,
    assert_agrees_with_pygmo,
    assert_even_sample,
    assert_front,
    non_dominated,
    random_rows,
    square,
)


@pytest.mark.parametrize("n", [5, 10, 31])
@pytest.mark.parametrize("name", UF)
def test_values_are_pygmos(name, n):
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem(name, n_variables=n)
    theirs = pygmo.problem(pygmo.cec2009(int(name[2:]), False, n))
    assert_agrees_with_pygmo(ours, theirs, random_rows(ours))


def test_the_default_size():
    assert {len(mk.get_problem(name).lower) for name in UF} == {30}


@pytest.mark.parametrize("name", ["uf1", "uf2", "uf3"])
def test_the_convex_front(name):
    assert_front(mk.get_problem(name), non_dominated(LINE**2, 1 - LINE))


def test_the_concave_front():
    assert_front(mk.get_problem("uf4"), non_dominated(LINE, 1 - LINE**2))


@pytest.mark.parametrize(
    ("name", "f1"),
    [
        ("uf5", np.arange(21) / 20),
        ("uf6", LINE[(LINE == 0) | ((LINE >= 0.25) & (LINE <= 0.5)) | (LINE >= 0.75)]),
        ("uf7", LINE),
    ],
)
def test_the_straight_fronts(name, f1):
    assert_front(mk.get_problem(name), non_dominated(f1, 1 - f1))


@pytest.mark.parametrize("name", ["uf8", "uf10"])
def test_the_spherical_front(name):
    a, b = square()
    rays = np.column_stack([a, b, 1 - a - b])[a + b <= 1]
    assert_front(mk.get_problem(name), rays / np.linalg.norm(rays, axis=1)[:, None], tolerance=0.01)


def test_the_front_of_two_triangles():
    f1, f3 = square()
    on_front = (f1 <= (1 - f3) / 4) | ((f1 >= 3 * (1 - f3) / 4) & (f1 <= 1 - f3))
    dense = np.column_stack([f1, 1 - f1 - f3, f3])[on_front]
    assert_front(mk.get_problem("uf9"), dense, tolerance=0.01)


def test_the_pareto_set_of_uf1_is_its_sine_curve():
    x = mk.get_problem("uf1", n_variables=5).pareto_set(100)
    x1 = LINE[:, None]
    curve = np.hstack([x1, np.sin(6 * np.pi * x1 + np.arange(2, 6) * np.pi / 5)])
    assert len(x) == 100
    assert_even_sample(x, curve, tolerance=1e-3)


@pytest.mark.parametrize("points", [21, 33, 1000])
def test_the_pareto_set_of_uf5_has_all_21_points(points):
    assert mk.get_problem("uf5").pareto_set(points)[:, 0] == pytest.approx(np.arange(21) / 20)
