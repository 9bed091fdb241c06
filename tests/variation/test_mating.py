from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


def test_mating_is_restricted_by_beta_and_otherwise_one_per_cluster():
    structure, targets = make_structure(12, 3), np.tile(ROWS, 300)
    mates, pool = variation.restricted_mating(structure, targets, make_context(), beta=0.6)
    local, home = pool >= 0, structure.home
    assert local.mean() == pytest.approx(0.6, abs=0.03)
    assert (mates[:, 0] != mates[:, 1]).all()
    assert (home[mates[local]] == home[targets[local], None]).all()
    assert set(mates[local].ravel()) == set(ROWS)
    assert sorted(home[np.unique(mates[~local])]) == [0, 1, 2]


def test_a_lone_member_mates_globally_and_one_group_means_the_population():
    lone, targets = mk.Structure.from_labels([0, 1, 1, 1]), np.zeros(100, int)
    assert (variation.restricted_mating(lone, targets, make_context(), beta=1)[1] == -1).all()
    mates, _ = variation.restricted_mating(make_structure(4, 1), targets, make_context(), beta=0)
    assert set(mates.ravel()) == {0, 1, 2, 3}


def test_every_ordered_pair_of_a_group_is_equally_likely():
    structure = mk.Structure.from_labels([0, 1, 0, 1, 1, 0, 1])
    mates, pool = variation.restricted_mating(structure, np.full(6000, 3), make_context(), beta=1)
    pairs, counts = np.unique(mates, axis=0, return_counts=True)
    assert pairs.tolist() == [[a, b] for a in (1, 3, 4, 6) for b in (1, 3, 4, 6) if a != b]
    assert stats.chisquare(counts).pvalue > 0.001 and (pool == 1).all()


def test_the_global_pool_is_drawn_anew_and_evenly_from_each_group():
    structure, context, seen = mk.Structure.from_labels([0, 0, 0, 1, 1]), make_context(), []
    for _ in range(1200):
        seen.append(sorted(variation.restricted_mating(structure, [0], context, beta=0)[0][0]))
    pairs, counts = np.unique(seen, axis=0, return_counts=True)
    assert pairs.tolist() == [[a, b] for a in (0, 1, 2) for b in (3, 4)]
    assert stats.chisquare(counts).pvalue > 0.001


def test_a_pair_is_enough_of_a_group_and_the_population_can_be_the_global_pool():
    structure, targets = mk.Structure.from_labels([0, 0, 1, 1, 2]), np.zeros(200, int)
    assert (variation.restricted_mating(structure, targets, make_context(), beta=1)[1] == 0).all()
    mates, _ = variation.restricted_mating(
        structure, targets, make_context(), beta=0, global_pool="population"
    )
    assert set(mates.ravel()) == {0, 1, 2, 3, 4}


@pytest.mark.parametrize(("mates", "pool", "rows"), [(2, 1, (4, 5)), (3, -1, (0, 1, 2, 4, 5))])
def test_distinct_mates_need_a_group_that_has_enough_besides_the_target(mates, pool, rows):
    chosen, pools = variation.restricted_mating(
        make_structure(6, 2), np.full(3000, 3), make_context(), beta=1, mates=mates, distinct=True
    )
    found, counts = np.unique(chosen, axis=0, return_counts=True)
    assert found.tolist() == [list(order) for order in permutations(rows, mates)]
    assert stats.chisquare(counts).pvalue > 0.001 and (pools == pool).all()


@pytest.mark.parametrize("size", [1, 2])
def test_a_population_too_small_for_distinct_mates_repeats_them(size):
    mates, _ = variation.restricted_mating(
        make_structure(size, 1), np.zeros(50, int), make_context(), beta=1, mates=3, distinct=True
    )
    assert (mates[:, 0] == size - 1).all() and set(mates.ravel()) == set(range(size))


def test_as_a_step_it_puts_the_target_first_if_asked():
    arguments = make_population(), make_structure(), ROWS
    mates, _ = variation.restricted_mating(*arguments[1:], make_context(), beta=0.6)
    assert (
        variation.Restricted().mate(*arguments, 3, make_context())[0] == np.c_[ROWS, mates]
    ).all()
    assert (
        variation.Restricted(with_target=False).mate(*arguments, 2, make_context())[0] == mates
    ).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"mates": -1}, "whole number"),
        ({"mates": 1.5}, "whole number"),
        ({"global_pool": "all"}, "unknown"),
    ],
)
def test_bad_arguments_are_refused(settings, message):
    with pytest.raises(mk.ComponentError, match=message):
        variation.restricted_mating(make_structure(), ROWS, make_context(), beta=1, **settings)
