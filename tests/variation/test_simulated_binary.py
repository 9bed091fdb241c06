import numpy as np
import pytest
from scipy.stats import ks_2samp, kstest

from moea_kit import variation
from moea_kit.testing import make_context

import plain

K = 20_000
SURE = 2.5 / np.sqrt(K / 2)  # a true distribution is this far from its sample once in 100,000


def crossed(one, other, n=1, eta=2, probability=1, bounds=(-1, 3)):
    context = make_context(n, lower=bounds[0], upper=bounds[1])
    parents = np.full((K, n), one), np.full((K, n), other)
    return variation.sbx_crossover(*parents, context, eta=eta, probability=probability)


def debs_cdf(beta, eta):
    """The integral of Deb's density, (eta + 1) / 2 times beta^eta or beta^-(eta + 2)."""
    return np.where(beta <= 1, beta ** (eta + 1) / 2, 1 - beta ** -(eta + 1.0) / 2)


@pytest.mark.parametrize("eta", [0, 2.5, 15, 30])
@pytest.mark.parametrize(("one", "other"), [(0.5, 1.0), (2.9, -0.9), (-1.0, 0.0)])
def test_each_childs_spread_has_debs_distribution_cut_off_at_its_bound(eta, one, other):
    first, second = crossed(one, other, eta=eta)
    c1, c2 = np.sort(np.hstack([first, second])[first[:, 0] != one]).T
    middle, half = (one + other) / 2, abs(one - other) / 2
    quantiles = []
    for child, bound in ((c1, -1), (c2, 3)):
        beta_q, beta = abs(child - middle) / half, abs(bound - middle) / half
        quantiles.append(debs_cdf(beta_q, eta) / debs_cdf(beta, eta))
        assert kstest(quantiles[-1], "uniform").statistic < SURE
    assert quantiles[0] == pytest.approx(quantiles[1], abs=1e-6)  # siblings share their u
    for k in range(5):
        expected = plain.sbx(*sorted([one, other]), -1, 3, eta, quantiles[0][k])
        assert (c1[k], c2[k]) == pytest.approx(expected)


def test_its_decisions_are_independent_and_have_their_chances():
    first, second = crossed(0.0, 1.0, n=12, probability=0.7)
    is_crossed = first != 0
    assert (is_crossed == (second != 1)).all()
    of_pair = is_crossed.any(axis=1)
    assert of_pair.mean() == pytest.approx(0.7, abs=0.015)
    assert is_crossed[of_pair].mean(axis=0) == pytest.approx([0.5] * 12, abs=0.02)
    is_upper, spread = first > second, abs(first - second)
    assert is_upper[is_crossed].mean() == pytest.approx(0.5, abs=0.01)
    assert ks_2samp(spread[is_crossed & is_upper], spread[is_crossed & ~is_upper]).pvalue > 1e-5
    j, k = of_pair & is_crossed[:, 0], of_pair & is_crossed[:, 0] & is_crossed[:, 1]
    assert (
        abs(np.corrcoef([is_upper[j, 0], spread[j, 0], is_crossed[j, 1]]) - np.eye(3)).max() < 0.05
    )
    assert abs(np.corrcoef([*is_upper[k, :2].T, *spread[k, :2].T]) - np.eye(4)).max() < 0.07


@pytest.mark.parametrize("count", [2, 7])
def test_only_rows_that_hold_each_pair_both_ways_get_siblings(count):
    x = np.random.default_rng(1).random((count, 2, 40))
    x[1::2] = x[:-1:2, ::-1]
    context, cross = (
        make_context(40, lower=-1e9, upper=1e9),
        variation.SimulatedBinary(probability=1).cross,
    )

    def keep_their_parents_mean(y):
        return np.allclose(y[:-1:2] + y[1::2], x[:-1:2].sum(axis=1), rtol=0, atol=1e-9)

    assert keep_their_parents_mean(y := cross(x, context)) and (y != x[:, 0]).any(axis=1).all()
    x[1, 0, -1] += 1e-12
    assert not keep_their_parents_mean(cross(x, context))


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
