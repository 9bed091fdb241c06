import warnings

import sklearn
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_info, threadpool_limits

from moea_kit._core.scikit import small_fits


def test_small_fits_use_one_thread_skip_checks_and_are_quiet():
    with threadpool_limits(2), warnings.catch_warnings(record=True, action="always") as caught:
        with small_fits():
            assert {pool["num_threads"] for pool in threadpool_info()} == {1}
            assert sklearn.get_config()["assume_finite"]
            warnings.warn("hidden", ConvergenceWarning, stacklevel=1)
        warnings.warn("shown", ConvergenceWarning, stacklevel=1)
    assert [str(warning.message) for warning in caught] == ["shown"]
    assert not sklearn.get_config()["assume_finite"]
