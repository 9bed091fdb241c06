import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import moea_kit as mk
from moea_kit._core.replicates import averaged


def test_means_and_variances_are_numpys_for_each_point():
    rng = np.random.default_rng(0)
    x, f, g = rng.integers(4, size=(30, 2)), rng.random((30, 2)), rng.normal(size=(30, 3))
    means = averaged(mk.Population(x, f, g=g, data={"row": np.arange(30)}))
    assert len(means) == len(np.unique(x, axis=0))
    for k, point in enumerate(means.x):
        rows = np.flatnonzero((x == point).all(axis=1))
        values = np.hstack([f, g])[rows]
        assert_allclose(np.hstack([means.f[k], means.g[k]]), values.mean(axis=0))
        assert_allclose(means.violation[k], g[rows].mean(axis=0).clip(0).sum())
        variance = values.var(axis=0, ddof=1) if len(rows) > 1 else np.nan
        assert_allclose(means.data["variance"][k], variance)
        assert (means.data["readings"][k], means.data["row"][k]) == (len(rows), rows[-1])


def test_equal_readings_keep_their_value_and_are_left_alone_if_all_are_so():
    equal = mk.Population([[0], [0], [0]], [[0.1, 0.7]] * 3)
    assert averaged(equal) is equal
    means = averaged(equal.join(mk.Population([[1], [1]], [[1, 1], [3, 1]], [0, 1])))
    assert_array_equal(means.f, [[0.1, 0.7], [2, 1]])
    assert_array_equal(means.violation, [0, 0.5])
