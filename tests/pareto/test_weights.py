import numpy as np
import pytest
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist, pdist

import moea_kit as mk
from moea_kit.pareto._weights import (
    checked_weights,
    farthest_first,
    mean_tchebycheff,
    simplex_weights,
    weights_for,
)


def lattice(m, divisions):
    return get_reference_directions("das-dennis", m, n_partitions=divisions)


def as_set(rows):
    return set(map(tuple, np.round(rows, 9)))


@pytest.mark.parametrize(("m", "divisions"), [(2, 1), (2, 99), (3, 2), (3, 13), (5, 3), (8, 1)])
def test_a_full_lattice_is_das_and_dennis(m, divisions):
    theirs = lattice(m, divisions)
    assert simplex_weights(len(theirs), m) == pytest.approx(theirs)


@pytest.mark.parametrize(("m", "outer", "inner"), [(8, 3, 2), (10, 3, 2), (15, 2, 1), (4, 3, 1)])
def test_a_coarse_lattice_gets_deb_and_jains_inner_layer(m, outer, inner):
    smaller = get_reference_directions("das-dennis", m, n_partitions=inner, scaling=0.5)
    theirs = np.vstack([lattice(m, outer), smaller])
    assert as_set(simplex_weights(len(theirs), m)) == as_set(theirs)


def test_an_inner_layer_of_one_is_the_centre():
    assert as_set(simplex_weights(4, 3)) == as_set([*np.eye(3), [1 / 3] * 3])


def test_fewer_weights_than_objectives_are_axes():
    assert as_set(simplex_weights(3, 5)) < as_set(np.eye(5))


@pytest.mark.parametrize(("count", "divisions"), [(14, 4), (19, 5), (100, 13), (92, 13)])
def test_a_small_surplus_is_taken_from_inside_the_next_lattice(count, divisions):
    full = lattice(3, divisions)
    dropped = as_set(full) - as_set(simplex_weights(count, 3))
    assert len(dropped) == len(full) - count
    assert np.min(list(dropped)) > 0


@pytest.mark.parametrize(("count", "m", "divisions"), [(11, 3, 4), (18, 3, 5), (40, 4, 5)])
def test_a_large_surplus_leaves_the_farthest_points_of_the_next_lattice(count, m, divisions):
    ours, full = simplex_weights(count, m), lattice(m, divisions)
    assert as_set(np.eye(m)) < as_set(ours) < as_set(full)
    assert cdist(full, ours).min(axis=1).max() <= pdist(ours).min() + 1e-12
    assert (ours.min(axis=1) > 0).any()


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


@pytest.mark.parametrize("count", [0, 1, 7, 30, 31])
def test_each_next_point_is_the_farthest_from_those_before(count):
    points, rows = np.random.default_rng(0).random((30, 3)), [0]
    while len(rows) < 30:
        rows.append(cdist(points, points[rows]).min(axis=1).argmax())
    assert farthest_first(points, count).tolist() == rows[:count]


def test_equal_points_are_each_chosen_once():
    assert farthest_first(np.ones((4, 2)), 4).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(("m", "divisions"), [(2, 104), (3, 13)])
def test_r2_is_the_mean_over_weights_of_the_best_tchebycheff_value(m, divisions):
    f = np.random.default_rng(m).random((9, m)) - 0.3
    best = [min(max(w * point) for point in f) for w in lattice(m, divisions)]
    assert mean_tchebycheff(f) == pytest.approx(np.mean(best))


def test_a_users_weights_are_used_as_given_if_they_fit():
    own = checked_weights([[0, 2], [3, 1], [1, 0]])
    assert weights_for(3, 2, own).tolist() == [[0, 2], [3, 1], [1, 0]]
    with pytest.raises(mk.ComponentError, match="for 4 members and 2 objectives"):
        weights_for(4, 2, own)


def test_without_a_users_weights_they_are_even():
    assert weights_for(3, 2, None).tolist() == [[0, 1], [0.5, 0.5], [1, 0]]
    assert weights_for(3, 1, None).tolist() == [[1], [1], [1]]


@pytest.mark.parametrize(
    "rows", [[], [[]], [[1, 1], [1]], [[1, 1], [0, 0]], [[1, 1], [2, -1]], [[1, 1], [1, np.inf]]]
)
def test_unusable_weights_are_refused(rows):
    with pytest.raises(mk.InputError, match="equally long rows"):
        checked_weights(rows)


def test_every_weight_of_a_lone_objective_is_1():
    assert simplex_weights(3, 1).tolist() == [[1], [1], [1]]
