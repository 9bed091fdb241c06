import numpy as np
from numpy.testing import assert_array_equal

from moea_kit._evaluation.batch import Batch
from moea_kit._evaluation.values import Values

NAN = [np.nan, np.nan]


def test_gaps_are_the_runs_of_rows_without_values():
    batch = Batch(np.zeros((7, 1)), 0)
    assert batch.gaps() == [slice(0, 7)]
    for rows in (slice(4, 6), slice(1, 2), slice(3, 4)):
        batch.add(rows, Values(None))
    assert batch.gaps() == [slice(0, 1), slice(2, 3), slice(6, 7)]
    assert batch.missing == 3 and batch.values().f is None


def test_parts_land_on_their_rows_in_whatever_order_they_come():
    batch = Batch(np.zeros((5, 1)), 0)
    batch.add(slice(3, 5), Values(np.array([[5.0, 6], [7, 8]]), np.array([[-1.0], [2]])))
    batch.add(slice(1, 2), Values(None))
    batch.add(slice(0, 1), Values(np.array([[1.0, 2]]), np.array([[3.0]]), [{"mesh": 9}]))
    values = batch.values()
    assert_array_equal(values.f, [[1, 2], NAN, NAN, [5, 6], [7, 8]])
    assert_array_equal(values.g, [[3], [np.nan], [np.nan], [-1], [2]])
    assert values.extras == [{"mesh": 9}, None, None, None, None]


def test_a_failed_points_constraints_do_not_set_the_width():
    batch = Batch(np.zeros((2, 1)), 0)
    batch.add(slice(0, 1), Values(np.array([[np.nan, 1]]), np.array([[0.0]])))
    batch.add(slice(1, 2), Values(np.array([[1.0, 2]]), np.array([[3.0, 4]])))
    assert_array_equal(batch.values().g, [NAN, [3, 4]])
    assert batch.values().extras is None
