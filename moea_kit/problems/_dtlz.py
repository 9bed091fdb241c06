"""The DTLZ suite (Deb, Thiele, Laumanns and Zitzler, 2005)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from typing_extensions import Doc

from .._core.errors import SettingError
from .._core.values import Floats
from ..pareto._weights import simplex_weights
from ._benchmark import Benchmark, Objectives, Variables, even_front, nested_products


@dataclass
class DTLZ2(Benchmark):
    """A spherical front."""

    n_objectives: Objectives = 3
    n_variables: Annotated[Variables | Literal["usual"], Doc("n; usually m - 1 + 5, 10 or 20")] = (
        "usual"
    )

    _usual_distance_variables: ClassVar[int] = 10
    _best_distance_value: ClassVar[float] = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        m, n = self.n_objectives, self.n_variables
        n = self.n_variables = m - 1 + self._usual_distance_variables if n == "usual" else n
        if n < m:
            raise SettingError("n_variables", f"{m} objectives need at least {m} variables")
        self._set_box(np.zeros(n), np.ones(n), [1.1] * m)

    def _objectives(self, x: Floats) -> Floats:
        split = self.n_objectives - 1
        return self._shape(x[:, :split], self._g(x[:, split:])[:, None])

    def _optimal(self, position: Floats) -> Floats | None:
        return self._padded(position, self._best_distance_value)

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(((rest - 0.5) ** 2).sum(axis=1))

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        angle = np.pi / 2 * position
        return (1 + g) * nested_products(np.cos(angle), np.sin(angle))

    def _front(self, points: int) -> Floats | None:
        return even_front(lambda x: DTLZ2._shape(self, x, 0.0), self.n_objectives - 1, points)


class DTLZ3(DTLZ2):
    """A spherical front behind many local ones."""

    def _g(self, rest: Floats) -> Floats:
        shifted = rest - 0.5
        return np.asarray(100 * (1 + shifted**2 - np.cos(20 * np.pi * shifted)).sum(axis=1))


class DTLZ1(DTLZ3):
    """A flat front behind many local ones."""

    _usual_distance_variables = 5

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        return (1 + g) / 2 * nested_products(position, 1 - position)

    def _front(self, points: int) -> Floats:
        return simplex_weights(points, self.n_objectives) / 2


class DTLZ4(DTLZ2):
    """A spherical front that is reached very unevenly."""

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        return super()._shape(position**100, g)


class DTLZ5(DTLZ2):
    """A front that is a curve, up to three objectives."""

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        bent = (1 + 2 * g * position) / (2 * (1 + g))
        bent[:, 0] = position[:, 0]
        return super()._shape(bent, g)

    def _optimal(self, position: Floats) -> Floats | None:
        return super()._optimal(position) if self.n_objectives <= 3 else None

    def _front(self, points: int) -> Floats | None:
        if self.n_objectives > 3:  # points with g > 0 are then optimal too
            return None
        width = self.n_objectives - 1
        return even_front(lambda t: self._shape(t.repeat(width, axis=1), 0.0), 1, points)


class DTLZ6(DTLZ5):
    """DTLZ5's front, harder to reach."""

    _best_distance_value = 0.0

    def _g(self, rest: Floats) -> Floats:
        return np.asarray((rest**0.1).sum(axis=1))


class DTLZ7(DTLZ2):
    """A front in 2^(m-1) pieces."""

    _usual_distance_variables = 20
    _best_distance_value = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.n_objectives
        self._set_box(self.lower, self.upper, [1.1] * (m - 1) + [2.2 * m])

    def _g(self, rest: Floats) -> Floats:
        return np.asarray(1 + 9 * rest.mean(axis=1))

    def _shape(self, position: Floats, g: Floats | float) -> Floats:
        last = (1 + g) * self.n_objectives + _ripple(position).sum(axis=1, keepdims=True)
        return np.concatenate([position, last], axis=1)

    def _front(self, points: int) -> Floats:
        width = self.n_objectives - 1
        return even_front(lambda x: self._shape(x, 1.0), width, points, _ripple, gapped=width)


def _ripple(x: Floats) -> Floats:
    return np.asarray(-x * (1 + np.sin(3 * np.pi * x)))
