"""What several of the built-in learners have in common."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import learners
from moea_kit.testing import make_context, make_offspring, make_population

from contests import groups

ONLINE = [learners.AddC, learners.OnlineAddC]
NOTHING, ONE = mk.Replacements([], []), mk.Replacements([0], [0])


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
    wide = np.random.default_rng(0).uniform(0, 100, 20)
    x = np.column_stack([np.arange(20) % 2, wide, np.full(20, 5)])
    context = make_context(lower=[0, 0, 5], upper=[1, 1000, 5])
    structure = learner.start(make_population(x=x), context)
    assert groups(structure) == [list(range(0, 20, 2)), list(range(1, 20, 2))]


def test_scaled_variables_run_from_0_to_1():
    starts = {"n_clusters": 2, "init": [[0.0], [1.0]], "n_init": 1, "max_iter": 1}
    learner = learners.Sklearn("KMeans", starts, scaled=True)
    population = make_population(x=[[10], [11.5], [11.9], [12.1], [12.5], [14]])
    structure = learner.start(population, make_context(1, lower=10, upper=14))
    assert groups(structure) == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.parametrize("kind", [*ONLINE, learners.SelfOrganisingMap, learners.Sklearn])
def test_a_setting_of_the_wrong_type_is_refused(kind):
    with pytest.raises(mk.InputError, match="scaled"):
        kind(scaled="perhaps")


@pytest.mark.parametrize("kind", ONLINE)
def test_without_replacements_the_groups_stay(kind):
    learner, population = kind(), make_population()
    before = groups(learner.start(population, make_context()))
    after = learner.update(population, NOTHING, make_offspring(population), make_context())
    assert groups(after) == before


@pytest.mark.parametrize("kind", ONLINE)
def test_a_start_with_other_variables_than_the_contexts_is_refused(kind):
    with pytest.raises(mk.ComponentError, match="3 variables, and the context has 4"):
        kind().start(make_population(), make_context(4))


@pytest.mark.parametrize("kind", ONLINE)
@pytest.mark.parametrize("pairs", [NOTHING, ONE])
def test_an_update_before_the_start_is_refused(kind, pairs):
    population = make_population()
    with pytest.raises(mk.ComponentError, match="call `start`"):
        kind().update(population, pairs, make_offspring(population), make_context())


@pytest.mark.parametrize("kind", [*ONLINE, learners.RandomGroups])
def test_an_update_of_another_size_is_refused(kind):
    learner, population = kind(), make_population(9)
    learner.start(make_population(12), make_context())
    with pytest.raises(mk.ComponentError, match="9 members, where there were 12"):
        learner.update(population, ONE, make_offspring(population), make_context())


@pytest.mark.parametrize("kind", ONLINE)
def test_an_update_with_other_variables_is_refused(kind):
    learner, population = kind(), make_population(n_variables=4)
    learner.start(make_population(), make_context())
    with pytest.raises(mk.ComponentError, match="started with 3 variables"):
        learner.update(population, ONE, make_offspring(population), make_context(4))
