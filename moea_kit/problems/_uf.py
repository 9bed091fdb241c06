"""UF1-10, the unconstrained problems of CEC 2009."""

import numpy as np

from .._core.values import Floats
from ._benchmark import columns
from ._cec import CEC, rastrigin
from ._fronts import even_front


class UF1(CEC):
    """A convex front, from a winding Pareto set."""

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - np.sqrt(x[:, 0]))

    def _front(self, points: int) -> Floats:
        return even_front(lambda t: self._shape(t * t), 1, points)


class UF2(UF1):
    """UF1's front, from a rippled spiral."""

    def _best(self, x: Floats) -> Floats:
        x1 = x[:, :1]
        radius = 0.3 * x1 * (x1 * np.cos(24 * np.pi * x1 + 4 * self._phase) + 2)
        return np.asarray(radius * self._cosine_or_sine(6 * np.pi * x1))


class UF3(UF1):
    """UF1's front, behind local ones."""

    _distance_bounds = (0, 1)

    def _best(self, x: Floats) -> Floats:
        return self._powers_of_x1(x)

    def _distance(self, y: Floats) -> Floats:
        return self._griewank(y)


class UF4(CEC):
    """A concave front, in a narrow and deceptive valley."""

    _distance_bounds = (-2, 2)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0] ** 2)

    def _distance(self, y: Floats) -> Floats:
        return self._twice_group_means(np.abs(y) / (1 + np.exp(2 * np.abs(y))))


class UF5(CEC):
    """A front of 21 points, behind many local ones."""

    def _shape(self, x: Floats) -> Floats:
        bump = 0.15 * np.abs(np.sin(20 * np.pi * x[:, 0]))
        return columns(x[:, 0] + bump, 1 - x[:, 0] + bump)

    def _distance(self, y: Floats) -> Floats:
        return self._twice_group_means(rastrigin(y))


class UF6(CEC):
    """A front of one point and two pieces, behind local ones."""

    def _shape(self, x: Floats) -> Floats:
        bump = np.maximum(0.7 * np.sin(4 * np.pi * x[:, 0]), 0)
        return columns(x[:, 0] + bump, 1 - x[:, 0] + bump)

    def _distance(self, y: Floats) -> Floats:
        return self._griewank(y)


class UF7(CEC):
    """A straight front that is reached unevenly."""

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0] ** 0.2, 1 - x[:, 0] ** 0.2)

    def _front(self, points: int) -> Floats:
        return even_front(lambda t: self._shape(t**5), 1, points)


class UF8(CEC):
    """A spherical front in three objectives."""

    n_objectives = 3
    _distance_bounds = (-2, 2)

    def _best(self, x: Floats) -> Floats:
        return 2 * x[:, 1:2] * self._sine(2 * np.pi * x[:, :1])

    def _shape(self, x: Floats) -> Floats:
        latitude, longitude = np.pi / 2 * x[:, :2].T
        radius = np.cos(latitude)
        return columns(radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude))

    def _front(self, points: int) -> Floats:
        return even_front(self._shape, 2, points)


class UF9(UF8):
    """A flat front in two pieces, in three objectives."""

    def _shape(self, x: Floats) -> Floats:
        x1, x2 = x[:, :2].T
        bump = np.maximum(1.1 * (1 - 4 * (2 * x1 - 1) ** 2), 0) / 2
        return columns((bump + x1) * x2, (bump + 1 - x1) * x2, 1 - x2)

    def _front(self, points: int) -> Floats:
        def pieces(t: Floats) -> Floats:
            half = t[:, 0] / 2
            x1 = np.where(half > 0.25, half + 0.5, half)  # [0, 1/4] and [3/4, 1]
            return self._shape(columns(x1, t[:, 1]))

        return even_front(pieces, 2, points)


class UF10(UF8):
    """UF8's front, behind many local ones."""

    def _distance(self, y: Floats) -> Floats:
        return self._twice_group_means(rastrigin(y, scale=4))
