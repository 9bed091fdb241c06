import math

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._search.encoding import Encoding


def coding_of(**variables):
    return Encoding(designs_of(mk.Space(variables=variables)))


MIXED = coding_of(
    kind=mk.Choice(list("abc")),
    rate=mk.Real(1e-3, 10, log=True),
    lone=mk.Choice(["only"]),
    count=mk.Integer(-2, 2),
)


def nudged(encoding, point, times=4000):
    rng, points = np.random.default_rng(0), np.tile(np.array(point, float), (times, 1))
    for each in points:
        encoding.nudge(each, rng)
    return points


def test_a_choice_is_a_flag_for_each_option_and_a_log_scale_its_exponent():
    assert MIXED.lower.tolist() == [0, 0, 0, -3, 1, -2]
    assert MIXED.upper.tolist() == [1, 1, 1, 1, 1, 2]
    assert MIXED.integer.tolist() == [True, True, True, False, True, True]
    assert MIXED.context(None).choices == (slice(0, 3), slice(4, 5))
    x, columns = [[2, 0.01, 0, -1], [0, 10, 0, 2]], [[0, 0, 1, -2, 1, -1], [1, 0, 0, 1, 1, 2]]
    assert MIXED.encode(np.array(x)).tolist() == columns
    assert MIXED.decode(np.array(columns, float)).tolist() == x


def test_other_variables_are_searched_as_they_are():
    assert coding_of(a=mk.Real(1, 2), b=mk.Integer(0, 3), c=mk.Binary()).is_identity
    assert not coding_of(a=mk.Real(1, 2, log=True)).is_identity
    assert not coding_of(a=mk.Choice([1, 2])).is_identity


def test_a_log_scale_gives_back_round_numbers_and_stays_within_its_bounds():
    encoding, x = coding_of(a=mk.Real(1 / 3000, 2 / 3, log=True)), [[1 / 3000], [0.003], [2 / 3]]
    assert encoding.decode(encoding.encode(np.array(x))).tolist() == x


def test_distinct_points_are_counted():
    fixed = mk.Real(0.5, 0.5)
    assert coding_of(a=mk.Integer(2, 5), b=mk.Choice([1, 2, 3]), c=fixed).distinct_points == 12
    assert MIXED.distinct_points == math.inf


def test_the_nearest_point_rounds_integers_and_sets_the_largest_flag():
    columns = np.array([[0.6, 0.9, 0.7, 0.3, 0.5, -0.6], [0.2, 0, 0.1, -1.7, 1.5, 2.5]])
    assert MIXED.nearest(columns).tolist() == [[0, 1, 0, 0.3, 1, -1], [1, 0, 0, -1.7, 1, 2]]
    assert MIXED.nearest(np.array([[1, 0, 0, 0, 1, 0.4]]))[0, -1] == 0


def test_a_nudge_changes_one_of_the_variables_that_can_move():
    point = np.array([1, 0, 0, -1, 1, 0.0])
    points = nudged(MIXED, point)
    changed = MIXED.decode(points) != MIXED.decode(point[None])
    assert (changed.sum(axis=1) == 1).all() and (MIXED.nearest(points) == points).all()
    assert changed.mean(axis=0) == pytest.approx([1 / 3, 1 / 3, 0, 1 / 3], abs=0.03)
    assert points[:, :3].mean(axis=0) == pytest.approx([2 / 3, 1 / 6, 1 / 6], abs=0.03)


def test_a_step_has_a_tenth_of_the_range_as_its_standard_deviation():
    points = nudged(coding_of(a=mk.Real(10, 30)), [20])
    assert (points.mean(), points.std()) == pytest.approx((20, 2), abs=0.1)


@pytest.mark.parametrize("variable", [mk.Binary(), mk.Choice(["a", "b"]), mk.Integer(3, 4)])
def test_a_step_from_a_bound_goes_inwards(variable):
    encoding = coding_of(a=variable)
    low, high = encoding.encode(np.array([[variable.low], [variable.high]], float))
    assert (nudged(encoding, low, 50) == high).all() and (nudged(encoding, high, 50) == low).all()
