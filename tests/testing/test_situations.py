"""Each situation is what its name says, since a failed check reports only that name."""

import numpy as np
import pytest

from moea_kit.testing._situations import Situation, situations


def named(words):
    (situation,) = [each for each in situations() if words in each.name]
    return situation


def members(words):
    return named(words).begin()[0]


def children(words):
    situation = named(words)
    situation.begin()
    return situation.children(situation.size)


@pytest.mark.parametrize("situation", situations(), ids=lambda situation: situation.name)
def test_points_are_within_the_bounds_and_the_same_at_each_beginning(situation):
    population, context = situation.begin()
    offspring = situation.children(situation.size)
    for x in (population.x, offspring.x):
        assert (context.lower <= x).all() and (x <= context.upper).all()
    assert len(population) == context.size == len(offspring.structure.home)
    assert (situation.begin()[0].x == population.x).all()


def test_points_fill_their_bounds_and_objectives_are_negative():
    population, _ = Situation(
        "large", size=500, lower=(100,), upper=(300,), objectives=(1, 0.5)
    ).begin()
    np.testing.assert_allclose([population.x.min(), population.x.max()], [100, 300], atol=5)
    np.testing.assert_allclose(population.f.min(axis=0), [-2, -2], atol=0.02)
    np.testing.assert_allclose(population.f.max(axis=0), [-1, -1.5], atol=0.02)


def test_degenerate_populations():
    identical = members("identical")
    assert len(np.unique(np.hstack([identical.x, identical.f]), axis=0)) == 1
    assert (np.ptp(members("objective is constant").f, axis=0) == 0).tolist() == [False, True]
    assert (np.ptp(members("equal bounds").x, axis=0) == 0).tolist() == [False, True, False]


def test_all_some_or_none_are_feasible():
    for points in (members, children):
        assert not points("ordinary").violation.any()
        assert set(points("with infeasible").violation > 0) == {True, False}
        assert (points("nothing is feasible").violation > 0).all()


def test_the_numbers_of_children():
    assert len(children("one child")) == 1
    assert len(children("more children")) > len(members("more children"))
    assert children("ordinary").index.tolist() == list(range(12))
    assert children("evaluations fail").index.tolist() == [1, 2, 4, 5, 7, 8, 10, 11]


@pytest.mark.parametrize(
    ("words", "groups"),
    [
        ("ordinary", [[0, 3], [1], [2]]),
        ("in one group", [[0, 1, 2, 3]]),
        ("groups of one member", [[0], [1], [2], [3]]),
        ("overlapping", [[0, 1, 2], [1, 2, 3], [2, 3, 0], [3, 0, 1]]),
    ],
)
def test_the_groups_of_four_members(words, groups):
    assert [group.tolist() for group in named(words).structure(4).groups] == groups


def test_half_of_the_children_come_from_their_parents_group():
    situation = Situation("large", batch=400)
    situation.begin()
    offspring = situation.children(12)
    local = offspring.pool >= 0
    assert 0.4 < local.mean() < 0.6
    assert (offspring.pool[local] == offspring.structure.home[offspring.parent[local]]).all()


def test_replacements_grow_from_none_until_slots_and_children_repeat():
    situation = named("ordinary")
    situation.begin()
    steps = [situation.replacements(step, 10) for step in range(4)]
    assert [len(replacements) for replacements in steps] == [0, 5, 10, 15]
    assert len(set(steps[3].slot)) < 15 and len(set(steps[3].child)) < 15
