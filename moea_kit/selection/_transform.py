"""The objective transform of our T-MOEA/D reconstruction."""

from itertools import accumulate

import numpy as np

from .._core.values import Floats

# A tenth of the run is untransformed; then a refit opens each of the OCEA paper's 13 segments.
REFITS = tuple(accumulate([0.1, *(i / 100 for i in range(1, 11)), 0.1, 0.1]))


def fit_powers(front: Floats) -> Floats:
    """The exponents that bring the sum of each row of `front`, in [0, 1], nearest to 1."""
    from scipy.optimize import least_squares

    def misfit(log_powers: Floats) -> Floats:
        return np.asarray((front ** np.exp(log_powers)).sum(axis=1) - 1)

    limit = np.log(10)
    fit = least_squares(misfit, np.zeros(front.shape[1]), bounds=(-limit, limit))
    return np.asarray(np.exp(fit.x))
