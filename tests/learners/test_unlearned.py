import numpy as np
import pytest

import moea_kit as mk
from moea_kit.learners import NoLearning, RandomGroups, WeightNeighbours
from moea_kit.testing import make_context, make_offspring, make_population

from contests import groups


def test_no_learning_has_one_group():
    assert groups(NoLearning().start(make_population(4), make_context())) == [[0, 1, 2, 3]]


def test_random_groups_are_equally_large_and_differ_by_seed():
    population = make_population(14)
    drawn = [groups(RandomGroups(4).start(population, make_context(seed=s))) for s in (0, 0, 1)]
    assert sorted(map(len, drawn[0])) == [3, 3, 4, 4]
    assert drawn[0] == drawn[1] != drawn[2]


def test_weight_neighbours_are_adjacent_rows_in_two_objectives():
    structure = WeightNeighbours(3).start(make_population(5), make_context())
    assert groups(structure) == [[0, 1, 2], [0, 1, 2], [1, 2, 3], [2, 3, 4], [2, 3, 4]]


@pytest.mark.parametrize("count", [1, 4, 9, 50])
def test_equally_near_weights_go_by_row(count):
    steps = (mk.pareto.weights(36, 3) * 7).round()  # whole numbers, so that distances are exact
    structure = WeightNeighbours(count).start(make_population(36, n_objectives=3), make_context())
    for row, own in enumerate(steps):
        nearest = sorted(range(36), key=lambda i: ((steps[i] - own) ** 2).sum())
        assert structure.groups[structure.home[row]].tolist() == nearest[:count]


def test_the_selections_own_weights_are_used():
    context = make_context().changed(weights=[[1, 0], [0, 1], [0.8, 0.2], [0.3, 0.7]])
    structure = WeightNeighbours(2).start(make_population(4), context)
    assert np.array(structure.groups).tolist() == [[0, 2], [1, 3], [2, 0], [3, 1]]


@pytest.mark.parametrize("kind", [NoLearning, WeightNeighbours])
def test_a_fixed_structure_is_made_once_even_without_a_start(kind):
    learner, population = kind(), make_population(25)
    arguments = population, mk.Replacements([0], [0]), make_offspring(population), make_context()
    first = learner.update(*arguments)
    assert groups(first) == groups(kind().start(population, make_context()))
    assert learner.update(*arguments) is first
