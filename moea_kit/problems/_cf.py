"""CF1-7, the constrained two-objective problems of CEC 2009, with their constraints as <= 0."""

from dataclasses import dataclass

import numpy as np

from .._core.values import Floats
from ._benchmark import Variables, columns
from ._cec import CEC, X1_GRID, rastrigin
from ._fronts import even_subset


@dataclass
class _CF(CEC):
    n_variables: Variables = 10

    constrained = True
    _distance_bounds = (-2, 2)

    def _front(self, points: int) -> Floats:
        """By default, the feasible part of the curve on which every error is 0."""
        x = columns(X1_GRID)
        f = self._shape(x)
        return even_subset(f[self._constraints(x, f)[:, 0] <= 1e-12], points)


class CF1(_CF):
    """A front of 21 feasible points."""

    _distance_bounds = (0, 1)

    def _best(self, x: Floats) -> Floats:
        return self._powers_of_x1(x)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0])

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        f1, f2 = f.T
        return columns(1 - f1 - f2 + np.abs(np.sin(10 * np.pi * (f1 - f2 + 1))))


class CF2(_CF):
    """A convex front of one point and two pieces."""

    _distance_bounds = (-1, 1)

    def _best(self, x: Floats) -> Floats:
        angle = 6 * np.pi * x[:, :1]
        return np.where(self._odd, self._sine(angle), self._sine(angle + np.pi / 2))

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - np.sqrt(x[:, 0]))

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _squashed(_below_wavy_line(np.sqrt(f[:, 0]), f[:, 1]))


class CF3(_CF):
    """A concave front of one point and two pieces, behind local ones."""

    def _distance(self, y: Floats) -> Floats:
        return self._griewank(y)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0] ** 2)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _below_wavy_line(f[:, 0] ** 2, f[:, 1])


class CF4(_CF):
    """A front of three straight pieces, two of them on the constraint."""

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0])

    def _h(self, y: Floats) -> Floats:
        """h_j(y_j), for every j but 2."""
        return y * y

    def _distance(self, y: Floats) -> Floats:
        terms, y2 = self._h(y), y[:, 0]
        terms[:, 0] = np.where(y2 < 1.5 - 0.75 * np.sqrt(2), np.abs(y2), 0.125 + (y2 - 1) ** 2)
        return self._group_sums(terms)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _squashed(self._y2_shortfall(x))

    def _y2_shortfall(self, x: Floats) -> Floats:
        """The constraint is y_2 >= x_1 / 2 - 1 / 4."""
        return np.asarray(0.5 * x[:, :1] - 0.25 - self._errors(x)[:, :1])

    def _front(self, points: int) -> Floats:
        x1 = X1_GRID
        least_h2 = np.clip(x1 / 2 - 0.25, 0, 0.125)  # over the feasible y_2
        return even_subset(columns(x1, 1 - x1 + least_h2), points)


class CF5(CF4):
    """CF4's front, behind many local ones."""

    def _best(self, x: Floats) -> Floats:
        return 0.8 * x[:, :1] * self._cosine_or_sine(6 * np.pi * x[:, :1])

    def _h(self, y: Floats) -> Floats:
        return rastrigin(y)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return self._y2_shortfall(x)


class CF6(_CF):
    """A front of three pieces, with two constraints."""

    def _best(self, x: Floats) -> Floats:
        return 0.8 * x[:, :1] * self._cosine_or_sine(6 * np.pi * x[:, :1])

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], (1 - x[:, 0]) ** 2)

    def _distance(self, y: Floats) -> Floats:
        return self._group_sums(y * y)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        squares = _signed_square_bounds(x[:, 0])
        y2_and_y4 = self._errors(x)[:, [0, 2]]
        return np.asarray(np.sign(squares) * np.sqrt(np.abs(squares)) - y2_and_y4)

    def _front(self, points: int) -> Floats:
        x1 = X1_GRID
        least_distance = np.maximum(_signed_square_bounds(x1), 0).sum(axis=1)
        return even_subset(columns(x1, (1 - x1) ** 2 + least_distance), points)


class CF7(CF6):
    """CF6's front, behind many local ones."""

    def _best(self, x: Floats) -> Floats:
        return self._cosine_or_sine(6 * np.pi * x[:, :1])

    def _distance(self, y: Floats) -> Floats:
        return self._group_sums(np.where(np.isin(self._j, (2, 4)), y * y, rastrigin(y)))


def _below_wavy_line(a: Floats, b: Floats) -> Floats:
    """The constraint a + b - sin(2 pi (a - b + 1)) >= 1."""
    return columns(1 - a - b + np.sin(2 * np.pi * (a - b + 1)))


def _squashed(t: Floats) -> Floats:
    """It has the sign of t, but tends to 0 far from the boundary."""
    return np.asarray(t / (1 + np.exp(4 * np.abs(t))))


def _signed_square_bounds(x1: Floats) -> Floats:
    """The lower bounds on y_2 |y_2| and on y_4 |y_4|."""
    return columns((x1 - 0.5) * (1 - x1), 0.25 * np.sqrt(1 - x1) - 0.5 * (1 - x1))
