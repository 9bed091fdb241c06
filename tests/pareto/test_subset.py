from itertools import combinations

import moocore
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from moea_kit.pareto._subset import choose_subset

NO_START = np.zeros(0, np.int64)


def sphere(size, m, seed=0):
    f = np.abs(np.random.default_rng(seed).standard_normal((size, m)))
    return np.unique(f / np.linalg.norm(f, axis=1, keepdims=True), axis=0)


def staircase(size, seed):
    f = np.sort(np.random.default_rng(seed).random((size, 2)) ** (1 + seed % 3), axis=0)
    return f * [1, -1] + [0, 1]


def volume(f):
    return moocore.hypervolume(f, ref=np.full(f.shape[1], 1.2))


def chain_merit(f):
    return volume(f) - 0.08 * (np.diff(f, axis=0) ** 2).sum()


@pytest.mark.parametrize("count", range(2, 12))
@pytest.mark.parametrize("seed", range(6))
def test_two_objectives_match_exhaustive_search(seed, count):
    f = staircase(11, seed)
    chains = ([0, *inner, 10] for inner in combinations(range(1, 10), count - 2))
    best = max(chains, key=lambda rows: chain_merit(f[rows]))
    assert choose_subset(f, count, NO_START).tolist() == best


@pytest.mark.parametrize("count", [3, 8, 30])
@pytest.mark.parametrize("seed", range(3))
def test_a_long_front_matches_plain_dynamic_programming(seed, count):
    f = staircase(150, seed)
    area = (1.2 - f[:, 0]) * (f[:, None, 1] - f[:, 1])  # what j adds, when it follows i
    gain = np.where(np.tri(150), -np.inf, area - 0.08 * cdist(f, f, "sqeuclidean"))
    best = np.append(volume(f[:1]), np.full(149, -np.inf))  # of the chains that end at each row
    for _ in range(count - 1):
        best = (best[:, None] + gain).max(axis=0)
    assert chain_merit(f[choose_subset(f, count, NO_START)]) == pytest.approx(best[-1], rel=1e-12)


def by_exchange(f, count, start):
    """From the start and then the farthest rows, each gives way to the best of its own cell."""

    def merit(rows):
        return volume(f[rows]) - 0.5 * cdist(f, f[rows]).min(axis=1).mean()

    rows = list(start) or [0]
    while len(rows) < count:
        rows.append(cdist(f, f[rows]).min(axis=1).argmax())
    for _ in range(12):
        before = list(rows)
        for k in range(count):
            cell = np.flatnonzero(cdist(f, f[rows]).argmin(axis=1) == k)
            rows[k] = max(cell, key=lambda row: merit([*rows[:k], row, *rows[k + 1 :]]))
        if rows == before:
            break
    return rows


@pytest.mark.parametrize("start", [[], [50, 7], [5, 6, 7, 8, 9, 10]])
@pytest.mark.parametrize("count", [6, 14])
@pytest.mark.parametrize("seed", range(3))
def test_three_objectives_match_plain_local_search(seed, count, start):
    f = sphere(100, 3, seed) ** (1 + seed)
    rows = choose_subset(f, count, np.array(start, np.int64))
    assert rows.tolist() == by_exchange(f, count, start)


def test_three_objectives_end_where_no_near_exchange_helps():
    f = sphere(120, 3)
    rows = choose_subset(f, 8, NO_START).tolist()
    assert len(set(rows)) == 8
    assert by_exchange(f, 8, rows) == rows


@pytest.mark.parametrize("m", [4, 5, 6])
def test_many_objectives_match_plain_greedy_choice_on_the_estimated_volume(m):
    """Deng and Zhang (2019): a volume is in proportion to the mean m-th power of a ray's length."""
    f, rows = sphere(80, m), []
    rays = np.abs(np.random.default_rng(0).standard_normal((m, 2048))).T
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    length = ((1.2 - f[:, None]) / rays).min(axis=2)
    for count in range(1, 13):
        rows.append(max(range(80), key=lambda row: (length[[*rows, row]].max(axis=0) ** m).mean()))
        assert choose_subset(f, count, NO_START).tolist() == sorted(rows)


def test_many_objectives_come_close_to_exact_greedy_choice():
    f, greedy = sphere(150, 5), []
    for _ in range(12):
        greedy.append(max(range(150), key=lambda row: volume(f[[*greedy, row]])))
    rows = choose_subset(f, 12, NO_START)
    assert len(set(rows)) == 12
    assert volume(f[rows]) > 0.98 * volume(f[greedy])


def test_points_that_add_no_volume_still_fill_the_count():
    assert len(set(choose_subset(np.repeat(np.eye(4), 3, axis=0), 9, NO_START))) == 9
