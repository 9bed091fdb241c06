import numpy as np

from moea_kit.surrogate._scaling import distance_to_nearest, distances, scaled
from moea_kit.testing import make_context

CONTEXT = make_context(lower=[10, -1, 7], upper=[20, 1, 7])


def test_bounds_become_0_and_1_and_a_fixed_variable_0():
    x = np.array([[10, 1, 7], [12.5, 0, 7]])
    assert scaled(x, CONTEXT).tolist() == [[0, 1, 0], [0.25, 0.5, 0]]


def test_distances_are_euclidean_in_scaled_variables():
    corner, others = np.array([[10, -1, 7]]), np.array([[20, -1, 7], [13, -0.2, 7]])
    np.testing.assert_allclose(distances(corner, others, CONTEXT), [[1, 0.5]])
    np.testing.assert_allclose(distance_to_nearest(corner, others, CONTEXT), [0.5])
