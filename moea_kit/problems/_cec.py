"""What the two suites of CEC 2009 share (Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari, CES-487).

Beyond the first m - 1, variable j (from 1) has a best value that depends on those. Its error y_j
adds to objective j mod m, counting so that the last objective has the remainder 0.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.errors import SettingError
from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns, spread_over


@dataclass
class CEC(Benchmark):
    n_variables: Variables = 30

    n_objectives: ClassVar[int] = 2
    _rest: ClassVar[tuple[int, int]] = (-1, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        n, m, (low, high) = self.n_variables, self.n_objectives, self._rest
        if n < 2 * m - 1 + self.constrained:
            raise SettingError("n_variables", f"must be at least {2 * m - 1 + self.constrained}")
        rest = n - m + 1
        self._set_box([0] * (m - 1) + [low] * rest, [1] * (m - 1) + [high] * rest, [1.1] * m)
        self._j = np.arange(m, n + 1)
        self._odd, self._phase = self._j % 2 == 1, self._j * np.pi / n
        self._counts = self._sums(np.ones((1, rest)))

    def _objectives(self, x: Floats) -> Floats:
        return self._shape(x) + self._distance(self._errors(x))

    def _errors(self, x: Floats) -> Floats:
        return x[:, self.n_objectives - 1 :] - self._best(x)

    def _optimal(self, position: Floats) -> Floats | None:
        return None if self.constrained else self._padded(position, self._best(position))

    def _front(self, points: int) -> Floats:
        f1 = np.linspace(0, 1, 40_001)
        return spread_over(self._shape(columns(f1)), points)

    def _best(self, x: Floats) -> Floats:
        return self._wave(6 * np.pi * x[:, :1])

    def _distance(self, y: Floats) -> Floats:
        return self._means(y * y)

    @abstractmethod
    def _shape(self, x: Floats) -> Floats:
        """The objectives when every error is 0."""

    def _wave(self, angle: Floats, cosine_if_odd: bool = False) -> Floats:
        """sin(angle + j pi / n), by the sum formula: two sines a point instead of n."""
        phase = self._phase + np.pi / 2 * (self._odd & cosine_if_odd)
        return np.asarray(np.sin(angle) * np.cos(phase) + np.cos(angle) * np.sin(phase))

    def _power(self, x: Floats) -> Floats:
        return np.asarray(x[:, :1] ** (0.5 + 1.5 * (self._j - 2) / (self.n_variables - 2)))

    def _sums(self, terms: Floats) -> Floats:
        m = self.n_objectives
        return columns(*(terms[:, k % m :: m].sum(axis=1) for k in range(1, m + 1)))

    def _means(self, terms: Floats) -> Floats:
        return np.asarray(2 * self._sums(terms) / self._counts)

    def _griewank(self, y: Floats) -> Floats:
        waves = np.cos(20 * np.pi * y / np.sqrt(self._j))
        products = columns(waves[:, 1::2].prod(axis=1), waves[:, ::2].prod(axis=1))
        return np.asarray(4 * self._means(y * y) + 4 * (1 - products) / self._counts)


def rastrigin(y: Floats, scale: int = 2) -> Floats:
    return np.asarray(scale * y * y - np.cos(2 * scale * np.pi * y) + 1)
