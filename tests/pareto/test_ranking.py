import moocore
import numpy as np
import pytest

from moea_kit import pareto
from moea_kit.pareto._ranking import reference_beyond
from moea_kit.selection import Crowding

import plain
from contests import kept

OBJECTIVES = pytest.mark.parametrize("m", [1, 2, 3, 5])


def grids(m, levels):
    """Sets of 1 to 25 points with many ties and duplicates, and this many levels of violation."""
    rng = np.random.default_rng(m)
    for size in range(1, 26):
        yield rng.integers(-2, 3, (size, m)) * 1.0, rng.integers(levels, size=size) * 0.5


@OBJECTIVES
@pytest.mark.parametrize("levels", [1, 3, 12])
def test_dominance_ranks_and_the_front_agree_with_their_definitions(m, levels):
    for f, violation in grids(m, levels):
        assert pareto.dominance(f, violation).tolist() == plain.dominance(f, violation).tolist()
        rank = plain.ranks(f, violation)
        assert pareto.ranks(f, violation).tolist() == rank.tolist()
        best = np.flatnonzero(rank == 0)
        first_of_equals = np.unique(f[best], axis=0, return_index=True)[1]
        assert pareto.front(f, violation).tolist() == best[first_of_equals].tolist()


def test_without_violations_all_are_feasible():
    f = [[2, 2], [1, 1], [0, 3]]
    assert np.argwhere(pareto.dominance(f)).tolist() == [[1, 0]]
    assert pareto.ranks(f).tolist() == [1, 0, 0]
    assert pareto.front(f).tolist() == [2, 1]


@OBJECTIVES
@pytest.mark.parametrize("size", [400, 401, 900])
def test_many_points_have_moocores_ranks_and_front(m, size):
    f = np.random.default_rng(size).integers(30, size=(size, m)) * 1.0
    rank = moocore.pareto_rank(f) if m > 1 else np.unique(f[:, 0], return_inverse=True)[1]
    assert pareto.ranks(f).tolist() == rank.tolist()
    assert f[pareto.front(f)].tolist() == np.unique(f[rank == 0], axis=0).tolist()


@OBJECTIVES
def test_crowding_agrees_with_its_definition(m):
    for f, _ in grids(m, 1):
        assert pareto.crowding(f) == pytest.approx(plain.crowding(f))


def test_crowding_by_hand():
    f = [[0, 10, 7], [1, 6, 7], [3, 5, 7], [4, 0, 7]]
    assert pareto.crowding(f) == pytest.approx([np.inf, 3 / 4 + 5 / 10, 3 / 4 + 6 / 10, np.inf])


@pytest.mark.parametrize("m", [1, 2, 3, 4])
@pytest.mark.parametrize("levels", [1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_every_cut_of_the_crowded_comparison_order(m, levels, seed):
    rng = np.random.default_rng(seed)
    f, violation = rng.random((30, m)), rng.integers(levels, size=30)
    if m < 3 and seed % 2:
        f = (f * 8).round()
    rank, distance = plain.ranks(f, violation), np.zeros(30)
    for front in set(rank):
        distance[rank == front] = plain.crowding(f[rank == front])
    order = sorted(range(30), key=lambda row: (rank[row], -distance[row]))
    for size in range(1, 30):
        assert kept(Crowding(), f, size, violation) == set(order[:size])


@pytest.mark.parametrize("count", [400, 401, 513, 1500])
def test_ties_among_many_points_go_by_row(count):
    f = np.random.default_rng(count).integers(30, size=(count, 2)) * 1.0
    rank, distance = moocore.pareto_rank(f), np.zeros(count)
    for front in set(rank):
        distance[rank == front] = plain.crowding(f[rank == front])
    order = np.lexsort((-distance, rank))
    for size in range(1, count, 13):
        assert kept(Crowding(), f, size) == set(order[:size])


def test_the_reference_for_a_front_is_a_tenth_of_its_extent_beyond_it():
    front = np.array([[1, 40, 7], [3, -10, 7]])
    assert reference_beyond(front) == pytest.approx([3.2, 45, 7.1])
