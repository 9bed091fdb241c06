import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.designs import records_of
from moea_kit._core.space import designs_of

VARIABLES = {"r": mk.Real(0, 1), "i": mk.Integer(1, 5), "b": mk.Binary(), "c": mk.Choice([abs, 7])}
NAMED, ROW = designs_of(mk.Space(variables=VARIABLES)), np.array([[0.5, 3, 1, 0]])


def bounded(repair=None):
    return designs_of(mk.Space([1000, 0], [1001, 5], integer=1, repair=repair))


def repaired(repair):
    return bounded(repair).repaired(np.array([1000.5, 2]))


def test_a_row_stands_for_a_dictionary_of_the_users_types():
    (design,) = NAMED.from_rows(ROW)
    assert repr(design) == repr({"r": 0.5, "i": 3, "b": True, "c": abs})
    assert NAMED.to_rows([{"note": "a"} | design]).tolist() == ROW.tolist()
    assert NAMED.labelled(ROW) == [[0.5, 3, True, "abs"]]


def test_with_only_bounds_the_user_gets_a_copy():
    x = np.array([[1000.0, 2]])
    bounded().from_rows(x)[:] = 0
    assert bounded().labelled(x) == [[1000, 2]]
    assert bounded().to_rows([{"x2": 2, "x1": 7}]).tolist() == [[7, 2]]


@pytest.mark.parametrize("second", [{"x2": 1}, "x1"])
def test_a_missing_value_is_located(second):
    with pytest.raises(mk.InputError, match="row 1, counting from 0, column 'x1': it is missing"):
        bounded().to_rows([{"x1": 1, "x2": 1}, second])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([999, 1], r"row 2, column 0 \(x1\).*not within \[1000.0, 1001.0\]"),
        ([1000, 6], "column 1.*not within"),
        ([np.nan, 1], "is nan"),
        ([1000.5, 1.5], "column 1.*not a whole number"),
    ],
)
def test_a_row_outside_the_space_is_located(row, message):
    with pytest.raises(mk.InputError, match=message):
        bounded().checked(np.array([[1000, 0], [1001, 5], row]))


def test_a_repair_takes_and_returns_the_users_form():
    assert repaired(lambda x: [x[0], x[1] + 1]).tolist() == [1000.5, 3]
    named = designs_of(mk.Space(variables=VARIABLES, repair=lambda d: d | {"c": 7}))
    assert named.repaired(ROW[0]).tolist() == [0.5, 3, 1, 1]


def test_a_repair_may_leave_the_bounds_by_a_rounding_error_only():
    assert repaired(lambda x: [1001 + 5e-13, -4e-12]).tolist() == [1001, 0]
    for wrong in ([1001 + 1e-11, 0], [1000, 0.5], [1000, 1, 1], None):
        with pytest.raises(mk.InputError, match="repair must return a point of the space"):
            repaired(lambda x, point=wrong: point)


def test_a_repair_that_divides_by_zero_gives_no_point():
    assert repaired(lambda x: [1000, x[1] * 0 / 0]) is None
    assert repaired(lambda x: 1 / 0) is None


def test_a_repair_that_raises_is_reported_with_the_point_that_it_was_given():
    def spoils(x):
        x[:] = 0
        raise KeyError("mesh")

    with pytest.raises(mk.EvaluationError, match="repair raised KeyError") as caught:
        repaired(spoils)
    assert caught.value.x.tolist() == [1000.5, 2]


@pytest.mark.parametrize("rows", [[], [[0.5, 3, 1, 0]], ROW, 0.5, None])
def test_rows_without_labels_have_no_records(rows):
    assert records_of(rows, NAMED) is None
