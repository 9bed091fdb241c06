import numpy as np
import pytest

from moea_kit._indicators.plausibility import fault_of_front, fault_of_pair

UNITS = [(1, 0), (1000, 5000), (0.001, -7)]


def line(count=101):
    return np.linspace((0, 1), (1, 0), count)


def test_a_true_front_has_no_fault():
    assert fault_of_front(line()) is None
    assert fault_of_pair(line(), line()) is None


def test_a_front_with_one_sign_reversed_is_noticed():
    assert "sign reversed" in fault_of_front(line() * [-1, 1])
    constant_first = np.column_stack([np.ones(101), line() * [1, -1]])
    assert "sign reversed" in fault_of_front(constant_first)


def test_a_reversed_sign_needs_five_distinct_points_to_be_noticed():
    assert fault_of_front(np.tile(line(4) * [1, -1], (3, 1))) is None
    assert "sign reversed" in fault_of_front(line(5) * [1, -1])


def test_a_front_that_is_mostly_non_dominated_keeps_its_signs():
    t = np.arange(10.0)
    f3 = np.append(-t[:7], [-6, -6, -6])  # 7 of 10 are non-dominated, and all with f1 negated
    assert fault_of_front(np.column_stack([t, t, f3])) is None


def test_a_cloud_that_no_sign_makes_a_front_has_no_fault():
    assert fault_of_front(np.random.default_rng(0).random((100, 2))) is None
    assert fault_of_front(np.arange(10.0)[:, None]) is None


@pytest.mark.parametrize(("scale", "shift"), UNITS)
def test_an_objective_may_be_half_the_extent_below_the_front(scale, shift):
    def fault(f):
        return fault_of_pair(np.array(f) * scale + shift, line() * scale + shift)

    assert fault([(-0.45, 2)]) is None
    assert "far better" in fault([(-0.55, 2)])
    assert fault([(-0.55, 2), (0.5, 2)]) is None


@pytest.mark.parametrize(("scale", "shift"), UNITS)
def test_half_of_the_front_may_be_beaten_by_a_tenth_of_its_extent(scale, shift):
    def fault(f):
        return fault_of_pair(f * scale + shift, line() * scale + shift)

    assert fault(line() - 0.09) is None
    assert "far better" in fault(line() - 0.11)
    assert fault(line()[:40] - 0.11) is None
    assert "far better" in fault(line()[:60] - 0.11)


def test_a_large_front_is_judged_along_its_whole_length():
    front = line(5000)
    assert fault_of_pair(front[:2000] - 0.11, front) is None
    assert "far better" in fault_of_pair(front[2000:] - 0.11, front)


def test_a_reference_set_that_is_no_front_may_be_beaten():
    cloud = np.random.default_rng(0).random((100, 2))
    assert fault_of_pair(np.array([(-0.2, -0.2)]), cloud) is None


def test_nothing_is_said_without_points_or_of_a_front_of_one_point():
    assert fault_of_pair(np.empty((0, 2)), line()) is None
    assert fault_of_pair(line() - 5, line()[:1]) is None
    assert "far better" in fault_of_pair(line() - 5, line(2))
