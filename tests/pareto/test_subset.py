from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import moea_kit as mk
from moea_kit.pareto import _subset as subset

NO_START = np.zeros(0, np.int64)


def sphere(size, m):
    f = np.abs(np.random.default_rng(0).standard_normal((size, m)))
    return np.unique(f / np.linalg.norm(f, axis=1, keepdims=True), axis=0)


@given(st.integers(0, 999), st.integers(2, 9))
def test_two_objectives_match_exhaustive_search(seed, count):
    f = np.sort(np.random.default_rng(seed).random((11, 2)), axis=0) * [1, -1] + [0, 1]

    def merit(rows):
        gaps = (np.diff(f[list(rows)], axis=0) ** 2).sum()
        return mk.hypervolume(f[list(rows)], [2, 2]) - subset.GAP_WEIGHT * gaps

    best = max(merit([0, *inner, 10]) for inner in combinations(range(1, 10), count - 2))
    assert merit(subset.choose_subset(f, count, NO_START)) == pytest.approx(best)


def test_three_objectives_end_where_no_near_exchange_helps():
    f = sphere(120, 3)
    rows = subset.choose_subset(f, 8, NO_START)

    def merit(rows):
        volume = mk.hypervolume(f[rows], [subset.REFERENCE] * 3)
        return volume - subset.COVER_WEIGHT * mk.igd(f[rows], f)

    assert len(set(rows)) == 8
    for row, owner in enumerate(cdist(f, f[rows]).argmin(axis=1)):
        assert merit(np.where(np.arange(8) == owner, row, rows)) <= merit(rows) + 1e-12


def test_many_objectives_come_close_to_exact_greedy_choice():
    f, reference, greedy = sphere(150, 5), [subset.REFERENCE] * 5, []
    for _ in range(12):
        greedy.append(max(range(150), key=lambda r: mk.hypervolume(f[[*greedy, r]], reference)))
    rows = subset.choose_subset(f, 12, NO_START)
    assert len(set(rows)) == 12
    assert mk.hypervolume(f[rows], reference) > 0.98 * mk.hypervolume(f[greedy], reference)
