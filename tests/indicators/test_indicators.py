import moocore
import numpy as np
import pytest

import moea_kit as mk

from support import bowls, problem, run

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


def test_a_maximised_objective_by_argument_or_from_the_result():
    result = run(problem(lambda x: bowls(x) * [1, -1], maximize=1))
    plain, front = run(problem()).f, bowls(np.linspace([0] * 3, [1] * 3, 20))
    for measure, reference in ((mk.hypervolume, [3, 3]), (mk.igd_plus, front), (mk.r2, front)):
        expected, signed = measure(plain, reference), np.multiply(reference, [1, -1])
        assert measure(result, signed) == measure(result.f, signed, maximize=1) == expected > 0
    with pytest.warns(mk.RunWarning, match="maximised"):
        mk.hypervolume(result.f, [3, -3])
    with pytest.warns(mk.RunWarning, match="its own sign"):
        mk.igd_plus(result, front)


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


@pytest.mark.parametrize("f", [[(1, 2, 3)], [(1, np.nan)], [1, 2]])
def test_wrong_points_are_refused(f):
    with pytest.raises(mk.InputError):
        mk.igd(f, STAIRS)
