"""What the public functions make of odd and of bad arguments."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import pareto

F = [[0, 2], [1, 1], [2, 0]]
NONE = np.empty((0, 2))
OF_POINTS = {
    "dominance": pareto.dominance,
    "ranks": pareto.ranks,
    "front": pareto.front,
    "crowding": pareto.crowding,
    "scaled": pareto.scaled,
    "thin": lambda f: pareto.thin(f, 1),
    "contributions": lambda f: pareto.contributions(f, [3, 3]),
    "improvements": lambda f: pareto.improvements(f, F, [3, 3]),
}


def test_scaling_by_hand():
    f = [[1, 7, -4], [3, 7, -2], [9, 7, -3]]
    assert pareto.scaled(f).tolist() == [[0, 0, 0], [0.25, 0, 1], [1, 0, 0.5]]


@pytest.mark.parametrize("name", OF_POINTS)
def test_no_points_give_an_empty_answer(name):
    assert len(OF_POINTS[name](NONE)) == 0


@pytest.mark.parametrize("name", OF_POINTS)
@pytest.mark.parametrize(
    ("f", "message"),
    [
        ([1, 2], r"shape \(N, m\)"),
        ([[], []], r"shape \(N, m\)"),
        ([[1, 2], [3]], "arrays of numbers"),
        ([["a", "b"]], "arrays of numbers"),
        ([[1, 2], [3, np.nan]], "finite"),
        ([[1, 2], [-np.inf, 3]], "finite"),
    ],
)
def test_anything_but_a_table_of_finite_numbers_is_refused(name, f, message):
    with pytest.raises(mk.InputError, match=message) as caught:
        OF_POINTS[name](f)
    assert isinstance(caught.value, mk.ComponentError)


@pytest.mark.parametrize("function", [pareto.dominance, pareto.ranks, pareto.front])
@pytest.mark.parametrize(
    ("violation", "message"),
    [([0, 0], "3 violations"), ([0, np.inf, 0], "finite"), ("abc", "arrays of numbers")],
)
def test_each_point_needs_one_finite_violation(function, violation, message):
    with pytest.raises(mk.InputError, match=message):
        function(F, violation)


@pytest.mark.parametrize("count", [-1, 1.5, "2"])
def test_thinning_needs_a_whole_count(count):
    with pytest.raises(mk.InputError, match="whole number"):
        pareto.thin(F, count)


def test_a_reference_needs_a_finite_value_for_each_objective():
    with pytest.raises(mk.InputError, match="reference has 3 objectives, and the points 2"):
        pareto.contributions(F, [3, 3, 3])
    with pytest.raises(mk.InputError, match="finite"):
        pareto.contributions(F, [3, np.inf])
    for candidates, reference in ((F, [3, 3, 3]), ([[1, 1, 1]], [3, 3]), ([[1, 1, 1]], [3, 3, 3])):
        with pytest.raises(mk.InputError, match="same objectives"):
            pareto.improvements(candidates, F, reference)


@pytest.mark.parametrize(
    ("count", "m", "name"),
    [(0, 2, "count"), (2.0, 2, "count"), (10**9, 2, "count"), (5, 1, "n_obj"), (5, 10**6, "n_obj")],
)
def test_weights_need_whole_numbers_in_range(count, m, name):
    with pytest.raises(mk.InputError, match=f"{name}.* must be a whole number"):
        pareto.weights(count, m)


def test_weights_are_the_callers_own_to_change():
    pareto.weights(3, 2)[:] = 9
    assert pareto.weights(3, 2).tolist() == [[0, 1], [0.5, 0.5], [1, 0]]
