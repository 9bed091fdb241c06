import moocore
import numpy as np
import pytest

from moea_kit.surrogate._infill import choose_infill, improvement, normalised
from moea_kit.testing import make_context, make_population

ENDS = make_population(x=[[0], [1]], f=[[0, 1], [1, 0]])


def chosen(x, f, count, violation=None, failed=()):
    candidates = make_population(x=np.reshape(x, (-1, 1)), f=f, violation=violation)
    failed = np.reshape(failed, (-1, 1))
    return choose_infill(candidates, ENDS, failed, count, make_context(1)).tolist()


def test_each_choice_joins_the_front_before_the_next_is_made():
    # Alone they add 0.2496, 0.25 and 0.16; beside the second, the first adds only 0.0096.
    assert chosen([0.3, 0.1, 0.8], [[0.48, 0.52], [0.5, 0.5], [0.2, 0.8]], 3) == [1, 2, 0]


def test_less_violation_comes_before_more_improvement():
    f = [[0.1, 0.1], [0.5, 0.5], [0.9, 0.9]]
    assert chosen([0.5, 0.3, 0.1], f, 3, violation=[2, 1, 0]) == [2, 1, 0]


def test_a_duplicate_of_a_sample_a_failure_or_a_choice_comes_last():
    x, f = [1e-5, 0.7, 0.4, 0.4, 0.2], [[0.1, 0.1]] * 4 + [[2, 2]]
    assert chosen(x, f, 2, violation=[0, 0, 0, 0, 5], failed=[0.7]) == [2, 4]


def test_when_nothing_improves_the_farthest_from_all_that_was_tried_is_next():
    x, f = [0.1, 0.45, 0.5, 0.8], [[2, 2]] * 4
    assert chosen(x, f, 4) == [2, 3, 0, 1]
    assert chosen(x, f, 1, failed=[0.5]) == [3]


def test_the_feasible_front_and_the_predicted_front_together_span_0_to_1():
    samples = make_population(f=[[10, 300], [20, 200], [90, 900], [0, 0]], violation=[0, 0, 0, 1])
    candidates = make_population(f=[[30, 100], [50, 500], [-10, -100]], violation=[0, 0, 1])
    f, front = normalised(candidates, samples)
    assert front.tolist() == [[0, 1], [0.5, 0.5]]
    assert f.tolist() == [[1, 0], [2, 2], [-1, -1]]


def test_a_front_of_one_point_is_scaled_by_all_the_samples_or_else_by_1():
    samples = make_population(f=[[2, 5], [6, 5]])
    f, front = normalised(make_population(f=[[2, 5], [3, 8]]), samples)
    assert (f.tolist(), front.tolist()) == ([[0, 0], [0.25, 3]], [[0, 0]])


@pytest.mark.parametrize("m", [2, 3, 5])
def test_up_to_five_objectives_the_improvement_is_in_hypervolume(m):
    f, front = np.random.default_rng(m).random((2, 8, m))
    before = moocore.hypervolume(front, ref=1.1)
    expected = [moocore.hypervolume(np.vstack([front, row]), ref=1.1) - before for row in f]
    np.testing.assert_allclose(improvement(f, front), expected, atol=1e-12)


def test_in_six_it_is_the_additive_epsilon_by_which_the_front_misses_the_point():
    f, front = np.random.default_rng(6).random((2, 8, 6))
    expected = [moocore.epsilon_additive(front, ref=row[None]) for row in f]
    np.testing.assert_allclose(improvement(f, front), expected)


def test_with_no_feasible_sample_it_is_the_points_own_volume():
    np.testing.assert_allclose(improvement(np.full((1, 6), 0.6), np.empty((0, 6))), [0.5**6])
