import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

import moea_kit as mk
from moea_kit.learners import KMeans, Sklearn
from moea_kit.testing import make_context, make_population

from contests import groups, partition


def found(learner, population, seed=0):
    return groups(learner.start(population, make_context(population.x.shape[1], seed=seed)))


@pytest.mark.parametrize("k", [1, 3, 7])
def test_k_means_leaves_each_member_nearest_to_its_own_mean(k):
    population = make_population(40)
    clusters = found(KMeans(k), population)
    means = [population.x[rows].mean(axis=0) for rows in clusters]
    assert len(clusters) == k
    assert partition(cdist(population.x, means).argmin(axis=1)) == clusters


@pytest.mark.parametrize("method", ["ward", "single"])
def test_agglomerative_clusters_are_scipys(method):
    population = make_population(30)
    learner = Sklearn(settings={"n_clusters": 4, "linkage": method})
    expected = fcluster(linkage(population.x, method), 4, "maxclust")
    assert found(learner, population) == partition(expected)


def test_each_point_of_noise_is_a_group_of_its_own():
    population = make_population(x=[[0.5], [0.0], [0.01], [0.7], [0.99], [1.0], [0.3]])
    learner = Sklearn("DBSCAN", {"eps": 0.05, "min_samples": 2})
    assert found(learner, population) == [[0], [1, 2], [3], [4, 5], [6]]


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("learner", [KMeans(7), Sklearn(settings={"n_clusters": 7})], ids=repr)
def test_fewer_members_than_clusters_are_each_alone(learner, size):
    assert found(learner, make_population(size)) == [[row] for row in range(size)]


@pytest.mark.parametrize("learner", [KMeans(), Sklearn("KMeans", {"n_init": 1})], ids=repr)
def test_the_runs_seed_decides(learner):
    population = make_population(60)
    assert found(learner, population, 1) == found(learner, population, 1)
    assert found(learner, population, 1) != found(learner, population, 2)


def test_a_users_own_random_state_is_kept():
    learner, population = Sklearn("KMeans", {"n_init": 1, "random_state": 5}), make_population(60)
    assert found(learner, population, 1) == found(learner, population, 2)


@pytest.mark.filterwarnings("error")
def test_a_clusterer_that_asks_about_copying_is_answered_in_silence():
    x = np.random.default_rng(0).normal(np.repeat([[0.2], [0.8]], 8, axis=0), 0.01)
    assert found(Sklearn("HDBSCAN"), make_population(x=x)) == partition(np.arange(16) // 8)


@pytest.mark.parametrize(
    ("estimator", "settings", "message"),
    [
        ("KMean", {}, "KMeans"),
        ("k_means", {}, "clusterer"),
        ("KMeans", {"n_cluster": 3}, "n_clusters"),
        ("KMeans", {"n_clusters": -3}, "'n_clusters' parameter"),
    ],
)
def test_a_wrong_name_or_value_is_refused_at_once(estimator, settings, message):
    with pytest.raises(mk.InputError, match=message):
        Sklearn(estimator, settings)


def test_settings_that_suit_only_the_real_variables_are_accepted():
    centres = [[0.0] * 3, [1.0] * 3]
    learner = Sklearn("KMeans", {"n_clusters": 2, "init": centres, "n_init": 1})
    assert found(learner, make_population(x=centres * 2)) == [[0, 2], [1, 3]]
