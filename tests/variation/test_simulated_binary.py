import numpy as np
import pytest

from moea_kit import variation
from moea_kit.testing import make_context

import plain


@pytest.mark.parametrize("eta", [0, 2.5, 15, 30])
def test_sbx_follows_debs_formula(eta):
    first, second = np.random.default_rng(5).uniform(-1, 3, (2, 30, 4))
    first[:, 0], second[:5] = -1, first[:5]
    context = make_context(4, lower=-1, upper=3)
    ours = np.stack(variation.sbx_crossover(first, second, context, eta=eta, probability=0.8), 2)
    draws = make_context().rng.random((30, 5))
    for (i, j), draw in np.ndenumerate(draws[:, :4]):
        expected = first[i, j], second[i, j]
        if draws[i, 4] < 0.8 and draw < 0.5 and first[i, j] != second[i, j]:
            expected = plain.sbx(*sorted(expected), -1, 3, eta, 4 * draw % 1)
            expected = expected[:: 1 if draw < 0.25 else -1]
        assert ours[i, j] == pytest.approx(expected)


def test_sbx_leaves_values_that_are_all_but_equal():
    context = make_context(lower=[0, 0], upper=[1, 1e-12])
    first, second = np.full((50, 2), 1e-16), np.full((50, 2), 3e-16)
    child, _ = variation.sbx_crossover(first, second, context, probability=1)
    assert (child[:, 0] == 1e-16).all() and (child[:, 1] != 1e-16).any()


def test_sbx_crosses_flags_uniformly():
    context, zeros = make_context(40).changed(integer=True), np.zeros((100, 40))
    first, second = variation.sbx_crossover(zeros, zeros + 1, context, probability=1)
    assert set(first.ravel()) == {0, 1} and (first + second == 1).all()
    assert first.mean() == pytest.approx(0.5, abs=0.03)


def test_as_a_step_it_gives_the_first_child_of_each_pair():
    x = np.random.default_rng(1).random((20, 2, 3))
    child = variation.SimulatedBinary(eta=3, probability=0.7).cross(x, make_context())
    pair = variation.sbx_crossover(x[:, 0], x[:, 1], make_context(), eta=3, probability=0.7)
    assert (child == pair[0]).all()


def test_closeness_is_relative_to_the_range_wherever_that_lies():
    context = make_context(1, lower=1e3, upper=1e3 + 1)
    first, second = np.full((50, 1), 1e3 + 0.5), np.full((50, 1), 1e3 + 0.5 + 1e-11)
    assert (variation.sbx_crossover(first, second, context, eta=0)[0] != first).any()


def test_flags_change_sides_by_the_same_draw():
    context, zeros = make_context(6).changed(integer=True), np.zeros((9, 6))
    first, _ = variation.sbx_crossover(zeros, zeros + 1, context, probability=1)
    assert (first == (make_context().rng.random((9, 7))[:, :6] < 0.5)).all()
