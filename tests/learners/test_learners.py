import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.decomposition import PCA

import moea_kit as mk
from moea_kit import learners
from moea_kit.learners._local_pca import subspace_distances
from moea_kit.testing import make_context, make_offspring, make_population

import plain


def groups(structure):
    return sorted(sorted(group.tolist()) for group in structure.groups)


def stream(learner, population, rng, draw):
    """Random replacements, with repeated slots, and the structure after each batch."""
    context = make_context()
    learner.start(population, context)
    for _ in range(6):
        offspring = make_offspring(population, x=draw(8))
        pairs = mk.Replacements(rng.integers(len(population), size=8), rng.permutation(8))
        population = population.replace(pairs, offspring)
        yield population, pairs, offspring, learner.update(population, pairs, offspring, context)


@given(st.integers(0, 999), st.integers(2, 20), st.integers(1, 8))
def test_online_addc_follows_algorithm_4(seed, size, k_max):
    rng = np.random.default_rng(seed)
    first = make_population(size, seed=seed + 1000)
    x, clusters = first.x.copy(), [{row} for row in range(size)]
    steps = stream(learners.OnlineAddC(k_max), first, rng, lambda k: rng.random((k, 3)))
    for _, pairs, offspring, structure in steps:
        for slot, child in zip(pairs.slot, pairs.child, strict=True):
            clusters = plain.online_addc(clusters, x, slot, offspring.x[child], k_max)
        assert groups(structure) == sorted(map(sorted, clusters))


@given(st.integers(0, 999), st.integers(2, 20), st.integers(1, 8))
def test_each_centroid_is_its_members_mean_despite_ties(seed, size, k_max):
    rng, learner = np.random.default_rng(seed), learners.OnlineAddC(k_max)

    def draw(count):
        return rng.integers(2, size=(count, 3))

    for population, _, _, structure in stream(learner, make_population(x=draw(size)), rng, draw):
        means = [population.x[group].mean(axis=0) for group in structure.groups]
        np.testing.assert_allclose(learner.centroids, means, atol=1e-12)


@given(st.integers(0, 999), st.integers(2, 7), st.integers(0, 4))
def test_addc_follows_algorithm_1(seed, k_max, epsilon):
    population = make_population(40, seed=seed)
    z, c = plain.addc(population.x, k_max)
    nearest = np.linalg.norm(population.x[:, None] - z[c >= epsilon], axis=2).argmin(axis=1)
    ours = learners.AddC(k_max, epsilon).start(population, make_context())
    assert groups(ours) == groups(mk.Structure.from_labels(nearest))


@given(st.integers(0, 999), st.integers(1, 3))
def test_subspace_distances_are_scikit_learns(seed, dimensions):
    x = np.random.default_rng(seed).random((30, 5))
    membership = np.arange(30) % 3 == np.arange(3)[:, None]
    for rows, ours in zip(membership, subspace_distances(x, membership, dimensions), strict=True):
        pca = PCA(dimensions).fit(x[rows])
        assert ours == pytest.approx(((x - pca.inverse_transform(pca.transform(x))) ** 2).sum(1))


@pytest.mark.parametrize(
    "learner",
    [
        learners.KMeans(2, scaled=True),
        learners.AddC(3, scaled=True),
        learners.Sklearn(scaled=True),
        learners.Sklearn("DBSCAN", {"eps": 0.2}, scaled=True),
        learners.Sklearn("GaussianMixture", {"n_components": 2}, scaled=True),
    ],
    ids=repr,
)
def test_scaling_finds_clusters_that_a_wide_variable_hides(learner):
    x = np.column_stack([np.arange(20) % 2, np.random.default_rng(0).uniform(0, 100, 20)])
    structure = learner.start(make_population(x=x), make_context(upper=[1, 1000]))
    assert groups(structure) == [list(range(0, 20, 2)), list(range(1, 20, 2))]


def test_local_pca_tells_two_segments_apart():
    t = np.linspace(0, 1, 15)
    x = np.vstack([np.column_stack([t, 0 * t, 0 * t]), np.column_stack([2 + 0 * t, t, 1 + t])])
    found = [
        groups(learners.LocalPCA(2).start(make_population(x=x), make_context(seed=seed)))
        for seed in range(10)
    ]
    assert found.count([list(range(15)), list(range(15, 30))]) > 5


def test_weight_neighbours_are_adjacent_rows_in_two_objectives():
    structure = learners.WeightNeighbours(3).start(make_population(5), make_context())
    assert groups(structure) == [[0, 1, 2], [0, 1, 2], [1, 2, 3], [2, 3, 4], [2, 3, 4]]
