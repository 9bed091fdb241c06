"""The original AddC: Algorithm 1 of the OCEA paper."""

from itertools import islice

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from moea_kit.learners import AddC
from moea_kit.testing import make_context, make_population

import plain
from contests import groups, partition, random_replacements


def clusters(stream, x, k_max, epsilon):
    """If no centroid has seen `epsilon` points, those that have seen most are used."""
    z, c = plain.addc(stream, k_max)
    return partition(cdist(x, z[c >= min(epsilon, c.max())]).argmin(axis=1))


@pytest.mark.parametrize("k_max", [1, 2, 3, 7])
@pytest.mark.parametrize("epsilon", [0, 1, 2, 6, 1000])
@pytest.mark.parametrize("scaled", [False, True])
def test_it_clusters_the_first_members_and_then_each_admitted_child_once(k_max, epsilon, scaled):
    rng, learner = np.random.default_rng([k_max, epsilon]), AddC(k_max, epsilon, scaled)
    # Two centroids often coincide. Powers of two keep rounding from choosing between them.
    context = make_context(upper=[4, 1, 0.5])
    unit = context.upper if scaled else 1
    first = make_population(x=rng.random((30, 3)))
    stream = list(first.x / unit)
    assert groups(learner.start(first, context)) == clusters(stream, stream, k_max, epsilon)
    updates = random_replacements(first, rng, lambda count: rng.random((count, 3)))
    for population, pairs, offspring in islice(updates, 5):
        stream += [offspring.x[child] / unit for child in sorted(set(pairs.child))]
        structure = learner.update(population, pairs, offspring, context)
        assert groups(structure) == clusters(stream, population.x / unit, k_max, epsilon)


@pytest.mark.parametrize("size", [1, 2, 4])
def test_there_are_no_more_centroids_than_members(size):
    population = make_population(size)
    structure = AddC(10**5, 0).start(population, make_context())
    assert groups(structure) == clusters(population.x, population.x, size, 0)


def test_equal_members_share_a_group():
    population = make_population(x=np.repeat([[0.0], [1.0]], 6, axis=0))
    structure = AddC(4).start(population, make_context(1))
    assert groups(structure) == [list(range(6)), list(range(6, 12))]
