import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea_kit import pareto

import plain


@given(st.integers(0, 999), st.integers(2, 5), st.booleans())
def test_each_function_agrees_with_its_definition(seed, m, constrained):
    rng = np.random.default_rng(seed)
    f, violation = rng.integers(4, size=(9, m)), constrained * rng.integers(3, size=9)
    beats = [[plain.dominates(f, violation, a, b) for b in range(9)] for a in range(9)]
    assert pareto.dominance(f, violation).tolist() == beats
    rank = plain.ranks(f, violation)
    assert pareto.ranks(f, violation).tolist() == rank.tolist()
    assert f[pareto.front(f, violation)].tolist() == np.unique(f[rank == 0], axis=0).tolist()
    assert pareto.crowding(f) == pytest.approx(plain.crowding(f))
    corner = np.full(m, 4)
    assert pareto.contributions(f, corner) == pytest.approx(plain.contributions(f, corner))
    added = pareto.improvements(f[:1], f[1:], corner)
    assert added == pytest.approx(plain.contributions(f, corner)[:1])


def test_weights_and_thinning_by_hand():
    assert sorted(pareto.weights(3, 2).tolist()) == [[0, 1], [0.5, 0.5], [1, 0]]
    line = [[t, 9 - t] for t in (0, 1, 2, 5, 9)]
    assert pareto.thin(line, 3).tolist() == [0, 3, 4]
