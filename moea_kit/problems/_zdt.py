"""The real-valued ZDT problems (Zitzler, Deb and Thiele, 2000)."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns, even_front


@dataclass
class _ZDT(Benchmark):
    n_variables: Variables = 30

    n_objectives: ClassVar[int] = 2
    _rest_bounds: ClassVar[tuple[int, int]] = (0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        (low, high), rest = self._rest_bounds, self.n_variables - 1
        self._set_box([0] + [low] * rest, [1] + [high] * rest, (1.1, 1.1))

    def _objectives(self, x: Floats) -> Floats:
        f1, g = self._f1(x[:, 0]), self._g(x[:, 1:])
        return columns(f1, g * self._h(f1, f1 / g))

    def _front(self, points: int) -> Floats:
        least = self._f1(np.linspace(0, 1, 200_001)).min()

        def curve(t: Floats) -> Floats:
            f1 = least + (1 - least) * t[:, 0] ** 2
            return columns(f1, self._h(f1, f1))

        return even_front(curve, 1, points)

    def _optimal(self, position: Floats) -> Floats:
        return self._padded(position, 0.0)

    def _f1(self, x1: Floats) -> Floats:
        return x1

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + 9 / rest.shape[1] * rest.sum(axis=1))

    @abstractmethod
    def _h(self, f1: Floats, ratio: Floats) -> Floats: ...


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

    _rest_bounds = (-5, 5)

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
