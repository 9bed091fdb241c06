from itertools import combinations

import moocore
import numpy as np
import pytest

import moea_kit as mk

STAIRS = [(1, 3), (2, 2), (3, 1)]


def test_hypervolume_by_hand():
    assert mk.hypervolume(STAIRS, (3.5, 3.5)) == 3.25
    assert mk.hypervolume([*STAIRS, (2, 2), (3, 3), (5, 0)], (3.5, 3.5)) == 3.25
    assert mk.hypervolume(np.empty((0, 2)), (1, 1)) == 0
    with pytest.warns(mk.RunWarning, match="no point dominates the reference"):
        assert mk.hypervolume(STAIRS, (1, 1)) == 0


@pytest.mark.parametrize("m", [7, 8, 31, 32, 100])
def test_the_hypervolume_of_boxes_in_many_objectives(m):
    corner = np.append(1000, np.ones(m - 1))
    assert mk.hypervolume(np.zeros((1, m)), corner) == pytest.approx(1000)
    two = 0.5 * np.eye(m)[:2] * corner  # each is half of the box, and they share a quarter
    assert mk.hypervolume(two, corner) == pytest.approx(750, rel=0.01)


def test_the_estimate_is_within_a_percent_of_the_exact_volume():
    f = np.random.default_rng(0).dirichlet(np.ones(7), 40) ** 0.5
    exact = moocore.hypervolume(f, ref=[1.1] * 7)
    assert mk.hypervolume(f, [1.1] * 7) == pytest.approx(exact, rel=0.01)


def test_gd_epsilon_r2_and_spacing_by_hand():
    front = [(0, 1), (1, 0)]
    assert mk.gd([(0, 2), (4, 4)], front) == 3
    assert mk.epsilon([(0.25, 1), (1.5, 0)], front) == 0.5
    larger_weight = np.mean([max(w, 1 - w) for w in np.linspace(0, 1, 105)])
    assert mk.r2([(1, 1)], front) == pytest.approx(larger_weight)
    assert mk.spacing(STAIRS) == 0
    assert mk.spacing([(0, 4), (1, 3), (4, 0)]) == pytest.approx(np.std([2, 2, 6], ddof=1))


def test_igd_by_hand():
    assert mk.igd([(1, 1)], [(0, 1), (1, 0)]) == 1.0
    assert mk.igd([(3, -4)], [(0, 0)]) == 5.0
    assert mk.igd_plus([(3, -4)], [(0, 0)]) == 3.0


def volume_by_inclusion_and_exclusion(f, reference):
    return sum(
        (-1) ** (size + 1) * np.prod(reference - np.max(subset, axis=0))
        for size in range(1, len(f) + 1)
        for subset in combinations(f, size)
    )


@pytest.mark.parametrize("m", range(1, 11))
def test_the_hypervolume_is_exact_up_to_six_objectives_and_then_within_a_percent(m):
    scales = 10.0 ** np.linspace(-9, 5, m)
    f, reference = (np.random.default_rng(m).random((8, m)) - 3) * scales, -1.5 * scales
    expected = volume_by_inclusion_and_exclusion(f, reference)
    tolerance = 1e-12 if m <= 6 else 0.01
    assert mk.hypervolume(f, reference) == pytest.approx(expected, rel=tolerance, abs=0)


def test_the_estimate_ignores_order_repeats_and_dominated_points():
    f = np.random.default_rng(0).dirichlet(np.ones(8), 10)
    padded = np.vstack([f + 0.01, f[::-1], f])
    assert mk.hypervolume(padded, [1.1] * 8) == mk.hypervolume(f, [1.1] * 8)


def test_the_estimate_copes_with_boxes_of_very_different_volumes():
    sliver = np.append(-1, np.full(99, 1 - 1e-6))
    assert mk.hypervolume([np.zeros(100), sliver], np.ones(100)) == pytest.approx(1)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-200, 0), (1e200, 0), (1, 1e6)])
@pytest.mark.parametrize("m", [1, 2, 5])
def test_distances_follow_their_definitions_at_any_scale(m, scale, shift):
    rng = np.random.default_rng(m)
    f, front = rng.random((7, m)) + 0.25, rng.random((4, m))
    excess = f[None] - front[:, None]  # for each point of the front, each point of f
    expected = {
        mk.igd: np.linalg.norm(excess, axis=2).min(axis=1).mean(),
        mk.gd: np.linalg.norm(excess, axis=2).min(axis=0).mean(),
        mk.igd_plus: np.linalg.norm(excess.clip(0), axis=2).min(axis=1).mean(),
        mk.epsilon: excess.max(axis=2).min(axis=1).max(),
    }
    for measure, value in expected.items():
        assert measure(f * scale + shift, front * scale + shift) / scale == pytest.approx(value)


def test_a_distance_whose_square_would_overflow():
    near, far = [(0, 1), (1, 0)], [(3e200, 4e200)]
    assert mk.igd(far, near) == mk.gd(near, far) == pytest.approx(5e200)
    assert mk.igd([(0, 0)], [(0, 0), (3e200, 4e200)]) == pytest.approx(2.5e200)


def test_epsilon_is_negative_for_points_that_beat_the_front():
    assert mk.epsilon([(0, 0)], [(1, 2), (2, 1)]) == -1


def test_r2_scales_the_objectives_by_the_front():
    front, f = [(10, 300), (12, 100)], [(11, 200), (10.5, 400)]
    scaled = [(0.5, 0.5), (0.25, 1.5)]
    best = [min(max(w * a, (1 - w) * b) for a, b in scaled) for w in np.linspace(0, 1, 105)]
    assert mk.r2(f, front) == pytest.approx(np.mean(best))


@pytest.mark.parametrize("measure", [mk.igd, mk.igd_plus, mk.gd, mk.epsilon, mk.r2])
def test_no_points_are_infinitely_far_from_the_front(measure):
    assert measure(np.empty((0, 2)), STAIRS) == np.inf


def test_spacing_needs_two_points():
    assert mk.spacing(np.empty((0, 2))) == mk.spacing([(1, 2)]) == np.inf
    assert mk.spacing([(1, 2), (2, 1)]) == 0


def test_r2_of_one_objective_is_its_best_scaled_value():
    assert mk.r2([[3], [5]], [[2], [6]]) == 0.25
