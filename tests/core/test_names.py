from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._core.names import find, find_all, in_order, listed, match


@pytest.mark.parametrize(
    ("names", "labels", "places"),
    [
        (["a", "b"], ["b", "c", "a"], [2, 0]),
        (["a", "A"], ["A", "a"], [1, 0]),
        (["a", "A"], ["A", "b"], [None, 0]),
        (["cost", "mass"], [" Mass (kg) ", "COST [EUR]"], [1, 0]),
        (["cost"], ["cost (EUR)", "cost"], [1]),
        (["f(1)", "f"], ["f", "f(2)"], [None, 0]),
        (["", "a"], ["(a)", "a (b) c"], [None, None]),
        (["1"], [0, 1], [1]),
        (["D", "d"], ["d (mm)", "D (mm)"], [1, 0]),
        (["cost"], ["cost (std)", "cost (output)"], [None]),
        (["heat", "v", "a"], ["a / (m/s2)", "V / m/s", "heat / \u00b0C"], [2, 1, 0]),
        (["heat", "v"], ["v (m / s)", "heat/\u00b0C"], [1, 0]),
        (["cost", "mass"], ["Cost / Mass", "cost/kg", "mass / kg"], [None, 2]),
        (["lift / drag", "drag"], ["drag / N", "Lift / Drag (-)"], [1, 0]),
    ],
)
def test_the_strictest_spelling_that_finds_a_name_decides(names, labels, places):
    assert find(names, labels) == places


def test_two_labels_for_one_name_are_refused():
    with pytest.raises(mk.InputError, match=r"'d \(mm\)' and 'd \(in\)' could both be 'd'"):
        find(["d"], ["d (mm)", "d (in)"])


def test_numbered_labels_may_count_from_0_but_must_count_no_more():
    names = ["x1", "x2"]
    assert find_all(names, ["x1", "f", "x0"]) == [2, 0]
    assert find_all(names, ["x2", "x1"]) == find_all(names, ["x2", "x1", "f", "x0", "x3"]) == [1, 0]
    assert match(["a", "b"], ["f2", "f1"], "") == [1, 0] != match(["a", "b"], [1, 0], "")
    assert find_all(names, ["x0", "x1", "x2"]) is find_all(names, ["x1", "x2", "x3"]) is None


def test_position_counts_only_where_one_side_has_no_names():
    assert match(["a", "b"], [0, 1], "") == match(["f1", "f2"], ["b", "a"], "") == [0, 1]
    with pytest.warns(mk.RunWarning, match="called 'a', 'c', not 'a', 'b'"):
        assert match(["a", "b"], ["a", "c"], "columns", strict=False) == [0, 1]
    for labels, strict in ((["a", "c"], True), (["b", "c"], False), ([0, 1, 2], False)):
        with pytest.raises(mk.InputError, match="the columns should be 'a', 'b', but are"):
            match(["a", "b"], labels, "columns", strict)


def test_every_kind_of_labelled_value_is_put_in_order():
    point = {"b": 2, "a": 1}
    table = pd.DataFrame([point, point])
    for one in (point, pd.Series(point), namedtuple("Point", point)(**point), [1, 2]):
        assert in_order(one, "ab", "") == [1, 2]
    for many in (table, table.to_records(index=False), table.to_dict("list"), [point, point]):
        assert np.array_equal(in_order(many, "ab", ""), [[1, 2], [1, 2]])


def test_labels_that_contradict_the_order_are_refused_in_every_kind_of_value():
    point = {"depth_mm": 2, "width_mm": 1}
    table = pd.DataFrame([point, point])
    ones = point, pd.Series(point), namedtuple("Point", point)(**point)
    for value in (*ones, list(ones), table, table.to_records(index=False), table.to_dict("list")):
        with pytest.raises(mk.InputError, match="suggests another order"):
            in_order(value, ["width", "depth"], "variables")


def test_a_long_list_of_names_is_cut_short():
    assert listed([]) == "none" and listed(range(14)).endswith("'10', '11' and 2 more")
    assert listed(range(12)).endswith("'11'")


def test_a_label_may_hold_the_name_of_a_column_that_has_its_own():
    with pytest.warns(mk.RunWarning, match="in that order"):
        assert match(["t", "cost"], ["time_to_cost", "cost"], "columns", strict=False) == [0, 1]


def test_numbered_names_count_from_0_in_another_case_too():
    assert find_all(["x1", "x2"], ["X0 (m)", "X1 (m)"]) == [0, 1]
    assert find_all(["x1", "x2"], ["x1", "x2", "X2"]) == [0, 1]
