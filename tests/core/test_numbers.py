import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk
from moea_kit._core.numbers import as_numbers


def test_masked_numbers_are_nan():
    assert_array_equal(as_numbers(np.ma.array([1, 2], mask=[True, False]), "values"), [np.nan, 2])
    assert as_numbers([1, True], "values").dtype == np.float64


@pytest.mark.parametrize("wrong", [None, np.array([1j]), ["a"], [[1], [1, 2]]], ids=str)
def test_anything_but_real_numbers_is_refused(wrong):
    with pytest.raises(mk.InputError, match="the weights must be an array of real numbers"):
        as_numbers(wrong, "weights")
