"""Variables with a step, against decimal arithmetic."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moea_kit as mk
from moea_kit._core.variables import grid_of


def values(variable):
    grid = grid_of(variable)
    return grid.values(np.arange(grid.last + 1.0)).tolist()


@given(st.integers(-999, 999), st.integers(1, 99), st.integers(1, 40), st.integers(-12, 9))
def test_values_are_those_that_a_person_would_write(first, size, count, exponent):
    written = [float(Decimal(first + k * size).scaleb(exponent)) for k in range(count + 1)]
    step = float(Decimal(size).scaleb(exponent))
    assert values(mk.Real(written[0], written[-1], step=step)) == written
    assert values(mk.Real(written[0], written[-1] + 0.9 * step, step=step)) == written


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        (mk.Real(0, 1, step=1 / 3), [0, 1 / 3, 2 / 3, 1]),
        (mk.Real(0, 1, step=0.1 * 3), [0, 0.3, 0.6, 0.9]),
        (mk.Real(0, np.pi, step=np.pi / 3), pytest.approx([0, np.pi / 3, 2 * np.pi / 3, np.pi])),
        (mk.Real(0, 0.3, step=np.float32(0.1)), [0, 0.1, 0.2, 0.3]),
        (mk.Real(1, 2, step=1), [1, 2]),
        (mk.Integer(16, 70, step=16), [16, 32, 48, 64]),
        (mk.Integer(-3, 3, step=3.0), [-3, 0, 3]),
    ],
)
def test_awkward_steps(variable, expected):
    assert values(variable) == expected
    assert mk.Space(variables={"v": variable}).upper.tolist() == values(variable)[-1:]


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: mk.Real(0, 1, step=0), "step=0.*above 0"),
        (lambda: mk.Real(0, 1, step=-0.5), "above 0"),
        (lambda: mk.Real(0, 1, step=np.nan), "above 0"),
        (lambda: mk.Real(0, 1, step=np.inf), "above 0"),
        (lambda: mk.Real(0, 1, step="0.5"), "must be a number"),
        (lambda: mk.Real(0, 1, step=True), "must be a number"),
        (lambda: mk.Real(0, 1, step=1.01), "step=1.01.*wider than the range"),
        (lambda: mk.Real(-1e9, 0, step=1e-5), "too small"),
        (lambda: mk.Integer(0, 9, step=0), "above 0"),
        (lambda: mk.Integer(0, 9, step=10), "wider than the range"),
        (lambda: mk.Integer(0, 9, step=1.5), "whole number"),
        (lambda: mk.Integer(0, 9, log=True), "`low` above 0"),
        (lambda: mk.Integer(1, 2**50, log=True), "too small"),
    ],
)
def test_bad_declarations_are_refused(declare, message):
    with pytest.raises(mk.InputError, match=message):
        declare()


def test_a_starting_row_loses_its_rounding_error_but_is_not_moved_to_a_step():
    space = mk.Space(variables={"wall": mk.Real(0, 0.3, step=0.1), "n": mk.Integer(2, 8, step=2)})
    assert mk.Optimizer(space, initial=[[0.1 * 3, 4]]).ask()[0] == {"wall": 0.3, "n": 4}
    for row in ([0.1001, 4], [0.1, 5], [0.4, 4], [0.1, 0], [np.nan, 4], [np.inf, 4]):
        with pytest.raises(mk.InputError, match=r"row 1, column . \((wall|n)\).*one of the steps"):
            mk.Optimizer(space, initial=[[0, 2], row])


def test_integers_on_a_log_scale_fill_each_decade_alike():
    space = mk.Space(variables={"n": mk.Integer(10, 10_000, log=True), "r": mk.Real(0, 1)})
    drawn = [d["n"] for d in mk.Optimizer(space, seed=1, overrides={"population": 3000}).ask()]
    assert {type(n) for n in drawn} == {int}
    np.testing.assert_allclose(np.histogram(drawn, [10, 100, 1000, 10_000])[0], 1000, rtol=0.1)


@pytest.mark.parametrize(("high", "parts"), [(1, 1440), (1, 2**24), (360, 3600), (3, 999_983)])
def test_a_step_that_is_one_part_of_many_reaches_every_whole_number(high, parts):
    grid = grid_of(mk.Real(0, high, step=1 / parts))
    assert grid.last == high * parts
    indices = np.array([1.0, parts // 2, parts, grid.last - 1])
    assert grid.values(indices).tolist() == (indices / parts).tolist()
