from dataclasses import replace

import numpy as np
import pytest

from moea_kit._report.cautions import reference_caution, seems_negated

from made_up import problem_data

REFERENCE = problem_data().reference  # the front (0, 1), (1, 0), and the point (2, 2)
NO_POINTS = np.empty((0, 2))


@pytest.mark.parametrize("f", [[[0.5, 0.6]], [[9, 9]], NO_POINTS], ids=["near", "far", "none"])
def test_a_sound_reference_draws_no_caution(f):
    assert reference_caution(REFERENCE, np.array(f), True) is None


def test_points_far_beyond_a_given_front_draw_a_caution():
    f = np.array([[-5.0, -5.0]])
    assert "far better than the reference front" in reference_caution(REFERENCE, f, True)
    assert reference_caution(REFERENCE, f, False) is None


def test_a_given_front_that_dominates_itself_draws_a_caution():
    rising = replace(REFERENCE, front=np.linspace([0, 0], [1, 1], 9))
    assert "a sign reversed" in reference_caution(rising, np.ones((1, 2)), True)


def test_a_reference_point_must_be_dominated_by_the_front_or_by_the_run():
    reference = replace(REFERENCE, point=np.array([0.5, 0.5]))
    assert "no point dominates" in reference_caution(reference, np.array([[0.4, 0.6]]), True)
    assert reference_caution(reference, np.array([[0.4, 0.4]]), False) is None
    assert reference_caution(reference, NO_POINTS, False) is None


@pytest.mark.parametrize(
    ("theirs", "ours", "maximize", "negated"),
    [
        ([-1, -2], [1, 2], True, True),
        ([1, 2], [-1, -2], True, True),
        ([-1, -2], [0, 1, 2], True, True),
        ([1, 2], [1, 2], True, False),
        ([-1, -2], [1, 2], False, False),
        ([-1, -2], [-1, 1, 2], True, False),
        ([-1] * 19 + [1], [1, 2], True, True),
        ([-1] * 8 + [1] * 2, [1, 2], True, False),
        ([-1, -2], [0, 0], True, False),
    ],
)
def test_a_maximised_objective_seems_negated_if_nearly_all_signs_differ(
    theirs, ours, maximize, negated
):
    theirs, ours = (np.column_stack([np.ones(len(f)), f]) for f in (theirs, ours))
    assert seems_negated(theirs, ours, (False, maximize)) is negated
