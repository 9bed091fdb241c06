"""One regression for each objective and constraint, by scikit-learn."""

from collections.abc import Callable
from importlib import import_module
from inspect import signature
from typing import Any

import numpy as np

from .._core.errors import SettingError, unknown
from .._core.settings import settings_of
from .._core.values import Floats

GAUSSIAN_PROCESS = "gaussian-process"
RETUNE = 1.3  # a process's length scales are fitted again when its points have grown by this much


def regressor_class(name: str, settings: dict[str, Any]) -> Any:
    """None stands for our own choice of Gaussian process."""
    if name == GAUSSIAN_PROCESS:
        if settings:
            raise SettingError("settings", "for settings, name a model: 'GaussianProcessRegressor'")
        return None
    module, _, attribute = name.rpartition(":")
    if module:
        try:
            kind = getattr(import_module(module), attribute)
        except (ImportError, AttributeError) as error:
            raise SettingError("model", f"cannot import {name}: {error}") from None
    else:
        from sklearn.utils import all_estimators

        classes = dict(all_estimators("regressor"))
        if name not in classes:
            raise SettingError("model", unknown("regressor", name, [GAUSSIAN_PROCESS, *classes]))
        kind = classes[name]
    try:
        kind(**settings)
    except TypeError as error:
        wrong = next((key for key in settings if key not in settings_of(kind)), None)
        reason = str(error) if wrong is None else unknown("argument", wrong, settings_of(kind))
        raise SettingError("settings", reason) from None
    return kind


class Model:
    """Of one output, on variables in [0, 1]. Its values are standardised for the regressor."""

    def __init__(self, kind: Any, settings: dict[str, Any]) -> None:
        self._kind, self._settings = kind, settings
        self._kernel: Any = None
        self._tuned_at, self._mean, self._scale = 0, 0.0, 0.0
        self._regressor: Any = None

    def fit(self, x: Floats, y: Floats, seen: int, rng: np.random.Generator) -> None:
        """`seen` counts all the points so far, of which these are some."""
        x, y = x[np.isfinite(y)], y[np.isfinite(y)]
        if len(y):  # a huge penalty would flatten all the rest
            low, high = np.percentile(y, [10, 75])
            y = np.minimum(y, high + 20 * (high - low)) if high > low else y
        self._mean, self._scale = (y.mean(), y.std()) if len(y) else (0.0, 0.0)
        self._regressor, self._x, self._floor = None, x, _floor(y)
        if self._scale > 0:
            regressor = self._other(rng) if self._kind else self._process(x.shape[1], seen)
            regressor.fit(x, (y - self._mean) / self._scale)
            self._regressor, self._kernel = regressor, getattr(regressor, "kernel_", None)

    def predict(self, x: Floats, optimism: float) -> Floats:
        """The mean, less `optimism` standard deviations."""
        if (regressor := self._regressor) is None:
            return np.full(len(x), self._mean)
        if not optimism:
            mean, deviation = regressor.predict(x), 0.0
        elif "return_std" in signature(regressor.predict).parameters:
            mean, deviation = regressor.predict(x, return_std=True)
        else:  # doubt grows with the distance from what is known
            from scipy.spatial.distance import cdist

            mean, deviation = regressor.predict(x), cdist(x, self._x).min(1) / np.sqrt(x.shape[1])
        predicted = self._mean + self._scale * (np.ravel(mean) - optimism * deviation)
        return np.asarray(np.maximum(predicted, self._floor))

    def _other(self, rng: np.random.Generator) -> Any:
        seeded = "random_state" in settings_of(self._kind)
        return self._kind(
            **({"random_state": int(rng.integers(2**31))} if seeded else {}) | self._settings
        )

    def _process(self, n: int, seen: int) -> Any:
        from sklearn.gaussian_process import GaussianProcessRegressor, kernels

        kernel = kernels.ConstantKernel(1.0, (1e-2, 1e3)) * kernels.Matern(
            np.full(n if n <= 40 else 1, 0.5 * np.sqrt(n)), (0.03, 100), nu=2.5
        ) + kernels.WhiteKernel(1e-4, (1e-8, 0.5))
        optimiser = None
        if self._kernel is None or seen >= RETUNE * self._tuned_at:
            self._tuned_at, optimiser = seen, _most_likely(kernel.theta)
        return GaussianProcessRegressor(self._kernel or kernel, alpha=1e-9, optimizer=optimiser)


def _floor(y: Floats) -> float:
    """An output whose values seldom repeat, except for its least, is taken to go no lower.

    An error or a mass stops at 0, and a smooth model would keep promising less than that.
    """
    if not len(y):
        return -np.inf
    others = y[y - y.min() > 1e-9 * y.std()]
    reached = len(y) - len(others) >= 3 and len(np.unique(others)) > 0.8 * len(others)
    return float(y.min()) if reached else -np.inf


def _most_likely(usual: Floats) -> Callable[..., tuple[Floats, float]]:
    """A few steps towards the likeliest parameters, under a weak prior around the usual ones."""

    def optimiser(objective: Any, theta: Floats, bounds: Floats) -> tuple[Floats, float]:
        from scipy.optimize import minimize

        def penalised(theta: Floats) -> tuple[float, Floats]:
            value, gradient = objective(theta)
            away = (theta - usual) * np.append(np.ones(len(theta) - 1), 0)  # the noise is free
            return value + away @ away / 8, gradient + away / 4

        found = minimize(penalised, theta, jac=True, bounds=bounds, options={"maxfun": 25})
        return found.x, found.fun

    return optimiser
