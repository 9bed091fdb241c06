"""The objective transform of our T-MOEA/D reconstruction."""

from itertools import accumulate

import numpy as np

from .._core.values import Floats

# When the exponents are fitted, as parts of the horizon. The first tenth is untransformed; then a
# fit opens each of the OCEA paper's 13 segments, of which the last runs to the end.
_SEGMENTS = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.1, 0.1)
REFITS = tuple(accumulate(_SEGMENTS, initial=0.1))

_LARGEST_POWER = 10


def fit_powers(front: Floats) -> Floats:
    """The p in [1/10, 10] that minimises the sum over rows f, in [0, 1], of (sum(f^p) - 1)^2."""
    from scipy.optimize import least_squares

    def residuals(log_powers: Floats) -> Floats:
        return np.asarray((front ** np.exp(log_powers)).sum(axis=1) - 1)

    limit = np.log(_LARGEST_POWER)
    fit = least_squares(residuals, np.zeros(front.shape[1]), bounds=(-limit, limit))
    return np.asarray(np.exp(fit.x))
