import numpy as np
import pytest

from moea_kit.pareto._leaders import over_the_front, scores


def test_the_feasible_front_spans_0_to_1():
    f, violation = np.array([[2.0, 30], [4, 10], [6, 50], [0, 0]]), np.array([0, 0, 0, 1.0])
    assert over_the_front(f, violation).tolist() == [[0, 1], [1, 0], [2, 2], [-1, -0.5]]


def test_a_lone_best_point_is_scaled_by_the_range_of_all():
    f = np.array([[2.0, 7], [6, 7]])
    assert over_the_front(f, np.zeros(2)).tolist() == [[0, 0], [1, 0]]


def test_scores_worked_by_hand():
    weights, handicap = np.array([[0.25, 0.75]] * 2), np.array([0, 10.0])
    table = scores(np.array([[1, 0.2], [0, 1]]), weights, np.array([False, True]), handicap)
    assert table[0] == pytest.approx([0.4, 10.75])
    assert table[1] == pytest.approx([0.25 * 1.05 + 0.004, 0.75 * 1.05 + 0.0075 + 10])
