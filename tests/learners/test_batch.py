"""When a learner that fits from scratch does so, and what it does in between."""

import pytest

import moea_kit as mk
from moea_kit.learners import BatchLearner
from moea_kit.testing import make_context, make_offspring, make_population

from contests import groups


class Halves(BatchLearner):
    def labels(self, population, context):
        return population.x[:, 0] > 0.5


MEMBERS = make_population(x=[[0.1], [0.2], [0.8], [0.9]])


def updated(learner, generation, slots, parent=3):
    """The groups once a child at 0.3, of this parent, has taken these slots."""
    offspring = make_offspring(MEMBERS, x=[[0.3]], parent=[parent])
    pairs, context = (
        mk.Replacements(slots, [0] * len(slots)),
        make_context(1, generation=generation),
    )
    return groups(learner.update(MEMBERS.replace(pairs, offspring), pairs, offspring, context))


@pytest.fixture
def learner():
    learner = Halves()
    assert groups(learner.start(MEMBERS, make_context(1, generation=4))) == [[0, 1], [2, 3]]
    return learner


def test_within_a_generation_a_newcomer_joins_its_parents_cluster(learner):
    assert updated(learner, 4, [0]) == [[0, 2, 3], [1]]
    assert updated(learner, 4, []) == [[0, 2, 3], [1]]
    assert updated(learner, 4, [1]) == [[0, 1, 2, 3]]


def test_a_new_generation_is_fitted_afresh_once(learner):
    assert updated(learner, 5, [2]) == [[0, 1, 2], [3]]
    assert updated(learner, 5, [0]) == [[0, 3], [1, 2]]


def test_an_update_without_a_start_fits():
    assert updated(Halves(), 0, [2]) == [[0, 1, 2], [3]]


@pytest.mark.parametrize("parent", [-1, 4])
def test_a_parent_that_is_no_member_is_refused(learner, parent):
    with pytest.raises(mk.ComponentError, match=r"rows in 0\.\.3"):
        updated(learner, 4, [0], parent)
