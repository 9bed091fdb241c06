import numpy as np
import pytest

from moea_kit.problems._fronts import Gaps, even_front, even_subset

from suite_checks import assert_even_sample, distances, non_dominated, square


def falling_line(f1):
    return np.column_stack([f1, 1 - f1])


def test_a_curve_is_sampled_by_length_and_not_by_its_parameter():
    front = even_front(lambda t: falling_line(t[:, 0] ** 3), 1, 11)
    assert front == pytest.approx(falling_line(np.linspace(0, 1, 11)), abs=1e-4)


@pytest.mark.parametrize("gap", [0.03, 0.5])
@pytest.mark.parametrize("scale", [0.01, 1, 100])
def test_a_gap_in_a_curve_takes_no_points(gap, scale):
    def curve(t):
        return scale * falling_line(np.where(t < 0.5, t, t + gap)[:, 0])

    f1 = even_front(curve, 1, 6)[:, 0] / scale
    assert f1 == pytest.approx([0, 0.2, 0.4, 0.6 + gap, 0.8 + gap, 1 + gap], abs=1e-4)


def test_a_stretch_that_falls_only_by_rounding_is_dominated():
    def curve(t):
        return np.hstack([t, np.maximum(0.5 - t, 0) - 1e-15 * t])

    assert even_front(curve, 1, 3)[:, 0] == pytest.approx([0, 0.25, 0.5], abs=1e-4)


def test_a_surface_is_sampled_up_to_its_corners():
    front = even_front(lambda t: np.column_stack([t, 2 - t.sum(axis=1)]), 2, 9)
    assert distances([(0, 0, 2), (0, 1, 1), (1, 0, 1), (1, 1, 0)], front).max() == 0


def test_a_surface_is_not_sampled_in_its_gaps():
    def height(t):
        return np.where((t > 0.2) & (t < 0.7), 5, -t)

    def surface(t):
        return np.column_stack([t, height(t[:, 0]) - t[:, 1]])

    t1, t2 = square()
    dense = non_dominated(*surface(np.column_stack([t1, t2])).T)
    assert_even_sample(even_front(surface, 2, 60, Gaps(height)), dense, tolerance=0.01)


def test_a_large_sample_of_a_surface_has_as_many_points_as_asked_for():
    front = even_front(lambda t: np.column_stack([t, -t.sum(axis=1)]), 2, 1500)
    assert len(np.unique(front, axis=0)) == 1500


@pytest.mark.parametrize("scale", [0.001, 1, 1000])
def test_a_subset_keeps_isolated_points_and_drops_dominated_ones(scale):
    line = falling_line(np.linspace(0, 0.5, 1001))
    sample = scale * np.vstack([line + 0.1, line, line, [(1, 0)]])
    f1 = even_subset(sample, 6)[:, 0] / scale
    assert f1 == pytest.approx([0, 0.125, 0.25, 0.375, 0.5, 1], abs=0.035)  # a cell is 1 / 30


def test_a_tiny_piece_gets_one_point_however_many_are_left_over():
    sample = falling_line(np.append(np.linspace(0, 1e-4, 500), [0.5, 1]))
    assert even_subset(sample, 100).tolist() == [[0, 1], [0.5, 0.5], [1, 0]]
