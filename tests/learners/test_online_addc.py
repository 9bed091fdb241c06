"""Lines 8-18 of OCEA's Algorithm 4."""

from itertools import islice

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.learners import OnlineAddC
from moea_kit.testing import make_context, make_offspring, make_population

import plain
from contests import groups, random_replacements

SIZES = pytest.mark.parametrize("size", [1, 2, 5, 12, 25])
CLUSTERS = pytest.mark.parametrize("k_max", [1, 2, 4, 8])


@SIZES
@CLUSTERS
@pytest.mark.parametrize("scaled", [False, True])
def test_clusters_and_centroids_follow_the_paper(size, k_max, scaled):
    rng, learner = np.random.default_rng([size, k_max]), OnlineAddC(k_max, scaled)
    context = make_context(lower=[-1, 0, 0], upper=[2, 1, 0.5])
    unit = np.array([3, 1, 0.5]) if scaled else 1
    population = make_population(x=rng.random((size, 3)))
    x, clusters = population.x / unit, [{row} for row in range(size)]
    assert groups(learner.start(population, context)) == [[row] for row in range(size)]
    for _ in range(10):
        offspring = make_offspring(population, x=rng.random((8, 3)))
        pairs = mk.Replacements(rng.integers(size, size=8), rng.permutation(8))
        population = population.replace(pairs, offspring)
        for slot, child in zip(pairs.slot, pairs.child, strict=True):
            clusters = plain.online_addc(clusters, x, slot, offspring.x[child] / unit, k_max)
        structure = learner.update(population, pairs, offspring, context)
        assert groups(structure) == sorted(map(sorted, clusters))
        means = [x[group].mean(axis=0) * unit for group in structure.groups]
        np.testing.assert_allclose(learner.centroids, means, atol=1e-12)


@SIZES
@CLUSTERS
def test_each_centroid_is_its_members_mean_despite_ties(size, k_max):
    rng, learner = np.random.default_rng([size, k_max]), OnlineAddC(k_max)

    def draw(count):
        return rng.integers(2, size=(count, 3))

    first = make_population(x=draw(size))
    learner.start(first, make_context())
    for population, pairs, offspring in islice(random_replacements(first, rng, draw), 10):
        structure = learner.update(population, pairs, offspring, make_context())
        means = [population.x[group].mean(axis=0) for group in structure.groups]
        np.testing.assert_allclose(learner.centroids, means, atol=1e-12)


def test_by_hand():
    """The child at 0.85 takes row 0, and merges with its nearest; then three clusters are left."""
    learner, population = OnlineAddC(2), make_population(x=[[0.0], [0.3], [0.6], [0.9]])
    learner.start(population, make_context(1))
    pairs, offspring = mk.Replacements([0], [0]), make_offspring(population, x=[[0.85]])
    after = population.replace(pairs, offspring)
    assert groups(learner.update(after, pairs, offspring, make_context(1))) == [[0, 3], [1], [2]]
