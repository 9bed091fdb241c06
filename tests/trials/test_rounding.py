import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._trials.rounding import by_column, tolerances


@pytest.mark.parametrize(
    ("column", "errors"),
    [
        ([0.5, 0.125, 0], [0.0005] * 3),
        ([12.5, 0.0125, 1250], [0.05, 0.00005, 5]),
        ([0, 0], [0.5, 0.5]),
        ([-3.25, 7], [0.005, 0.005]),
    ],
)
def test_a_column_has_one_number_of_decimals_or_of_digits(column, errors):
    assert by_column(np.array([column], float).T)[:, 0] == pytest.approx(errors)


@pytest.mark.parametrize(
    ("kind", "cell", "error"),
    [
        (mk.Real(0, 100), 12.5, 0.05),
        (mk.Real(10, 14), 12, 0.04),
        (mk.Real(1e-100, 1, log=True), 0.1, 0.05),
        (mk.Real(1, 100, log=True), 2, 2 * (100**0.01 - 1)),
        (mk.Real(0, 100, step=0.1), 12, 0.049),
        (mk.Integer(0, 10_000), 1200, 0),
    ],
)
def test_no_cell_is_further_than_a_hundredth_of_the_range_or_half_a_step(kind, cell, error):
    designs = designs_of(mk.Space(variables={"v": kind}))
    for tolerance in tolerances(np.array([[cell]], float), designs):
        assert tolerance[0, 0] == pytest.approx(error, rel=1e-4)
