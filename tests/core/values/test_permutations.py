import numpy as np
import pytest

import moea_kit as mk
from moea_kit.variation import order_of, places_of


def test_by_hand():
    assert order_of([2, 0, 1]).tolist() == [1, 2, 0]
    assert places_of([[1, 2, 0], [0, 2, 1]]).tolist() == [[2, 0, 1], [0, 2, 1]]
    assert order_of([[2, 0, 1], [0.7, 0.7, -4]]).tolist() == [[1, 2, 0], [2, 0, 1]]
    assert order_of([0.5, 1.2, 0.1]).tolist() == [2, 0, 1]


@pytest.mark.parametrize("order", [[0, 0, 1], [1, 2, 3], [0, 1.5, 2], [[[0]]], 3])
def test_what_is_no_order_is_refused(order):
    with pytest.raises(mk.ComponentError, match=r"once|one row"):
        places_of(order)


def test_the_loop_sorts_keys_into_places_and_equal_ones_at_random():
    context = mk.Context(
        [0] * 5, [9, 3, 3, 3, 3], np.random.default_rng(1), permutations=[slice(1, 5)]
    )
    rounded = context.rounded(np.tile([4.5, 0.3, 2, 0.2, 2], (200, 1)))
    rows, counts = np.unique(rounded, axis=0, return_counts=True)
    assert rows.tolist() == [[4.5, 1, 2, 0, 3], [4.5, 1, 3, 0, 2]] and counts.min() > 75


def test_two_places_are_no_flags():
    context = mk.Context([0] * 3, [1] * 3, None, integer=True, permutations=[slice(0, 2)])
    assert context.binary.tolist() == [False, False, True]
    assert context.changed(lower=[0] * 3).permutations == (slice(0, 2),)
