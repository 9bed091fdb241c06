import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from support import bowls, problem, run

STAIRS = np.array([(1, 3), (2, 2), (3, 1)])
FRONT = np.linspace((0, 1), (1, 0), 11)
AGAINST_A_FRONT = [mk.igd, mk.igd_plus, mk.gd, mk.epsilon, mk.r2]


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


@pytest.mark.parametrize("maximize", [1, "f2", ["f2"], [False, True]])
@pytest.mark.parametrize("measure", AGAINST_A_FRONT)
def test_maximising_an_objective_is_minimising_its_negative(measure, maximize):
    signs = [1, -1]
    assert measure(STAIRS * signs, FRONT * signs, maximize=maximize) == measure(STAIRS, FRONT)


def test_all_objectives_may_be_maximised():
    assert mk.hypervolume(STAIRS, (0, 0), maximize=True) == 6


def test_a_data_frame_names_its_objectives():
    table = pd.DataFrame({"cost": [1, 2], "gain": [1, 3]})
    assert mk.hypervolume(table, (3, 0), maximize="gain") == 4


def test_the_argument_overrides_a_results_directions_and_may_use_its_names():
    result = run(problem(objective_names=["cost", "gain"]))
    expected = mk.hypervolume(result.f * [1, -1], (4, 1))
    assert mk.hypervolume(result, (4, -1), maximize="gain") == expected > 0
    assert mk.spacing(result) == mk.spacing(result.f) < np.inf


def test_an_infeasible_result_has_no_points():
    result = run(problem(constraints=lambda x: 1.0))
    assert len(result.f) and not result.feasible
    assert mk.hypervolume(result, (4, 4)) == 0
    assert mk.igd(result, FRONT) == mk.spacing(result) == np.inf


@pytest.mark.parametrize(
    ("f", "front", "message"),
    [
        ([(1, 2, 3)], STAIRS, "same objectives"),
        ([1, 2], STAIRS, "same objectives"),
        (STAIRS, [1, 2], "same objectives"),
        (STAIRS, np.empty((0, 2)), "same objectives"),
        ([(1, np.nan)], STAIRS, "finite"),
        (STAIRS, [(1, np.inf)], "finite"),
        ([("a", "b")], STAIRS, "arrays of numbers"),
        ([(1, 2), (3,)], STAIRS, "arrays of numbers"),
    ],
)
def test_wrong_points_are_refused(f, front, message):
    with pytest.raises(mk.InputError, match=message):
        mk.igd(f, front)


def test_the_hypervolume_takes_one_reference_point():
    with pytest.raises(mk.InputError, match="one point, not 3"):
        mk.hypervolume(STAIRS, STAIRS + 5)


def test_points_that_are_better_in_one_objective_only_do_not_dominate_the_reference():
    with pytest.warns(mk.RunWarning, match="no point dominates"):
        assert mk.hypervolume([(0, 5), (5, 0)], (1, 1)) == 0


@pytest.mark.parametrize(("side", "volume"), [(1e-50, 0), (1e50, np.inf)])
def test_a_hypervolume_beyond_the_range_of_a_float_warns(side, volume):
    with pytest.warns(mk.RunWarning, match="beyond the range"):
        assert mk.hypervolume(np.zeros((1, 10)), [side] * 10) == volume


@pytest.mark.parametrize("measure", [mk.igd_plus, mk.epsilon, mk.r2])
def test_an_indicator_with_a_direction_warns_of_a_front_that_seems_maximised(measure):
    with pytest.warns(mk.RunWarning, match="seems to be maximised"):
        measure(FRONT * [1, -1], FRONT * [1, -1])


@pytest.mark.parametrize("measure", [mk.igd, mk.gd])
def test_a_plain_distance_takes_any_front_unless_directions_are_given(measure):
    rising = FRONT * [1, -1]
    assert measure(rising, rising) == 0
    with pytest.warns(mk.RunWarning, match="sign reversed"):
        measure(rising, rising, maximize=False)


def test_points_far_better_than_the_front_warn_when_directions_are_given():
    with pytest.warns(mk.RunWarning, match="far better"):
        mk.igd(FRONT - 5, FRONT, maximize=False)


def test_warnings_point_at_the_users_line():
    rising = FRONT * [1, -1]
    with pytest.warns(mk.RunWarning) as caught:
        mk.hypervolume(STAIRS, (0, 0))
        mk.igd_plus(rising, rising)
        mk.igd(rising, rising, maximize=False)
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_a_data_frame_with_a_column_named_f_is_no_result():
    assert mk.spacing(pd.DataFrame(STAIRS, columns=["f", "g"])) == 0
