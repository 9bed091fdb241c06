"""RM-MEDA's partition (Zhang, Zhou and Jin, 2008)."""

import numpy as np
import pytest

from moea_kit.learners import LocalPCA
from moea_kit.testing import make_context, make_population

from contests import groups, partition


def local_pca(x, seeds, dimensions, rounds):
    """Each model is a mean and principal axes. One that loses all its points stays as it was."""
    models = [(seed, np.empty((0, x.shape[1]))) for seed in seeds]

    def assigned():
        residuals = [(x - mean) - (x - mean) @ axes.T @ axes for mean, axes in models]
        return np.linalg.norm(residuals, axis=2).argmin(axis=0)

    labels = assigned()
    for _ in range(rounds):
        for k in set(labels):
            mean = x[labels == k].mean(axis=0)
            _, singular, axes = np.linalg.svd(x[labels == k] - mean, full_matrices=False)
            models[k] = mean, axes[singular > 1e-9][:dimensions]
        labels = assigned()
    return labels


@pytest.mark.parametrize(("n", "m", "dimensions"), [(5, 2, 1), (5, 3, 2), (6, 4, 3), (2, 4, 1)])
@pytest.mark.parametrize(("size", "k"), [(60, 4), (20, 8), (3, 5)])
@pytest.mark.parametrize(("rounds", "scaled"), [(1, False), (2, True), (30, False)])
def test_it_refits_and_reassigns_as_in_the_paper(n, m, dimensions, size, k, rounds, scaled):
    population = make_population(size, n_variables=n, n_objectives=m, seed=rounds)
    upper = np.linspace(1, 2, n)
    x = population.x / upper if scaled else population.x
    seeds = x[make_context().rng.permutation(size)[:k]]
    structure = LocalPCA(k, rounds, scaled).start(population, make_context(upper=upper))
    assert groups(structure) == partition(local_pca(x, seeds, dimensions, rounds))


def test_it_tells_two_segments_apart():
    t = np.linspace(0, 1, 15)
    x = np.vstack([np.column_stack([t, 0 * t, 0 * t]), np.column_stack([2 + 0 * t, t, 1 + t])])
    found = [
        groups(LocalPCA(2).start(make_population(x=x), make_context(seed=seed)))
        for seed in range(10)
    ]
    assert found.count([list(range(15)), list(range(15, 30))]) > 5


@pytest.mark.parametrize("unit", [2.0**-40, 2.0**40])
def test_the_unit_of_the_variables_does_not_matter(unit):
    population = make_population(20, n_variables=5, n_objectives=4)
    usual = LocalPCA(8).start(population, make_context(5))
    other = LocalPCA(8).start(population.changed(x=population.x * unit), make_context(5))
    assert groups(other) == groups(usual)


def test_equal_members_form_one_group():
    structure = LocalPCA().start(make_population(x=np.ones((8, 3))), make_context())
    assert groups(structure) == [list(range(8))]
