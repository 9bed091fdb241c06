import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure


def test_de_crossover_by_hand():
    y = variation.de_crossover([[1, 2]], [[4, 0]], [[2, 1]], make_context(2), f=0.5, cr=1)
    assert y.tolist() == [[2, 1.5]]


def test_de_crossover_moves_a_share_of_variables_by_one_factor_a_child():
    zeros, ones = np.zeros((400, 30)), np.ones((400, 30))
    y = variation.de_crossover(zeros, ones, zeros, make_context(30), f=(0.4, 1.0), cr=0.3)
    assert (y > 0).mean() == pytest.approx(0.3, abs=0.015)
    assert ((y == 0) | (y == y.max(axis=1, keepdims=True))).all()
    assert stats.kstest(y.max(axis=1), stats.uniform(0.4, 0.6).cdf).pvalue > 0.001


def test_de_pull_moves_part_of_the_way_to_a_mate():
    population = make_population(x=[[0, 0], [1, 0.5]])
    de = variation.DE(f=0, pull=0.5, mutation_rate=0)
    x = de.vary(population, make_structure(2, 1), np.zeros(600, int), make_context(2)).x
    assert x[:, 1] == pytest.approx(x[:, 0] / 2)
    assert stats.kstest(x[x[:, 0] > 0, 0], stats.uniform(0, 0.5).cdf).pvalue > 0.001


def test_f_and_cr_for_each_child():
    zeros, ones, context = np.zeros((3, 4)), np.ones((3, 4)), make_context(4)
    y = variation.de_crossover(zeros, ones, zeros, context, f=np.arange(3), cr=np.array([1, 0, 1]))
    assert y[:, 0].tolist() == [0, 0, 2]
    parents = np.tile([[0.0], [1], [0]], (500, 1, 400))
    moved = variation.Differential(cr=(0.2, 0.8)).cross(parents, make_context(400)) != 0
    assert stats.kstest(moved.mean(axis=1), stats.uniform(0.2, 0.6).cdf).statistic < 0.08


@pytest.mark.parametrize("f", [0.7, (0.2, 0.9)])
@pytest.mark.parametrize("cr", [1.0, 0.4, (0.1, 0.6), (0.5, 1.0)])
@pytest.mark.parametrize("pull", [0.0, 0.8])
@pytest.mark.parametrize(("base", "forced"), [("target", False), ("random", True)])
def test_every_setting_follows_its_formula(f, cr, pull, base, forced):
    """A child draws for each variable, and then for the forced one, CR, the pull and F."""
    crossover = variation.Differential(f=f, cr=cr, pull=pull, base=base, forced=forced)
    parents = np.random.default_rng(1).uniform(-2, 3, (20, crossover.parents, 5))
    children, rand = crossover.cross(parents, make_context(5)), make_context().rng.random

    def drawn(setting):
        return np.interp(rand(), [0, 1], setting) if isinstance(setting, tuple) else setting

    assert crossover.parents == 3 + [pull > 0, base == "random"].count(True)
    for x, child in zip(parents, children, strict=True):
        u = np.zeros(5) if cr == 1 else rand(5)
        sure = int(5 * rand()) if forced else None
        rate, share, scale = drawn(cr), pull * rand() if pull else 0, drawn(f)
        start = x[-1] if base == "random" else x[0]
        mutant = start + scale * (x[1] - x[2]) + (share * (x[3] - start) if pull else 0)
        assert child == pytest.approx(
            [mutant[j] if u[j] < rate or j == sure else x[0, j] for j in range(5)]
        )


def test_de_crossover_with_a_base_and_a_forced_variable():
    x, ones = np.zeros((200, 4)), np.ones((200, 4))
    y = variation.de_crossover(
        x, 3 * ones, ones, make_context(4), f=2, cr=0, base=ones, forced=True
    )
    assert (np.sort(y, axis=1) == [0, 0, 0, 5]).all()
    assert (y > 0).mean(axis=0) == pytest.approx(0.25, abs=0.1)


def test_settings_and_shapes_that_mean_nothing_are_refused():
    x, context = np.zeros((3, 4)), make_context(4)
    with pytest.raises(mk.InputError, match=r"cr: \[0.9, 0.1\] is not in the order"):
        variation.Differential(cr=(0.9, 0.1))
    with pytest.raises(mk.InputError, match=r"f: -1 is not allowed"):
        variation.Differential(f=-1)
    with pytest.raises(mk.ComponentError, match=r"f has shape \(2,\), for 3 children"):
        variation.de_crossover(x, x, x, context, f=np.ones(2), cr=1)
    with pytest.raises(mk.ComponentError, match=r"parents \(k, 3, n\)"):
        variation.Differential().cross(np.zeros((3, 2, 4)), context)


@pytest.mark.parametrize(("count", "pull"), [(2, 0.0), (3, 0.5)])
def test_a_subclass_with_too_few_parents_is_refused(count, pull):
    class Few(variation.Differential):
        parents = count

    with pytest.raises(mk.ComponentError, match=f"needs three parents.*not {count}"):
        Few(pull=pull).cross(np.zeros((1, count, 3)), make_context())
