"""Values are compared with pymoo's, and fronts with a search of pymoo's problems on a grid."""

from functools import cache

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from suite_checks import (
    MW,
    assert_agrees_with_pymoo,
    assert_even_sample,
    distances,
    non_dominated,
    random_rows,
    square,
)

SURFACES = ["mw4", "mw8", "mw14"]
CURVES = [name for name in MW if name not in SURFACES]


@pytest.mark.parametrize("n", [4, 6, 15])
@pytest.mark.parametrize("name", MW)
def test_values_and_constraints_are_pymoos(name, n):
    ours = mk.get_problem(name, n_variables=n)
    assert_agrees_with_pymoo(ours, pymoo_problem(name, n_var=n), random_rows(ours, 200))


def test_the_default_size():
    assert {len(mk.get_problem(name).lower) for name in MW} == {15}


@cache
def front_of(name):
    return mk.get_problem(name).pareto_front(200)


def feasible_by_pymoo(name, position, g):
    """The objectives of the feasible points, with positions in [0, 1] and given distances."""
    peer = pymoo_problem(name, n_var=len(position) + 1)
    peer.g1 = peer.g2 = peer.g3 = lambda x: g
    x = np.column_stack([*position, np.zeros(len(g))]) * peer.xu
    f, constraints = peer.evaluate(x)
    return f[(constraints <= 1e-9).all(axis=1)]


@pytest.mark.parametrize("name", CURVES)
def test_a_curve_is_the_best_that_a_grid_search_finds(name):
    x1 = np.sin(np.linspace(1e-6, np.pi / 2 - 1e-6, 1000))
    x1, g = (axis.ravel() for axis in np.meshgrid(x1, np.linspace(1, 2, 401)))
    feasible = feasible_by_pymoo(name, [x1], g)
    found = non_dominated(*feasible.T)
    front = front_of(name)
    assert not (found[:, None] < front - 1e-3).all(axis=2).any()
    assert moocore.epsilon_additive(front, ref=found) < 0.01 * np.ptp(front)
    if name not in ("mw5", "mw9"):  # their feasible regions taper to less than the grid's step
        on_curves = front[distances(front, [(1, 1)]) > 1e-9]  # all but MW11's isolated point
        assert distances(on_curves, feasible).max() < 0.01 * np.ptp(front)


@pytest.mark.parametrize("name", SURFACES)
def test_a_surface_is_the_feasible_part_of_the_unconstrained_front(name):
    position = square(480)
    found = feasible_by_pymoo(name, position, np.ones(len(position[0])))
    assert_even_sample(front_of(name), non_dominated(*found.T), tolerance=0.01 * np.ptp(found))


@pytest.mark.parametrize("name", MW)
def test_a_front_is_feasible_and_non_dominated(name):
    front = front_of(name)
    assert np.max(mk.get_problem(name)._inequalities(front)) < 1e-8
    assert moocore.is_nondominated(front).all()


@pytest.mark.parametrize("name", ["mw1", "mw2", "mw3", "mw6", "mw7", "mw9", "mw10", "mw13"])
def test_a_curve_is_evenly_spaced(name):
    front = front_of(name)
    nearest = [distances([point], np.delete(front, i, axis=0))[0] for i, point in enumerate(front)]
    assert len(front) == 200
    assert np.median(nearest) < 2.1 * min(nearest)  # farthest-first halves the widest gap


def test_mw9s_front_lies_on_its_constraint_to_many_digits():
    f1, f2 = front_of("mw9").T
    boundary = np.minimum(1 - 0.64 * f1**2, 1.15**2 - (f1 + 0.15) ** 2)
    inside = f1 > 0.01  # at f1 = 0 the boundaries meet, and the slack of 1e-9 counts for more
    assert f2[inside] == pytest.approx(boundary[inside], abs=1e-4)


def test_mw5s_front_has_the_16_points_where_its_constraints_touch_the_unit_circle():
    angles = np.array([(k * np.pi / 6) ** (1 / 3) / 2 for k in range(8)])  # sin(6 (2 a)^3) = 0
    angles = np.append(angles, np.pi / 2 - angles)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    assert distances(points, front_of("mw5")).max() < 1e-3
    assert distances(front_of("mw5"), points).max() < 0.02


def test_mw11s_front_has_its_isolated_point():
    assert distances([(1, 1)], front_of("mw11"))[0] < 1e-9


def test_mw10s_front_does_not_depend_on_the_number_of_variables():
    front = mk.get_problem("mw10", n_variables=1000).pareto_front(200)
    assert distances(front_of("mw10"), front).max() < 0.005


@pytest.mark.parametrize("name", MW)
def test_the_reference_point_is_a_tenth_beyond_the_front(name):
    expected = 1.1 * front_of(name).max(axis=0)
    assert mk.get_problem(name).reference_point == pytest.approx(expected, abs=0.011)
