"""What the two suites of CEC 2009 share (Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari, CES-487).

Each variable j = m..n has a best value, which depends on the first m - 1. Its error is
y_j = x_j - best_j. Objective i is a shape plus a distance, made of the errors of the group
J_i = {j : j - i is a multiple of m}.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.errors import SettingError
from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns
from ._fronts import even_subset

X1_GRID = np.linspace(0, 1, 40_001)  # it holds the isolated optima, at multiples of 1 / 20


@dataclass
class CEC(Benchmark):
    n_variables: Variables = 30

    n_objectives: ClassVar[int] = 2
    _distance_bounds: ClassVar[tuple[int, int]] = (-1, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        n, m = self.n_variables, self.n_objectives
        fewest = 2 * m - 1  # so that no group is empty
        if self.constrained:
            fewest = 4  # CF6 and CF7 constrain x_4
        if n < fewest:
            raise SettingError("n_variables", f"must be at least {fewest}")
        low, high = self._distance_bounds
        n_distance = n - m + 1
        self._set_bounds([0] * (m - 1) + [low] * n_distance, [1] * (m - 1) + [high] * n_distance)
        self._set_reference_point([1.1] * m)
        self._j = np.arange(m, n + 1)
        self._odd = self._j % 2 == 1
        self._phase = self._j * np.pi / n
        self._counts = self._group_sums(np.ones((1, n_distance)))  # |J_i|

    def _objectives(self, x: Floats) -> Floats:
        return self._shape(x) + self._distance(self._errors(x))

    def _errors(self, x: Floats) -> Floats:
        return x[:, self.n_objectives - 1 :] - self._best(x)

    def _optimal_rows(self, position: Floats) -> Floats | None:
        if self.constrained:
            return None
        return self._joined(position, self._best(position))

    def _front(self, points: int) -> Floats:
        return even_subset(self._shape(columns(X1_GRID)), points)

    @abstractmethod
    def _shape(self, x: Floats) -> Floats:
        """The objectives when every error is 0."""

    def _best(self, x: Floats) -> Floats:
        """The best values of x_m..x_n. By default, sin(6 pi x_1 + j pi / n)."""
        return self._sine(6 * np.pi * x[:, :1])

    def _distance(self, y: Floats) -> Floats:
        """What the errors add to each objective. By default, 2 / |J_i| sum y_j^2."""
        return self._twice_group_means(y * y)

    def _sine(self, angle: Floats) -> Floats:
        """sin(angle + j pi / n)."""
        return _sine_of_sum(angle, self._phase)

    def _cosine_or_sine(self, angle: Floats) -> Floats:
        """cos(angle + j pi / n) for odd j, and the sine for even j."""
        return _sine_of_sum(angle, np.where(self._odd, self._phase + np.pi / 2, self._phase))

    def _powers_of_x1(self, x: Floats) -> Floats:
        return np.asarray(x[:, :1] ** (0.5 + 1.5 * (self._j - 2) / (self.n_variables - 2)))

    def _group_sums(self, terms: Floats) -> Floats:
        """A column for each J_i. Column 0 of `terms` is j = m, which belongs to J_m."""
        m = self.n_objectives
        return columns(*(terms[:, i % m :: m].sum(axis=1) for i in range(1, m + 1)))

    def _twice_group_means(self, terms: Floats) -> Floats:
        return np.asarray(2 * self._group_sums(terms) / self._counts)

    def _griewank(self, y: Floats) -> Floats:
        """2 / |J_i| (4 sum y_j^2 - 2 prod cos(20 pi y_j / sqrt(j)) + 2), for two objectives."""
        waves = np.cos(20 * np.pi * y / np.sqrt(self._j))
        products = columns(waves[:, 1::2].prod(axis=1), waves[:, ::2].prod(axis=1))
        return np.asarray(4 * self._twice_group_means(y * y) + 4 * (1 - products) / self._counts)


def rastrigin(y: Floats, scale: int = 2) -> Floats:
    return np.asarray(scale * y * y - np.cos(2 * scale * np.pi * y) + 1)


def _sine_of_sum(angle: Floats, phase: Floats) -> Floats:
    """By the sum formula, a column of angles costs two sines a point instead of n."""
    return np.asarray(np.sin(angle) * np.cos(phase) + np.cos(angle) * np.sin(phase))
