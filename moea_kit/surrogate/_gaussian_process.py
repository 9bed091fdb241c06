"""The default model: a Gaussian process with a Matern 5/2 kernel, on variables in [0, 1]."""

from functools import partial
from typing import Any

import numpy as np

from .._core.values import Floats

MOST_LENGTH_SCALES = 40  # more variables than this share one length scale
PRIOR_VARIANCE = 4  # of the logarithm of the amplitude, and of each length scale
TUNING_EVALUATIONS = 25  # about how often one tuning computes the likelihood


def default_kernel(n_variables: int) -> Any:
    """amplitude x Matern(length scales) + noise, each with its starting value and its bounds."""
    from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

    count = n_variables if n_variables <= MOST_LENGTH_SCALES else 1
    amplitude = ConstantKernel(1.0, (1e-2, 1e3))
    correlation = Matern(np.full(count, 0.5 * np.sqrt(n_variables)), (0.03, 100), nu=2.5)
    noise = WhiteKernel(1e-4, (1e-8, 0.5))
    return amplitude * correlation + noise


def gaussian_process(n_variables: int, kernel: Any, tune: bool, noise: Floats | float = 0) -> Any:
    """A regressor with `kernel`, or the default if that is None. `tune` lets `fit` change it.

    `noise` is the variance that each sample is known to have, besides the kernel's own.
    """
    from sklearn.gaussian_process import GaussianProcessRegressor

    default = default_kernel(n_variables)
    return GaussianProcessRegressor(
        default if kernel is None else kernel,
        alpha=1e-9 + noise,
        optimizer=partial(maximum_a_posteriori, default.theta) if tune else None,
    )


def maximum_a_posteriori(
    prior_mean: Floats, negative_log_likelihood: Any, theta: Floats, bounds: Floats
) -> tuple[Floats, float]:
    """A few steps of L-BFGS-B from `theta`, the logarithms of the hyperparameters, to minimise

        -log likelihood(theta) + |theta - prior_mean|^2 / (2 PRIOR_VARIANCE).

    The last entry is the noise level, which has no prior.
    """
    from scipy.optimize import minimize

    def negative_log_posterior(theta: Floats) -> tuple[float, Floats]:
        value, gradient = negative_log_likelihood(theta)
        offset = theta - prior_mean
        offset[-1] = 0
        return value + offset @ offset / (2 * PRIOR_VARIANCE), gradient + offset / PRIOR_VARIANCE

    options = {"maxfun": TUNING_EVALUATIONS}
    found = minimize(negative_log_posterior, theta, jac=True, bounds=bounds, options=options)
    return found.x, found.fun
