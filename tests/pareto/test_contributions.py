import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea_kit._pareto.contributions import contribution

import plain


def ours(f, reference):
    points, work = np.array(f.T, order="C"), np.empty((len(f), 4))
    return [contribution(points, p, reference, work) for p in range(len(f))]


@given(st.integers(0, 999), st.integers(2, 120), st.integers(2, 3))
def test_agrees_with_moocore(seed, size, m):
    f = np.random.default_rng(seed).random((size, m))
    f /= np.linalg.norm(f, axis=1, keepdims=True)
    expected = moocore.hv_contributions(f, ref=[1.5] * m)
    assert ours(f, np.full(m, 1.5)) == pytest.approx(expected, rel=1e-7, abs=1e-15)


@given(st.integers(0, 999), st.integers(2, 15), st.integers(2, 3))
def test_ties_and_duplicates(seed, size, m):
    f = np.random.default_rng(seed).multinomial(6, np.ones(m) / m, size) * 1.0
    assert ours(f, np.full(m, 7.0)) == plain.contributions(f, [7.0] * m).tolist()
