import numpy as np
import pytest

from moea_kit import pareto

import plain


def test_by_hand():
    line = [[t, 9 - t] for t in (0, 1, 2, 5, 9)]
    assert pareto.thin(line, 3).tolist() == [0, 3, 4]


@pytest.mark.parametrize("m", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["scattered", "tied", "with a constant"])
def test_every_count_agrees_with_measuring_afresh(m, kind):
    rng = np.random.default_rng(m)
    f = rng.random((20, m)) * rng.uniform(0.1, 10, m) - 3
    if kind == "tied":
        f = np.vstack([np.zeros(m), np.full(m, 8), rng.integers(9, size=(18, m))])
    if kind == "with a constant":
        f[:, 0] = 2
    for count in range(23):
        assert pareto.thin(f, count).tolist() == plain.thinned(f, count)
