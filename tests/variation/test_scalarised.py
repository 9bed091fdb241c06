import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_population, make_structure
from moea_kit.variation import Scalarised

ANGLES = np.linspace(0.003, np.pi / 2, 21)
CONCAVE = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
CONVEX = 1 - CONCAVE


def mates(f, count=1, violation=None, times=1, **settings):
    members, size = make_population(f=f, violation=violation), len(f)
    targets = np.tile(np.arange(size), times)
    return Scalarised(**settings).mate(
        members, make_structure(size, 1), targets, count, make_context()
    )


def plain_scores(f, tchebycheff):
    scaled, weights = mk.pareto.scaled(f), mk.pareto.weights(*f.shape)[:, None] + 1e-3
    sums = (weights * scaled).sum(axis=2)
    return (weights * (scaled + 0.05)).max(axis=2) + 0.01 * sums if tchebycheff else sums


@pytest.mark.parametrize(("f", "chance", "used"), [(CONVEX, 0, 0), (CONVEX, 1, 1), (CONCAVE, 0, 1)])
@pytest.mark.parametrize("at_once", [50, 10**6])
def test_the_best_and_then_the_elite_in_any_units(monkeypatch, f, chance, used, at_once):
    monkeypatch.setattr(mk.pareto._leaders, "SCORES_AT_ONCE", at_once)
    parents = mates(f * [1e6, 1e-3] - 7, 3, times=20, tchebycheff=chance, elite=5 / 21)
    ranks = plain_scores(f, used).argsort().argsort()
    found = np.take_along_axis(np.tile(ranks, (20, 1)), parents, axis=1)
    assert set(found[:, 0]) == {0} and set(found[:, 1]) == set(found[:, 2]) == {1, 2, 3, 4}


def test_a_dent_in_a_convex_front_is_reached_by_the_chance_of_tchebycheff():
    f = np.array([[0, 1], [0.1, 0.4], [0.3, 0.3], [0.4, 0.1], [1, 0]])
    middle = mates(f, times=1000, tchebycheff=0.3)[2::5]
    assert (middle == 2).mean() == pytest.approx(0.3, abs=0.04)


def test_less_violation_comes_first_whatever_the_objectives():
    f = np.array([[0, 9], [9, 0], [900, 900], [-1e9, -1e9], [-5, -5]])
    parents = mates(f, 2, violation=[1, 1, 1, 3, 2], times=50, elite=0.8)
    assert set(parents[:, 0]) == {0, 1} and set(parents[:, 1]) == {0, 1, 2, 4}


def test_ties_are_settled_at_random_and_a_lone_member_mates_with_itself():
    context, members, firsts = make_context(), make_population(f=np.ones((3, 2))), set()
    for _ in range(30):
        (pair,) = Scalarised(elite=0).mate(members, make_structure(3, 1), [0], 2, context)
        firsts.add(pair[0])
        assert pair[0] != pair[1]
    assert firsts == {0, 1, 2} and mates(np.ones((1, 2)), 2).tolist() == [[0, 0]]
