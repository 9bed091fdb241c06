"""Contributions as they are measured for selection, which shows them by whom it drops."""

import moocore
import numpy as np
import pytest

from moea_kit.selection import Hypervolume

import plain
from contests import contest


def assert_the_least_contributor_leaves(f, size, contributions):
    holder = list(range(size))
    for child in range(size, len(f)):
        rows = [*holder, child]
        volume = contributions(f[rows], f[rows].max(axis=0) + 1)
        worst = np.flatnonzero(volume == volume.min())[-1]
        if worst < size:
            holder[worst] = child
    assert contest(Hypervolume(1.0), f, size).rows == holder


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("size", [3, 10, 30])
def test_a_front_agrees_with_moocore(m, size):
    f = np.random.default_rng(size).random((size + 150, m))
    f /= np.linalg.norm(f, axis=1, keepdims=True)
    assert_the_least_contributor_leaves(f, size, lambda f, r: moocore.hv_contributions(f, ref=r))


@pytest.mark.parametrize("m", [2, 3])
def test_a_large_front_agrees_with_moocore(m):
    f = np.random.default_rng(m).dirichlet(np.ones(m), 400)
    assert_the_least_contributor_leaves(f, 120, lambda f, r: moocore.hv_contributions(f, ref=r))


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("size", [1, 2, 4, 7, 15])
@pytest.mark.parametrize("total", [6, 12])
def test_ties_and_duplicates_agree_with_counting_boxes(m, size, total):
    rng = np.random.default_rng(size)
    f = np.array([rng.multinomial(total, w) for w in rng.dirichlet(np.ones(m), size + 40)]) * 1.0
    assert_the_least_contributor_leaves(f, size, plain.contributions)
