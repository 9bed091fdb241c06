import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._trials.constraints import ConstraintOrder, of_one_point


def test_constraints_keep_their_first_order_and_other_names_are_warned_of_once():
    order, g = ConstraintOrder(), np.array([1.0, 2.0])
    assert order.aligned(g, ("a", "b")).tolist() == [1, 2]
    assert order.aligned(g, ("b", "a")).tolist() == [2, 1]
    with pytest.warns(mk.RunWarning, match="were called .*a.*b.*, and now .*c.*a") as caught:
        assert order.aligned(g, ("c", "a")).tolist() == [1, 2]
        assert order.aligned(g, ("d", "a")).tolist() == [1, 2]
    assert len(caught) == 1 and order.names == ("a", "b")


def test_labels_that_repeat_name_nothing():
    constraints = of_one_point(pd.Series([1.0, 2.0, 3.0], ["a", "a", "b"]))
    assert constraints.g.tolist() == [1, 2, 3] and constraints.names is None


def test_one_label_that_is_text_makes_them_all_names():
    assert of_one_point(pd.Series([1.0, 2.0], ["a", 7])).names == ("a", "7")
