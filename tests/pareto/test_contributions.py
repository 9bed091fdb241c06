import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea_kit.pareto._contributions import contribution
from moea_kit.selection._volumes import CORNERS, measure

import plain


def ours(f, reference):
    """As selection measures them. In three objectives, the archive's choice must get the same."""
    size, m = f.shape
    points, work = np.array(f.T, order="C"), np.empty((size, 4))
    volume, reach, box = np.zeros(size), np.zeros(size, np.int64), np.zeros((m, size))
    shape = np.empty((size, CORNERS, 3)) if m == 3 else None
    for p in range(size):
        measure((points, reference, volume, reach, box, work), shape, p)
        assert m == 2 or contribution(points, p, reference, work) == volume[p]
    return volume.tolist()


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
