"""Calling scikit-learn on small arrays that the loop has already checked."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from .errors import SettingError
from .warned import ignored

TRIAL_SIZE = 64

_OF_SIZE = re.compile(
    "shape|sample|feature|dimension|length|size|upper bound|n_components", re.IGNORECASE
)


@contextmanager
def small_fits() -> Iterator[None]:
    """One thread, which is faster at this size and repeatable, and no second round of checks."""
    from sklearn import config_context
    from sklearn.exceptions import ConvergenceWarning

    with (
        one_thread(),
        config_context(assume_finite=True, skip_parameter_validation=True),
        ignored(ConvergenceWarning),  # a population may have duplicates
    ):
        yield


def check_values(estimator: Any, fit: Callable[[Any], Any]) -> None:
    """scikit-learn checks an estimator's settings only as it fits, so fit before any evaluation.

    An error that names none of them, or speaks of sizes, may be due to the trial, and is let pass.
    """
    if not hasattr(estimator, "get_params"):
        return
    try:
        with one_thread(), ignored(Warning):
            fit(np.random.default_rng(0).random((TRIAL_SIZE, 2)))
    except (TypeError, ValueError) as error:
        words = set(re.findall(r"\w+", str(error)))
        is_of_a_value = "parameter of" in str(error)
        if is_of_a_value or (
            words & estimator.get_params().keys() and not _OF_SIZE.search(str(error))
        ):
            raise SettingError("settings", str(error)) from None


def one_thread() -> Any:
    """A context in which BLAS and OpenMP do not share out their work."""
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(_modules: int) -> Any:
    """Found again after any import, which may have loaded another pool."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
