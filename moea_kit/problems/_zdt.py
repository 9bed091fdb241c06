"""The real-valued ZDT problems (Zitzler, Deb and Thiele, 2000).

f_1 depends on the first variable, g on the rest, and f_2 = g h(f_1, g). The front has g = 1.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns
from ._fronts import FINE_STEPS, even_front


@dataclass
class _ZDT(Benchmark):
    n_variables: Variables = 30

    n_objectives: ClassVar[int] = 2
    _distance_bounds: ClassVar[tuple[int, int]] = (0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        low, high = self._distance_bounds
        n_distance = self.n_variables - 1
        self._set_bounds([0] + [low] * n_distance, [1] + [high] * n_distance)
        self._set_reference_point([1.1, 1.1])

    def _objectives(self, x: Floats) -> Floats:
        f1, g = self._f1(x[:, 0]), self._g(x[:, 1:])
        return columns(f1, g * self._h(f1, f1 / g))

    def _front(self, points: int) -> Floats:
        lowest_f1 = self._f1(np.linspace(0, 1, FINE_STEPS)).min()

        def curve(t: Floats) -> Floats:
            f1 = lowest_f1 + (1 - lowest_f1) * t[:, 0] ** 2  # finer where sqrt(f1) is steep
            return columns(f1, self._h(f1, f1))

        return even_front(curve, 1, points)

    def _optimal_rows(self, position: Floats) -> Floats:
        return self._joined(position, 0.0)

    def _f1(self, x1: Floats) -> Floats:
        return x1

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + 9 / rest.shape[1] * rest.sum(axis=1))

    @abstractmethod
    def _h(self, f1: Floats, ratio: Floats) -> Floats:
        """f_2 / g, where `ratio` is f_1 / g."""


class ZDT1(_ZDT):
    """A convex front."""

    def _h(self, f1: Floats, ratio: Floats) -> Floats:
        return 1 - np.sqrt(ratio)


class ZDT2(_ZDT):
    """A concave front."""

    def _h(self, f1: Floats, ratio: Floats) -> Floats:
        return 1 - ratio * ratio


class ZDT3(_ZDT):
    """A front in five pieces."""

    def _h(self, f1: Floats, ratio: Floats) -> Floats:
        return np.asarray(1 - np.sqrt(ratio) - ratio * np.sin(10 * np.pi * f1))


@dataclass
class ZDT4(ZDT1):
    """ZDT1's front behind many local ones."""

    n_variables: Variables = 10

    _distance_bounds = (-5, 5)

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + (10 + rest * rest - 10 * np.cos(4 * np.pi * rest)).sum(axis=1))


@dataclass
class ZDT6(ZDT2):
    """A concave front that is reached unevenly."""

    n_variables: Variables = 10

    def _f1(self, x1: Floats) -> Floats:
        return np.asarray(1 - np.exp(-4 * x1) * np.sin(6 * np.pi * x1) ** 6)

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + 9 * rest.mean(axis=1) ** 0.25)
