import numpy as np
import pytest
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist, pdist

from moea_kit.pareto._weights import simplex_weights


def test_a_full_lattice_is_das_and_dennis():
    theirs = get_reference_directions("das-dennis", 3, n_partitions=13)
    assert cdist(theirs, simplex_weights(105, 3)).min(axis=1).max() < 1e-12


def test_a_hundred_weights_in_three_objectives_are_well_spread():
    weights, step = simplex_weights(100, 3), np.sqrt(2) / 13
    anywhere = np.random.default_rng(0).dirichlet(np.ones(3), 2000)
    assert pdist(weights).min() > 0.99 * step
    assert cdist(anywhere, weights).min(axis=1).max() <= step
    assert (weights.max(axis=0) == 1).all()


@pytest.mark.parametrize("m", [2, 3, 5, 10])
@pytest.mark.parametrize("count", [2, 5, 9, 25, 100])
def test_any_count_gives_distinct_weights(count, m):
    weights = simplex_weights(count, m)
    assert np.unique(weights, axis=0).shape == (count, m)
    assert weights.min() >= 0 and weights.sum(axis=1) == pytest.approx(1)
