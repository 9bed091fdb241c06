import numpy as np
import pytest

import moea_kit as mk
from moea_kit._evaluation.constraints import ConstraintOrder


def test_constraints_keep_their_first_order_and_other_names_are_warned_of_once():
    order, g = ConstraintOrder(), np.array([1.0, 2.0])
    assert order.aligned(g, ("a", "b")).tolist() == [1, 2]
    assert order.aligned(g, ("b", "a")).tolist() == [2, 1]
    with pytest.warns(mk.RunWarning, match="were called .*a.*b.*, and now .*c.*a") as caught:
        assert order.aligned(g, ("c", "a")).tolist() == [1, 2]
        assert order.aligned(g, ("d", "a")).tolist() == [1, 2]
    assert len(caught) == 1 and order.names == ("a", "b")
