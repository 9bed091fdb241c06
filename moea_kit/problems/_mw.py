"""MW1-14 (Ma and Wang, 2019, IEEE Trans. Evolutionary Computation 23(6)), as pymoo has them.

The objectives depend on the first m - 1 variables and on a distance g >= 1, and the constraints on
the objectives alone. So each front is found from the least feasible g at each position.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.errors import SettingError
from .._core.values import Floats
from ._benchmark import Benchmark, Variables, columns, nested_products, spread_over

_SLACK = 1e-9  # some optima are single points at which constraints meet


@dataclass
class _MW(Benchmark):
    n_variables: Variables = 15

    n_objectives: ClassVar[int] = 2
    constrained = True
    _upper: ClassVar[float] = 1.0
    _nadir: ClassVar[tuple[float, ...]] = (1, 1)  # the front's worst values, to two decimals
    _distance: ClassVar[str]
    _isolated: ClassVar[tuple[float, ...]] = ()  # positions that a grid would miss

    def __post_init__(self) -> None:
        super().__post_init__()
        n = self.n_variables
        if n <= self.n_objectives:
            raise SettingError("n_variables", f"must be above {self.n_objectives}")
        self._set_box(
            np.zeros(n), np.full(n, self._upper), np.round(1.1 * np.array(self._nadir), 3)
        )

    def _objectives(self, x: Floats) -> Floats:
        n, positions = self.n_variables, self.n_objectives - 1
        rest, place = x[:, positions:], np.arange(positions, n) / n
        if self._distance == "biased":
            terms = 1 - np.exp(-10 * (rest ** (n - positions - 1) - 0.5 - place / 2) ** 2)
        elif self._distance == "multimodal":
            z = 1 - np.exp(-10 * (rest - place) ** 2)
            terms = 0.1 / n * z * z + 1.5 - 1.5 * np.cos(2 * np.pi * z)
        else:
            terms = 2 * (rest + (x[:, positions - 1 : -1] - 0.5) ** 2 - 1) ** 2
        return self._shape(x[:, :positions], 1 + terms.sum(axis=1))

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return columns(*self._limits(*f.T))

    def _front(self, points: int) -> Floats:
        if self.n_objectives == 3:  # these three fronts are feasible parts of the surface g = 1
            line = np.linspace(0, self._upper, 241)
            position = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
            g = np.ones(len(position))
        else:
            position = columns(np.append(self._positions(np.linspace(0, 1, 6001)), self._isolated))
            g = self._least_feasible(position)
        return spread_over(self._shape(position, g)[self._meets(position, g)], points)

    def _positions(self, t: Floats) -> Floats:
        return self._upper * np.sin(np.pi / 2 * t)

    def _least_feasible(self, position: Floats) -> Floats:
        """In coarse steps, and then by halving the last one."""
        g, step = np.ones(len(position)), 0.004
        rows = infeasible = np.flatnonzero(~self._meets(position, g))
        for _ in range(350):
            g[rows] += step
            rows = rows[~self._meets(position[rows], g[rows])]
        for _ in range(30):
            step /= 2
            g[infeasible] -= step * self._meets(position[infeasible], g[infeasible] - step)
        return g

    def _meets(self, position: Floats, g: Floats) -> np.ndarray:
        return np.asarray((self._constraints(position, self._shape(position, g)) <= _SLACK).all(1))

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return np.asarray(g[:, None] * columns(position[:, 0], self._height(position[:, 0])))

    def _height(self, t: Floats) -> Floats:
        """By default, a quarter circle."""
        return np.sqrt(np.maximum(self._upper**2 - t * t, 0))

    @abstractmethod
    def _limits(self, *f: Floats) -> list[Floats]: ...


def _ripple(height: float, frequency: float, power: int, f1: Floats, f2: Floats) -> Floats:
    return np.asarray(height * np.sin(frequency * np.pi * np.sqrt(2) * (f2 - f1)) ** power)


class MW1(_MW):
    """A straight front in pieces, with a biased distance."""

    _distance, _slope = "biased", 0.85

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return columns(position[:, 0], g - self._slope * position[:, 0])

    def _limits(self, *f: Floats) -> list[Floats]:
        return [f[0] + f[1] - 1 - _ripple(0.5, 2, 8, *f)]


class MW2(MW1):
    """A straight front beside scattered feasible regions."""

    _distance, _slope = "multimodal", 1.0

    def _limits(self, *f: Floats) -> list[Floats]:
        return [f[0] + f[1] - 1 - _ripple(0.5, 3, 8, *f)]


class MW3(MW2):
    """A narrow feasible band, with linked variables."""

    _distance = "linked"

    def _limits(self, *f: Floats) -> list[Floats]:
        total = f[0] + f[1]
        return [total - 1.05 - _ripple(0.45, 0.75, 6, *f), 0.85 - total + _ripple(0.3, 0.75, 2, *f)]


class MW4(_MW):
    """A flat front in three objectives."""

    n_objectives, _distance = 3, "biased"
    _nadir: ClassVar[tuple[float, ...]] = (1, 1, 1)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return g[:, None] * nested_products(1 - position, position)

    def _limits(self, *f: Floats) -> list[Floats]:
        return [f[0] + f[1] + f[2] - 1 - 0.4 * np.sin(2.5 * np.pi * (f[2] - f[0] - f[1])) ** 8]


_CUSPS = np.cbrt(np.arange(8) * np.pi / 6) / 2


class MW5(_MW):
    """A front of isolated points, at the ends of tunnels."""

    _distance = "biased"
    _isolated = (*np.cos(_CUSPS), *np.sin(_CUSPS))

    def _limits(self, *f: Floats) -> list[Floats]:
        angle, square = np.arctan2(f[1], f[0]), f[0] ** 2 + f[1] ** 2
        wave = np.sin(6 * (np.pi / 2 - 2 * np.abs(angle - np.pi / 4)) ** 3)
        outer = 1.7 - 0.2 * np.sin(2 * angle)
        return [square - outer**2, (1 + 0.5 * wave) ** 2 - square, (1 - 0.45 * wave) ** 2 - square]


class MW6(_MW):
    """A circular front in pieces."""

    _distance, _upper, _nadir = "multimodal", 1.1, (1.1, 1.1)

    def _limits(self, *f: Floats) -> list[Floats]:
        wave = np.cos(6 * np.arctan2(f[1], f[0]) ** 4) ** 10
        return [(f[0] / (1 + 0.15 * wave)) ** 2 + (f[1] / (1 + 0.75 * wave)) ** 2 - 1]


class MW7(_MW):
    """A front in pieces, partly on a constraint."""

    _distance, _nadir = "linked", (1.15, 1.15)

    def _limits(self, *f: Floats) -> list[Floats]:
        wave, square = np.sin(4 * np.arctan2(f[1], f[0])) ** 8, f[0] ** 2 + f[1] ** 2
        return [square - (1.2 + 0.4 * wave * wave) ** 2, (1.15 - 0.2 * wave) ** 2 - square]


class MW8(MW4):
    """Bands of a sphere, in three objectives."""

    _distance = "multimodal"

    def _shape(self, position: Floats, g: Floats) -> Floats:
        angle = np.pi / 2 * position
        return g[:, None] * nested_products(np.cos(angle), np.sin(angle))

    def _limits(self, *f: Floats) -> list[Floats]:
        latitude = np.arctan2(f[2], np.hypot(f[0], f[1]))
        return [f[0] ** 2 + f[1] ** 2 + f[2] ** 2 - (1.25 - 0.5 * np.sin(6 * latitude) ** 2) ** 2]


class MW9(_MW):
    """A concave front that lies wholly on a constraint."""

    _distance = "biased"

    def _height(self, t: Floats) -> Floats:
        return np.asarray(1 - t**0.6)

    def _limits(self, *f: Floats) -> list[Floats]:
        a, b = f
        first = (1 - 0.64 * a * a - b) * (1 - 0.36 * a * a - b)
        second = (1.35**2 - (a + 0.35) ** 2 - b) * (1.15**2 - (a + 0.15) ** 2 - b)
        return [np.minimum(first, second)]


class MW10(_MW):
    """Two feasible islands, reached very unevenly."""

    _distance, _nadir = "multimodal", (1, 1.14)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        t = position[:, 0] ** self.n_variables
        return columns(g * t, g * (1 - t * t))

    def _positions(self, t: Floats) -> Floats:
        return np.asarray(t ** (1 / self.n_variables))

    def _limits(self, *f: Floats) -> list[Floats]:
        a, b = f[0] ** 2, f[1]
        return [
            -(2 - 4 * a - b) * (2 - 8 * a - b),
            (2 - 2 * a - b) * (2 - 16 * a - b),
            (1 - a - b) * (1.2 - 1.2 * a - b),
        ]


class MW11(_MW):
    """Three feasible islands and one isolated point."""

    _distance, _upper, _nadir, _isolated = "linked", np.sqrt(2), (2.06, 2.04), (1.0,)

    def _limits(self, *f: Floats) -> list[Floats]:
        a, b = f[0] ** 2, f[1]
        return [
            -(3 - a - b) * (3 - 2 * a - b),
            (3 - 0.625 * a - b) * (3 - 7 * a - b),
            -(1.62 - 0.18 * a - b) * (1.125 - 0.125 * a - b),
            (2.07 - 0.23 * a - b) * (0.63 - 0.07 * a - b),
        ]


class MW12(_MW):
    """A wavy front, behind an infeasible band."""

    _distance, _nadir = "biased", (1.32, 1)

    def _positions(self, t: Floats) -> Floats:
        return np.maximum(t, 7e-4)  # nearer 0, the first feasible band is too thin to find

    def _height(self, t: Floats) -> Floats:
        return np.asarray(0.85 - 0.8 * t - 0.08 * np.abs(np.sin(3.2 * np.pi * t)))

    def _limits(self, *f: Floats) -> list[Floats]:
        def under(top: float, slope: float, period: float) -> Floats:
            wave = np.sin(2 * np.pi * (f[1] / top - f[0] / period))
            return np.asarray(top - slope * f[0] - f[1] + 0.08 * wave)

        return [
            -under(1, 0.625, 1.6) * under(1.4, 0.875, 1.6),
            under(1, 0.8, 1.5) * under(1.8, 1.125, 1.6),
        ]


class MW13(_MW):
    """A front in pieces, behind an infeasible band."""

    _distance, _upper, _nadir = "multimodal", 1.5, (1.5, 4)

    def _height(self, t: Floats) -> Floats:
        return np.asarray(5 - np.exp(t) - 0.5 * np.abs(np.sin(3 * np.pi * t)))

    def _limits(self, *f: Floats) -> list[Floats]:
        a, room = f[0], 5 - 0.5 * np.sin(3 * np.pi * f[0]) - f[1]
        return [
            -(room - 1 - a - a * a / 2) * (room - 1 - 0.7 * a),
            (room - np.exp(a)) * (room - 1 - 0.4 * a),
        ]


class MW14(MW4):
    """A front in four pieces, in three objectives."""

    _distance, _upper, _nadir = "linked", 1.5, (1.5, 1.5, 5)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        height = 6 - np.exp(position) - 1.5 * np.sin(1.1 * np.pi * position**2)
        return np.column_stack([position, g * height.mean(axis=1)])

    def _limits(self, *f: Floats) -> list[Floats]:
        t = np.array(f[:2])
        return [f[2] - (5.1 - t - t * t / 2 - 1.5 * np.sin(1.1 * np.pi * t * t)).mean(axis=0)]
