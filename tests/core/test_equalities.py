import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.equalities import as_inequalities, checked_tolerance

H = np.array([[-3.0, 0.5]])


def test_an_equality_is_met_within_its_tolerance():
    assert as_inequalities(H, checked_tolerance(1)).tolist() == [[2, -0.5]]
    assert as_inequalities(H, checked_tolerance([0, 2])).tolist() == [[3, -1.5]]
    with pytest.raises(mk.InputError, match="1 tolerances for 2 equalities"):
        as_inequalities(H, checked_tolerance([1]))


@pytest.mark.parametrize("wrong", [-1, [1, np.inf], [np.nan], [[1]]], ids=str)
def test_a_tolerance_is_finite_and_not_negative(wrong):
    with pytest.raises(mk.InputError, match="a tolerance is a number >= 0"):
        checked_tolerance(wrong)
