import numpy as np
import pytest
from scipy import stats
from sklearn.decomposition import PCA

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


def test_manifold_samples_widened_pieces_in_proportion_to_their_length():
    t = np.linspace(0, 1, 6)
    x = np.vstack([np.column_stack([t, 0 * t]), np.column_stack([5 + 0 * t, 3 * t])])
    context = make_context(2, lower=-9, upper=9)
    made = variation.Manifold(mutation_rate=0).vary(
        make_population(x=x), make_structure(12, 2), np.tile(ROWS, 200), context
    )
    first, second = made.x[made.parent < 6], made.x[made.parent >= 6]
    assert len(first) / len(made) == pytest.approx(0.25, abs=0.03)
    assert first[:, 1] == pytest.approx(0, abs=1e-9) and second[:, 0] == pytest.approx(5)
    assert stats.kstest(first[:, 0], stats.uniform(-0.25, 1.5).cdf).pvalue > 0.001


def sampled(x, objectives=2, groups=1, count=6000, **settings):
    population = make_population(x=x, n_objectives=objectives)
    context = make_context(len(x[0]), lower=-99, upper=99)
    model = variation.Manifold(mutation="none", **settings)
    return model.vary(population, make_structure(len(x), groups), np.zeros(count, int), context)


def test_the_noise_has_the_mean_variance_of_the_other_directions():
    x = np.random.default_rng(1).normal([5, -3, 1, 0], [9, 0.5, 0.2, 0.1], (40, 4))
    pca, made = PCA().fit(x), sampled(x, extension=0.1)
    along, *across = pca.transform(made.x).T
    noise = np.sqrt(pca.explained_variance_[1:].mean())
    assert np.std(across, axis=1) == pytest.approx(noise, rel=0.03)
    low, width = pca.transform(x)[:, 0].min(), np.ptp(pca.transform(x)[:, 0])
    assert along.mean() == pytest.approx(low + width / 2, abs=0.5)
    assert along.var() == pytest.approx((1.2 * width) ** 2 / 12 + noise**2, rel=0.04)


def test_with_three_objectives_pieces_are_flat_and_chosen_by_area():
    square = np.array([[0, 0, 0], [2, 0, 0], [0, 1, 0], [2, 1, 0]])
    made = sampled(np.vstack([square, square * 2 + 9]), objectives=3, groups=2, extension=0)
    small = made.x[made.parent < 4]
    assert len(small) / len(made) == pytest.approx(2 / (2 + 8), abs=0.02)
    assert small.max(axis=0) == pytest.approx([2, 1, 0], abs=0.01)
    assert (made.pool == made.parent // 4).all() and set(made.parent) == set(range(8))


def test_groups_too_small_for_a_model_are_left_out_or_joined():
    x = np.array([[0, 0], [1, 1], [50, 0.0]])
    assert sampled(x, groups=2, count=50).x.max() < 2
    assert sampled(x, groups=3, count=50).x.max() > 20
    assert (sampled(np.ones((4, 2)), groups=2, count=50).x == 1).all()


def test_the_model_is_fitted_once_a_generation_and_children_are_repaired_and_mutated():
    model, structure = variation.Manifold(mutation_rate=0), make_structure(2, 1)
    for generation, x, expected in ((0, 0.2, 0.2), (0, 7, 0.2), (1, 7, 1)):
        population, context = (
            make_population(x=np.full((2, 3), x)),
            make_context(generation=generation),
        )
        assert (model.vary(population, structure, [0], context).x == expected).all()
    population = make_population(x=np.full((2, 3), 0.5))
    assert (
        variation.Manifold(mutation_rate=1).vary(population, structure, [0], context).x != 0.5
    ).all()
    with pytest.raises(mk.ComponentError, match="not finite"):
        model.vary(population.changed(f=[[0, 0], [0, np.inf]]), structure, [0], context)
