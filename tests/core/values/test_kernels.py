"""The scans. The kernels that move rows are tested through the values that call them."""

import numpy as np
import pytest

from moea_kit._core.values import floats, ints
from moea_kit._core.values.kernels import all_finite, ascending, children_in_range, within


@pytest.mark.parametrize(
    ("values", "expected"), [([], True), ([2, 4], True), ([1, 3], False), ([3, 5], False)]
)
def test_within_includes_only_the_lower_end(values, expected):
    assert within(ints(values), 2, 5) == expected


@pytest.mark.parametrize(
    ("row", "expected"),
    [([0, 3], True), ([1, 2], True), ([-0.1, 2], False), ([0, 3.1], False), ([np.nan, 2], False)],
)
def test_a_box_includes_its_faces(row, expected):
    x, rows = floats([row, [0.5, 2.5]]), ints([0, 0])
    assert children_in_range(x, floats([0, 2]), floats([1, 3]), rows, 1, rows, 1) == expected


@pytest.mark.parametrize("wrong", [np.nan, np.inf, -np.inf])
def test_one_value_that_is_not_finite_is_found(wrong):
    assert all_finite(floats([[1, -1e308], [3, 4]]), floats([0, 1]))
    assert not all_finite(floats([[1, wrong], [3, 4]]), floats([0, 1]))
    assert not all_finite(floats([[1, 2], [3, 4]]), floats([wrong, 1]))


@pytest.mark.parametrize(
    ("values", "expected"),
    [([], True), ([0, 1, 5], True), ([-1, 0], False), ([0, 2, 2], False), ([3, 1, 4], False)],
)
def test_ascending_rows_are_distinct_and_not_negative(values, expected):
    assert ascending(ints(values)) == expected
