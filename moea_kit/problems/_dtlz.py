"""The DTLZ suite (Deb, Thiele, Laumanns and Zitzler, 2005)."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from typing_extensions import Doc

from .._core.errors import SettingError
from .._core.values import Floats
from ..pareto._weights import simplex_weights
from ._benchmark import Benchmark, Objectives, Variables, nested_products
from ._fronts import Gaps, even_front

_VariablesOrUsual = Annotated[Variables | Literal["usual"], Doc("n; usually m - 1 + 5, 10 or 20")]


@dataclass
class _DTLZ(Benchmark):
    """The first m - 1 variables give a position on the front, and the other k a distance g."""

    n_objectives: Objectives = 3
    n_variables: _VariablesOrUsual = "usual"

    _default_k: ClassVar[int] = 10
    _best_distance_value: ClassVar[float] = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.n_objectives
        if self.n_variables == "usual":
            self.n_variables = m - 1 + self._default_k
        n = self.n_variables
        if n < m:
            raise SettingError("n_variables", f"{m} objectives need at least {m} variables")
        self._set_bounds(np.zeros(n), np.ones(n))
        self._set_reference_point([1.1] * m)

    def _objectives(self, x: Floats) -> Floats:
        split = self.n_objectives - 1
        return self._shape(x[:, :split], self._g(x[:, split:])[:, None])

    def _optimal_rows(self, position: Floats) -> Floats | None:
        return self._joined(position, self._best_distance_value)

    @abstractmethod
    def _g(self, rest: Floats) -> Floats: ...

    @abstractmethod
    def _shape(self, position: Floats, g: Floats | float) -> Floats: ...


class DTLZ1(_DTLZ):
    """A flat front behind many local ones."""

    _default_k = 5

    def _g(self, rest: Floats) -> Floats:
        return _rastrigin(rest)

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        return (1 + g) / 2 * nested_products(position, 1 - position)

    def _front(self, points: int) -> Floats:
        return simplex_weights(points, self.n_objectives) / 2


class DTLZ2(_DTLZ):
    """A spherical front."""

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(((rest - 0.5) ** 2).sum(axis=1))

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        return (1 + g) * _sphere(position)

    def _front(self, points: int) -> Floats | None:
        return even_front(_sphere, self.n_objectives - 1, points)


class DTLZ3(DTLZ2):
    """A spherical front behind many local ones."""

    def _g(self, rest: Floats) -> Floats:
        return _rastrigin(rest)


class DTLZ4(DTLZ2):
    """A spherical front that is reached very unevenly."""

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        return (1 + g) * _sphere(position**100)


class DTLZ5(DTLZ2):
    """A front that is a curve, up to three objectives."""

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        theta = (1 + 2 * g * position) / (2 * (1 + g))  # in right angles
        theta[:, 0] = position[:, 0]
        return (1 + g) * _sphere(theta)

    def _optimal_rows(self, position: Floats) -> Floats | None:
        if self.n_objectives > 3:  # points with g > 0 are then optimal too
            return None
        return super()._optimal_rows(position)

    def _front(self, points: int) -> Floats | None:
        if self.n_objectives > 3:
            return None
        n_position = self.n_objectives - 1
        return even_front(lambda t: self._shape(t.repeat(n_position, axis=1), 0.0), 1, points)


class DTLZ6(DTLZ5):
    """DTLZ5's front, harder to reach."""

    _best_distance_value = 0.0

    def _g(self, rest: Floats) -> Floats:
        return np.asarray((rest**0.1).sum(axis=1))


class DTLZ7(_DTLZ):
    """A front in 2^(m-1) pieces."""

    _default_k = 20
    _best_distance_value = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.n_objectives
        self._set_reference_point([1.1] * (m - 1) + [2.2 * m])

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + 9 * rest.mean(axis=1))

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        """f_m = (1 + g) h, multiplied out."""
        last = (1 + g) * self.n_objectives + _ripple(position).sum(axis=1, keepdims=True)
        return np.concatenate([position, last], axis=1)

    def _front(self, points: int) -> Floats:
        n_position = self.n_objectives - 1
        gaps = Gaps(_ripple, n_position)
        return even_front(lambda x: self._shape(x, 1.0), n_position, points, gaps)


def _sphere(position: Floats) -> Floats:
    angle = np.pi / 2 * position
    return nested_products(np.cos(angle), np.sin(angle))


def _rastrigin(rest: Floats) -> Floats:
    shifted = rest - 0.5
    return np.asarray(100 * (1 + shifted**2 - np.cos(20 * np.pi * shifted)).sum(axis=1))


def _ripple(x: Floats) -> Floats:
    return np.asarray(-x * (1 + np.sin(3 * np.pi * x)))
