"""One regression for each objective and constraint, by scikit-learn."""

from importlib import import_module
from inspect import signature
from typing import Any

import numpy as np

from .._core.errors import SettingError, unknown
from .._core.scikit import check_values
from .._core.settings import settings_of
from .._core.values import Floats
from ._gaussian_process import gaussian_process

GAUSSIAN_PROCESS = "gaussian-process"
RETUNE = 1.3  # hyperparameters are tuned again once the evaluations have grown by this factor


def regressor_class(name: str, settings: dict[str, Any]) -> Any:
    """The class that `name` gives, if it takes `settings`. None for the default model."""
    if name == GAUSSIAN_PROCESS:
        if settings:
            raise SettingError("settings", "for settings, name a model: 'GaussianProcessRegressor'")
        return None
    kind = _class_named(name)
    try:
        regressor = kind(**settings)
    except TypeError as error:
        for key in settings:
            if key not in settings_of(kind):
                reason = unknown("argument", key, settings_of(kind))
                raise SettingError("settings", reason) from None
        raise SettingError("settings", str(error)) from None
    if settings:
        check_values(regressor, lambda x: regressor.fit(x, x[:, 0]))
    return kind


def _class_named(name: str) -> Any:
    module, _, attribute = name.rpartition(":")
    if module:
        try:
            return getattr(import_module(module), attribute)
        except (ImportError, AttributeError) as error:
            raise SettingError("model", f"cannot import {name}: {error}") from None
    from sklearn.utils import all_estimators

    classes = dict(all_estimators("regressor"))
    if name not in classes:
        raise SettingError("model", unknown("regressor", name, [GAUSSIAN_PROCESS, *classes]))
    return classes[name]


class Model:
    """A model of one output, on variables in [0, 1]. The regressor sees standardised values."""

    def __init__(self, kind: Any, settings: dict[str, Any]) -> None:
        self._kind, self._settings = kind, settings
        self._regressor: Any = None  # None while the output is constant
        self._samples: Floats = np.empty((0, 0))
        self._mean, self._scale, self._floor = 0.0, 0.0, -np.inf
        self._kernel: Any = None  # the Gaussian process's, carried from one fit to the next
        self._tuned_at = 0  # the number of evaluations when that kernel was last tuned

    def fit(
        self,
        x: Floats,
        y: Floats,
        evaluations: int,
        rng: np.random.Generator,
        noise: Floats | float = 0,
    ) -> None:
        """Fit the samples whose `y` is finite. They are some of the `evaluations` so far.

        `noise` is the variance of each `y`, which only the default model allows for.
        """
        finite = np.isfinite(y)
        x, y, noise = x[finite], y[finite], np.broadcast_to(noise, y.shape)[finite]
        self._regressor, self._samples = None, x
        if not len(y):
            self._mean, self._scale = 0.0, 0.0
            return
        y = _without_outliers(y)
        self._mean, self._scale, self._floor = y.mean(), y.std(), _floor(y)
        if self._scale > 0:
            if self._kind is None:
                regressor = self._gaussian_process(x.shape[1], evaluations, noise / y.var())
            else:
                regressor = self._named_regressor(rng)
            regressor.fit(x, (y - self._mean) / self._scale)
            self._regressor, self._kernel = regressor, getattr(regressor, "kernel_", None)

    def predict(self, x: Floats, optimism: float) -> Floats:
        """The lower confidence bound, mean - `optimism` x sd, but never below the floor."""
        if self._regressor is None:
            return np.full(len(x), self._mean)
        if optimism:
            mean, sd = self._mean_and_sd(x)
            bound = np.ravel(mean) - optimism * sd
        else:
            bound = np.ravel(self._regressor.predict(x))
        return np.asarray(np.maximum(self._mean + self._scale * bound, self._floor))

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats]:
        """If the regressor gives no sd, it is the distance to the nearest sample, over sqrt(n)."""
        from scipy.spatial.distance import cdist

        if "return_std" in signature(self._regressor.predict).parameters:
            mean, sd = self._regressor.predict(x, return_std=True)
            return mean, sd
        distance = cdist(x, self._samples).min(axis=1)
        return self._regressor.predict(x), distance / np.sqrt(x.shape[1])

    def _named_regressor(self, rng: np.random.Generator) -> Any:
        settings = self._settings
        if "random_state" in settings_of(self._kind):
            settings = {"random_state": int(rng.integers(2**31))} | settings
        return self._kind(**settings)

    def _gaussian_process(self, n_variables: int, evaluations: int, noise: Floats) -> Any:
        tune = self._kernel is None or evaluations >= RETUNE * self._tuned_at
        if tune:
            self._tuned_at = evaluations
        return gaussian_process(n_variables, self._kernel, tune, noise)


def _without_outliers(y: Floats) -> Floats:
    """`y`, capped at P75 + 20 (P75 - P10), since a huge penalty would flatten all the rest."""
    low, high = np.percentile(y, [10, 75])
    if high > low:
        return np.asarray(np.minimum(y, high + 20 * (high - low)))
    return y


def _floor(y: Floats) -> float:
    """min(y), if that occurs at least 3 times and over 80% of the other values are distinct.

    An error or a mass stops at 0, and a smooth model would keep predicting less than that.
    Otherwise there is no floor: an output that moves in steps repeats every value.
    """
    others = y[y - y.min() > 1e-9 * y.std()]
    if len(y) - len(others) >= 3 and len(np.unique(others)) > 0.8 * len(others):
        return float(y.min())
    return -np.inf
