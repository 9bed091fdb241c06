"""The GLT suite (Gu, Liu and Tan, 2012), with the OCEA paper's reference points.

Each objective is a shape times g = 1 + sum over j = m..n of (x_j - sin(2 pi x_1 + (j-1) pi / n))^2.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.errors import SettingError
from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns
from ._fronts import Gaps, even_front


@dataclass
class _GLT(Benchmark):
    n_variables: Variables = 10

    _reference: ClassVar[tuple[float, ...]]

    def __post_init__(self) -> None:
        super().__post_init__()
        n, m = self.n_variables, len(self._reference)
        if n < m:
            raise SettingError("n_variables", f"{m} objectives need at least {m} variables")
        self.n_objectives = m
        self._set_bounds([0] * (m - 1) + [-1] * (n - m + 1), [1] * n)
        self._set_reference_point(self._reference)
        phase = np.arange(m - 1, n) * np.pi / n
        self._cos, self._sin = np.cos(phase), np.sin(phase)

    def _objectives(self, x: Floats) -> Floats:
        angle, rest = 2 * np.pi * x[:, :1], x[:, self.n_objectives - 1 :]
        # sin(angle + phase), by the sum formula: two sines a point instead of n.
        error = rest - np.sin(angle) * self._cos - np.cos(angle) * self._sin
        g = 1 + (error * error).sum(axis=1)
        return np.asarray(g[:, None] * self._shape(x, g))

    def _front(self, points: int) -> Floats:
        gaps = Gaps(lambda x1: self._shape(columns(x1, x1), 1.0)[:, -1])
        return even_front(lambda x: self._shape(x, 1.0), self.n_objectives - 1, points, gaps)

    def _optimal_rows(self, position: Floats) -> Floats:
        angle = 2 * np.pi * position[:, :1]
        return self._joined(position, np.sin(angle) * self._cos + np.cos(angle) * self._sin)

    @abstractmethod
    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        """The objectives before they are multiplied by g."""


def _one_minus_cos(x: Floats) -> Floats:
    return 1 - np.cos(np.pi / 2 * x)


def _one_minus_sin(x: Floats) -> Floats:
    return 1 - np.sin(np.pi / 2 * x)


class GLT1(_GLT):
    """A straight front in two pieces."""

    _reference = (2, 2)

    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        x1 = x[:, 0]
        return columns(x1, 2 - x1 - np.sign(np.cos(2 * np.pi * x1)))


class GLT2(_GLT):
    """A convex front, with one objective ten times the other."""

    _reference = (2, 11)

    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        return columns(_one_minus_cos(x[:, 0]), 10 * _one_minus_sin(x[:, 0]))


class GLT3(_GLT):
    """A front with a sharp knee."""

    _reference = (2, 2)

    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        x1 = x[:, 0]
        return columns(x1, np.where(g * x1 <= 0.05, 1 - 19 * x1, (1 - x1) / 19))


class GLT4(_GLT):
    """A front in three pieces."""

    _reference = (2, 3)

    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        root = np.sqrt(x[:, 0])
        return columns(x[:, 0], 2 - 2 * root * np.cos(2 * np.pi * root) ** 2)


class GLT5(_GLT):
    """A convex front in three objectives."""

    _reference = (2, 2, 2)

    def _shape(self, x: Floats, g: Floats | float) -> Floats:
        x1, x2 = x[:, 0], x[:, 1]
        radius = _one_minus_cos(x1)
        return columns(radius * _one_minus_cos(x2), radius * _one_minus_sin(x2), self._f3(x1))

    def _f3(self, x1: Floats) -> Floats:
        return _one_minus_sin(x1)


class GLT6(GLT5):
    """GLT5's front, in three pieces."""

    def _f3(self, x1: Floats) -> Floats:
        return np.asarray(1 + _one_minus_sin(x1) - np.sign(np.cos(4 * np.pi * x1)))
