"""Calling scikit-learn on small arrays that the loop has already checked."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


@contextmanager
def small_fits() -> Iterator[None]:
    """One thread, which is faster at this size and repeatable, and no second round of checks."""
    from sklearn import config_context
    from sklearn.exceptions import ConvergenceWarning

    with (
        _thread_pools().limit(limits=1),
        config_context(assume_finite=True, skip_parameter_validation=True),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore", ConvergenceWarning)  # a population may have duplicates
        yield


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
