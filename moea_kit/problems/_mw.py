"""MW1-14 (Ma and Wang, 2019, IEEE Trans. Evolutionary Computation 23(6)), as pymoo has them.

The objectives depend on the first m - 1 variables and on a distance g >= 1, and the constraints on
the objectives alone. So each front is found from the least feasible g at each position.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.errors import SettingError
from .._core.values import Bools, Floats
from ._benchmark import Benchmark, Variables, columns, grid, nested_products
from ._fronts import even_subset

_SLACK = 1e-9  # some optima are single points at which constraints meet


@dataclass
class _MW(Benchmark):
    n_variables: Variables = 15

    n_objectives: ClassVar[int] = 2
    constrained = True
    _upper_bound: ClassVar[float] = 1.0
    _nadir: ClassVar[tuple[float, ...]] = (1, 1)  # the front's worst values, to two decimals
    _isolated_positions: ClassVar[tuple[float, ...]] = ()  # optima that a grid would miss

    def __post_init__(self) -> None:
        super().__post_init__()
        n = self.n_variables
        if n <= self.n_objectives:
            raise SettingError("n_variables", f"must be above {self.n_objectives}")
        self._set_bounds(np.zeros(n), np.full(n, self._upper_bound))
        self._set_reference_point(np.round(1.1 * np.array(self._nadir), 3))

    def _objectives(self, x: Floats) -> Floats:
        return self._shape(x[:, : self.n_objectives - 1], self._g(x))

    @abstractmethod
    def _g(self, x: Floats) -> Floats:
        """One of the three distance functions below."""

    @abstractmethod
    def _shape(self, position: Floats, g: Floats) -> Floats:
        """The objectives, from the first m - 1 variables and the distance."""

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return columns(*self._inequalities(f))

    @abstractmethod
    def _inequalities(self, f: Floats) -> list[Floats]:
        """The constraints, each as c(f) <= 0."""

    def _front(self, points: int) -> Floats:
        if self.n_objectives == 3:  # these three fronts are feasible parts of the surface g = 1
            position = grid(np.linspace(0, self._upper_bound, 241), 2)
            g = np.ones(len(position))
        else:
            x1 = self._front_positions(np.linspace(0, 1, 6001))
            position = columns(np.append(x1, self._isolated_positions))
            g = self._least_feasible_g(position)
        return even_subset(self._shape(position, g)[self._feasible(position, g)], points)

    def _front_positions(self, t: Floats) -> Floats:
        """Values of x_1 that cover the front about evenly, for even steps of t from 0 to 1."""
        return self._upper_bound * np.sin(np.pi / 2 * t)

    def _least_feasible_g(self, position: Floats) -> Floats:
        """Raise g in small steps until it is feasible, at most to 2.4, and bisect the last step."""
        g, step = np.ones(len(position)), 0.004
        raised = np.flatnonzero(~self._feasible(position, g))
        infeasible = raised
        for _ in range(350):
            g[infeasible] += step
            infeasible = infeasible[~self._feasible(position[infeasible], g[infeasible])]
        for _ in range(30):
            step /= 2
            can_fall = self._feasible(position[raised], g[raised] - step)
            g[raised[can_fall]] -= step
        return g

    def _feasible(self, position: Floats, g: Floats) -> Bools:
        constraints = columns(*self._inequalities(self._shape(position, g)))
        return np.asarray((constraints <= _SLACK).all(axis=1))


def _biased_distance(x: Floats, m: int) -> Floats:
    """The paper's g_1. Here and below, i counts the variables from 0."""
    n = x.shape[1]
    i = np.arange(m - 1, n)
    terms = 1 - np.exp(-10 * (x[:, m - 1 :] ** (n - m) - 0.5 - i / n / 2) ** 2)
    return np.asarray(1 + terms.sum(axis=1))


def _multimodal_distance(x: Floats, m: int) -> Floats:
    """The paper's g_2."""
    n = x.shape[1]
    i = np.arange(m - 1, n)
    z = 1 - np.exp(-10 * (x[:, m - 1 :] - i / n) ** 2)
    terms = 0.1 / n * z * z + 1.5 - 1.5 * np.cos(2 * np.pi * z)
    return np.asarray(1 + terms.sum(axis=1))


def _linked_distance(x: Floats, m: int) -> Floats:
    """The paper's g_3, in which each variable's best value depends on the one before it."""
    terms = 2 * (x[:, m - 1 :] + (x[:, m - 2 : -1] - 0.5) ** 2 - 1) ** 2
    return np.asarray(1 + terms.sum(axis=1))


def _diagonal_wave(f: Floats, frequency: float) -> Floats:
    """sin(frequency pi l), where l = sqrt(2) (f_2 - f_1) runs along the line f_1 + f_2 = 1."""
    return np.asarray(np.sin(frequency * np.pi * np.sqrt(2) * (f[:, 1] - f[:, 0])))


def _scaled(g: Floats, *objectives: Floats) -> Floats:
    return np.asarray(g[:, None] * columns(*objectives))


def _quarter_circle(position: Floats, g: Floats, radius: float) -> Floats:
    x1 = position[:, 0]
    return _scaled(g, x1, np.sqrt(np.maximum(radius**2 - x1 * x1, 0)))


class MW1(_MW):
    """A straight front in pieces, with a biased distance."""

    def _g(self, x: Floats) -> Floats:
        return _biased_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return columns(position[:, 0], g - 0.85 * position[:, 0])

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        return [f1 + f2 - 1 - 0.5 * _diagonal_wave(f, 2) ** 8]


class MW2(_MW):
    """A straight front beside scattered feasible regions."""

    def _g(self, x: Floats) -> Floats:
        return _multimodal_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return columns(position[:, 0], g - position[:, 0])

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        return [f1 + f2 - 1 - 0.5 * _diagonal_wave(f, 3) ** 8]


class MW3(_MW):
    """A narrow feasible band, with linked variables."""

    def _g(self, x: Floats) -> Floats:
        return _linked_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return columns(position[:, 0], g - position[:, 0])

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        wave = _diagonal_wave(f, 0.75)
        return [f1 + f2 - 1.05 - 0.45 * wave**6, 0.85 - (f1 + f2) + 0.3 * wave**2]


class MW4(_MW):
    """A flat front in three objectives."""

    n_objectives = 3
    _nadir = (1, 1, 1)

    def _g(self, x: Floats) -> Floats:
        return _biased_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return g[:, None] * nested_products(1 - position, position)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2, f3 = f.T
        return [f1 + f2 + f3 - 1 - 0.4 * np.sin(2.5 * np.pi * (f3 - f1 - f2)) ** 8]


_MW5_ANGLES = np.cbrt(np.arange(8) * np.pi / 6) / 2  # up to pi / 4, where its wave is 0


class MW5(_MW):
    """A front of isolated points, at the ends of tunnels."""

    _isolated_positions = (*np.cos(_MW5_ANGLES), *np.sin(_MW5_ANGLES))

    def _g(self, x: Floats) -> Floats:
        return _biased_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return _quarter_circle(position, g, radius=1.0)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        angle, squared_radius = np.arctan2(f2, f1), f1**2 + f2**2
        wave = np.sin(6 * (np.pi / 2 - 2 * np.abs(angle - np.pi / 4)) ** 3)
        return [
            squared_radius - (1.7 - 0.2 * np.sin(2 * angle)) ** 2,
            (1 + 0.5 * wave) ** 2 - squared_radius,
            (1 - 0.45 * wave) ** 2 - squared_radius,
        ]


class MW6(_MW):
    """A circular front in pieces."""

    _upper_bound = 1.1
    _nadir = (1.1, 1.1)

    def _g(self, x: Floats) -> Floats:
        return _multimodal_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return _quarter_circle(position, g, radius=1.1)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        wave = np.cos(6 * np.arctan2(f2, f1) ** 4) ** 10
        return [(f1 / (1 + 0.15 * wave)) ** 2 + (f2 / (1 + 0.75 * wave)) ** 2 - 1]


class MW7(_MW):
    """A front in pieces, partly on a constraint."""

    _nadir = (1.15, 1.15)

    def _g(self, x: Floats) -> Floats:
        return _linked_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return _quarter_circle(position, g, radius=1.0)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        wave, squared_radius = np.sin(4 * np.arctan2(f2, f1)) ** 8, f1**2 + f2**2
        return [
            squared_radius - (1.2 + 0.4 * wave * wave) ** 2,
            (1.15 - 0.2 * wave) ** 2 - squared_radius,
        ]


class MW8(_MW):
    """Bands of a sphere, in three objectives."""

    n_objectives = 3
    _nadir = (1, 1, 1)

    def _g(self, x: Floats) -> Floats:
        return _multimodal_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        angle = np.pi / 2 * position
        return g[:, None] * nested_products(np.cos(angle), np.sin(angle))

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2, f3 = f.T
        latitude = np.arctan2(f3, np.hypot(f1, f2))
        return [f1**2 + f2**2 + f3**2 - (1.25 - 0.5 * np.sin(6 * latitude) ** 2) ** 2]


class MW9(_MW):
    """A concave front that lies wholly on a constraint."""

    def _g(self, x: Floats) -> Floats:
        return _biased_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        x1 = position[:, 0]
        return _scaled(g, x1, 1 - x1**0.6)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        first = (1 - 0.64 * f1 * f1 - f2) * (1 - 0.36 * f1 * f1 - f2)
        second = (1.35**2 - (f1 + 0.35) ** 2 - f2) * (1.15**2 - (f1 + 0.15) ** 2 - f2)
        return [np.minimum(first, second)]


class MW10(_MW):
    """Two feasible islands, reached very unevenly."""

    _nadir = (1, 1.14)

    def _g(self, x: Floats) -> Floats:
        return _multimodal_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        t = position[:, 0] ** self.n_variables
        return _scaled(g, t, 1 - t * t)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        return [
            -(2 - 4 * f1**2 - f2) * (2 - 8 * f1**2 - f2),
            (2 - 2 * f1**2 - f2) * (2 - 16 * f1**2 - f2),
            (1 - f1**2 - f2) * (1.2 - 1.2 * f1**2 - f2),
        ]

    def _front_positions(self, t: Floats) -> Floats:
        return np.asarray(t ** (1 / self.n_variables))


class MW11(_MW):
    """Three feasible islands and one isolated point."""

    _upper_bound = np.sqrt(2)
    _nadir = (2.06, 2.04)
    _isolated_positions = (1.0,)

    def _g(self, x: Floats) -> Floats:
        return _linked_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        return _quarter_circle(position, g, radius=self._upper_bound)

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        return [
            -(3 - f1**2 - f2) * (3 - 2 * f1**2 - f2),
            (3 - 0.625 * f1**2 - f2) * (3 - 7 * f1**2 - f2),
            -(1.62 - 0.18 * f1**2 - f2) * (1.125 - 0.125 * f1**2 - f2),
            (2.07 - 0.23 * f1**2 - f2) * (0.63 - 0.07 * f1**2 - f2),
        ]


class MW12(_MW):
    """A wavy front, behind an infeasible band."""

    _nadir = (1.32, 1)

    def _g(self, x: Floats) -> Floats:
        return _biased_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        x1 = position[:, 0]
        return _scaled(g, x1, 0.85 - 0.8 * x1 - 0.08 * np.abs(np.sin(3.2 * np.pi * x1)))

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T

        def below_wavy_line(intercept: float, slope: float, period: float) -> Floats:
            wave = np.sin(2 * np.pi * (f2 / intercept - f1 / period))
            return np.asarray(intercept - slope * f1 - f2 + 0.08 * wave)

        return [
            -below_wavy_line(1, 0.625, 1.6) * below_wavy_line(1.4, 0.875, 1.6),
            below_wavy_line(1, 0.8, 1.5) * below_wavy_line(1.8, 1.125, 1.6),
        ]

    def _front_positions(self, t: Floats) -> Floats:
        return np.maximum(t, 7e-4)  # nearer 0, the first feasible band is too thin to find


class MW13(_MW):
    """A front in pieces, behind an infeasible band."""

    _upper_bound = 1.5
    _nadir = (1.5, 4)

    def _g(self, x: Floats) -> Floats:
        return _multimodal_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        x1 = position[:, 0]
        return _scaled(g, x1, 5 - np.exp(x1) - 0.5 * np.abs(np.sin(3 * np.pi * x1)))

    def _inequalities(self, f: Floats) -> list[Floats]:
        f1, f2 = f.T
        below_wave = 5 - 0.5 * np.sin(3 * np.pi * f1) - f2
        return [
            -(below_wave - 1 - f1 - f1 * f1 / 2) * (below_wave - 1 - 0.7 * f1),
            (below_wave - np.exp(f1)) * (below_wave - 1 - 0.4 * f1),
        ]


class MW14(_MW):
    """A front in four pieces, in three objectives."""

    n_objectives = 3
    _upper_bound = 1.5
    _nadir = (1.5, 1.5, 5)

    def _g(self, x: Floats) -> Floats:
        return _linked_distance(x, self.n_objectives)

    def _shape(self, position: Floats, g: Floats) -> Floats:
        height = 6 - np.exp(position) - 1.5 * np.sin(1.1 * np.pi * position**2)
        return np.column_stack([position, g * height.mean(axis=1)])

    def _inequalities(self, f: Floats) -> list[Floats]:
        position, f3 = f[:, :2], f[:, 2]
        wave = np.sin(1.1 * np.pi * position * position)
        ceiling = 5.1 - position - position * position / 2 - 1.5 * wave
        return [f3 - ceiling.mean(axis=1)]
