import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

import plain

ROWS = np.arange(12)


@pytest.mark.parametrize("eta", [0, 20, 7.5, 100])
@pytest.mark.parametrize("y", [-1, -0.9, 1.5, 3])
def test_mutation_follows_algorithm_3(eta, y):
    context, twin = make_context(1, lower=-1, upper=3), make_context(1).rng
    for _ in range(30):
        r = twin.random(2 * twin.binomial(1, 1.0))[0]
        ours = variation.polynomial_mutation([[y]], context, rate=1, eta=eta)
        assert ours.item() == pytest.approx(plain.mutated(y, -1, 3, eta, r))


def test_each_variable_mutates_independently_at_the_rate():
    changed = variation.polynomial_mutation(np.full((8000, 5), 0.5), make_context(5)) != 0.5
    assert changed.mean(axis=0) == pytest.approx(0.2, abs=0.015)
    assert changed[:4000].mean() == pytest.approx(changed[4000:].mean(), abs=0.015)
    assert (~changed.any(axis=1)).mean() == pytest.approx(0.8**5, abs=0.015)


def test_clones_get_exactly_one_mutation_even_on_a_bound():
    population = make_population(x=np.tile([0, 0.5, 1], (12, 1)))
    de = variation.DE(mutation_rate=0, mutate_clones=True)
    children = de.vary(population, make_structure(), ROWS, make_context())
    assert ((children.x != population.x).sum(axis=1) == 1).all()


def test_gaussian_mutation_and_reflection():
    context = make_context(1, lower=0, upper=10)
    steps = variation.Gaussian(0.05).mutate(np.full((4000, 1), 5.0), 0.25, context) - 5
    assert (steps != 0).mean() == pytest.approx(0.25, abs=0.02)
    assert stats.kstest(steps[steps != 0], stats.norm(0, 0.5).cdf).pvalue > 0.001
    x = np.array([[-2.0], [13], [4]])
    assert variation.Reflect().repair(x, x, context).ravel().tolist() == [2, 7, 4]


@pytest.mark.parametrize(("y", "low", "high"), [(-1, 0.5, 1), (3, 0, 0.5), (0.5, 0, 1)])
def test_a_clone_mutates_by_the_same_formula_with_an_r_that_moves_it(y, low, high):
    population, context = make_population(x=np.full((12, 2), y)), make_context(2, lower=-1, upper=3)
    de = variation.DE(mutation_rate=0, mutate_clones=True, mutation_eta=2)
    x = de.vary(population, make_structure(), ROWS.repeat(100), context).x
    r = np.linspace(low, high, 5000)
    assert stats.ks_2samp(x[x != y], [plain.mutated(y, -1, 3, 2, u) for u in r]).pvalue > 0.001
    assert (x != y).mean(axis=0) == pytest.approx(0.5, abs=0.05)


def test_only_clones_get_the_extra_mutation_and_none_does_without_mutation():
    population, structure = make_population(), make_structure()

    def children(**settings):
        de = variation.DE(f=0.01, mutation_rate=0, **settings)
        return de.vary(population, structure, ROWS, make_context()).x

    assert (children(mutate_clones=True) == children()).all()
    assert (children(cr=0, mutate_clones=True, mutation="none") == population.x).all()


@pytest.mark.parametrize("mutation", [variation.Polynomial(), variation.Gaussian()])
def test_a_flag_is_flipped_and_a_fixed_variable_stays(mutation):
    context = make_context(lower=[3, 3, 7], upper=[4, 4, 7]).changed(integer=True)
    assert mutation.mutate(np.array([[3.0, 4, 7]]), 1, context).tolist() == [[4, 3, 7]]


def test_gaussian_steps_scale_with_the_range_and_stay_within_it():
    context, twin = make_context(2, lower=-2, upper=[0, 8]), make_context().rng
    y = variation.Gaussian(0.5).mutate(np.full((50, 2), -1.0), 1, context)
    expected = np.clip(-1 + [1, 5] * twin.standard_normal((50, 2)), -2, [0, 8])
    np.testing.assert_allclose(y, expected)


def test_a_point_is_clipped_first_and_bad_settings_are_refused():
    context = make_context(2)
    assert variation.polynomial_mutation([[-3, 7]], context, rate=0).tolist() == [[0, 1]]
    for settings in ({"rate": 1.5}, {"rate": -1}, {"eta": -1}):
        with pytest.raises(mk.ComponentError, match="a rate from 0 to 1"):
            variation.polynomial_mutation([[0, 0]], context, **settings)
