import numpy as np
import pytest

import moea_kit as mk

STAIRS = [(1, 3), (2, 2), (3, 1)]


def test_hypervolume_by_hand():
    assert mk.hypervolume(STAIRS, (3.5, 3.5)) == 3.25
    assert mk.hypervolume([*STAIRS, (2, 2), (3, 3), (5, 0)], (3.5, 3.5)) == 3.25
    assert mk.hypervolume(STAIRS, (1, 1)) == mk.hypervolume(np.empty((0, 2)), (1, 1)) == 0


def test_hypervolume_is_approximated_in_many_objectives():
    assert mk.hypervolume([[0.5] * 8], [1.5] * 8) == pytest.approx(1, rel=0.05)


def test_igd_by_hand():
    assert mk.igd([(1, 1)], [(0, 1), (1, 0)]) == 1.0
    assert mk.igd([(3, -4)], [(0, 0)]) == 5.0
    assert mk.igd_plus([(3, -4)], [(0, 0)]) == 3.0


@pytest.mark.parametrize("f", [[(1, 2, 3)], [(1, np.nan)], [1, 2]])
def test_wrong_points_are_refused(f):
    with pytest.raises(mk.InputError):
        mk.igd(f, STAIRS)
