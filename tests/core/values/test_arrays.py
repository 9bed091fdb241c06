import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk
from moea_kit._core.values import arrays


@pytest.mark.parametrize(("make", "kind"), [(arrays.floats, np.float64), (arrays.ints, np.int64)])
@pytest.mark.parametrize("given_as", [np.int32, np.int64])
def test_an_array_is_a_read_only_contiguous_copy(make, kind, given_as):
    given = np.array([[1, 2], [3, 4]], given_as).T
    made = make(given)
    given[0, 0] = 9
    assert made.tolist() == [[1, 3], [2, 4]] and made.dtype == kind
    assert made.flags.c_contiguous and not made.flags.writeable


def test_row_numbers_are_integers_unless_there_are_none():
    assert arrays.ints([]).dtype == np.int64
    for wrong in ([1.0], [True], ["1"]):
        with pytest.raises(mk.ComponentError, match="must be integers"):
            arrays.ints(wrong)


def test_the_shared_arrays_are_read_only():
    shared = [arrays.count_to(2), arrays.zeros(2), arrays.no_pools(2)]
    assert [array.tolist() for array in shared] == [[0, 1], [0, 0], [-1, -1]]
    assert not any(array.flags.writeable for array in shared)
    assert arrays.no_columns(2).shape == (2, 0)


def test_data_has_an_entry_for_each_row():
    assert not arrays.row_data({"a": [1, 2]}, 2)["a"].flags.writeable
    for wrong in ([1, 2, 3], 2):
        with pytest.raises(mk.ComponentError, match="data 'a' has shape"):
            arrays.row_data({"a": wrong}, 2)


def test_missing_data_is_nan_or_else_zero():
    first = {"step": np.array([[0.5, 2.0]]), "age": np.array([7])}
    data = arrays.stacked_data([first, {"name": np.array(["a", "b"])}], [1, 2])
    assert_array_equal(data["step"], [[0.5, 2], [np.nan] * 2, [np.nan] * 2])
    assert data["age"].tolist() == [7, 0, 0] and data["name"].tolist() == ["", "a", "b"]
    with pytest.raises(mk.ComponentError, match="'step' has rows of different shapes"):
        arrays.stacked_data([first, {"step": np.ones((2, 3))}], [1, 2])
