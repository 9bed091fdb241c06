import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea_kit.pareto._ranking import best_rows, ranks, ranks_and_crowding
from moea_kit.pareto._sorting import orders

import plain


@given(st.integers(0, 999), st.integers(1, 25), st.integers(2, 4), st.booleans())
def test_ranks_with_ties_duplicates_and_violations(seed, size, m, constrained):
    rng = np.random.default_rng(seed)
    f, violation = rng.integers(4, size=(size, m)) * 1.0, rng.integers(3, size=size) * 1.0
    expected = plain.ranks(f, violation * constrained)
    assert ranks(f, violation * constrained).tolist() == expected.tolist()
    assert ranks_and_crowding(f, violation * constrained)[0].tolist() == expected.tolist()
    best = f[best_rows(f, violation * constrained)]
    assert best.tolist() == np.unique(f[expected == 0], axis=0).tolist()


@given(st.integers(0, 999), st.integers(1, 40), st.integers(2, 4), st.booleans())
def test_crowding_within_each_front(seed, size, m, ties):
    f = np.random.default_rng(seed).random((size, m))
    f = f.round(1) if ties and m == 2 else f
    rank, distance = ranks_and_crowding(f, np.zeros(size))
    for front in set(rank):
        assert distance[rank == front] == pytest.approx(plain.crowding(f[rank == front]))


@pytest.mark.parametrize("size", [1, 400, 401, 1500])
def test_both_sorts_are_stable(size):
    f = np.random.default_rng(size).integers(30, size=(2, size)) * 1.0
    assert orders(f).tolist() == [np.lexsort(f[::-1]).tolist(), f[1].argsort(stable=True).tolist()]
    assert (ranks_and_crowding(f.T, np.zeros(size))[0] == moocore.pareto_rank(f.T)).all()
