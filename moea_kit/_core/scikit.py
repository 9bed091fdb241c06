"""Calling scikit-learn on small arrays that the loop has already checked."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any


@contextmanager
def small_fits() -> Iterator[None]:
    """One thread, which is faster at this size and repeatable, and no second round of checks."""
    from sklearn import config_context
    from sklearn.exceptions import ConvergenceWarning

    with (
        one_thread(),
        config_context(assume_finite=True, skip_parameter_validation=True),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore", ConvergenceWarning)  # a population may have duplicates
        yield


def one_thread() -> Any:
    """A context in which BLAS and OpenMP do not share out their work."""
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(_modules: int) -> Any:
    """Found again after any import, which may have loaded another pool."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
