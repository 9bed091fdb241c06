"""CF1-7, the constrained two-objective problems of CEC 2009, with their constraints as <= 0."""

from dataclasses import dataclass

import numpy as np

from .._core.values import Floats
from ._benchmark import Variables, columns, spread_over
from ._cec import CEC, rastrigin

_LINE = np.linspace(0, 1, 40_001)


@dataclass
class CF1(CEC):
    """A front of 21 feasible points."""

    n_variables: Variables = 10

    constrained = True
    _rest = (0, 1)

    def _best(self, x: Floats) -> Floats:
        return self._power(x)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0])

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        f1, f2 = f.T
        return columns(1 - f1 - f2 + np.abs(np.sin(10 * np.pi * (f1 - f2 + 1))))

    def _front(self, points: int) -> Floats:
        f = self._shape(columns(_LINE))
        return spread_over(f[self._constraints(f, f)[:, 0] <= 1e-12], points)


class CF2(CF1):
    """A convex front of one point and two pieces."""

    _rest = (-1, 1)

    def _best(self, x: Floats) -> Floats:
        angle = 6 * np.pi * x[:, :1]
        return np.where(self._odd, self._wave(angle), self._wave(angle + np.pi / 2))

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - np.sqrt(x[:, 0]))

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _squashed(_scalloped(np.sqrt(f[:, 0]), f[:, 1]))


class CF3(CF1):
    """A concave front of one point and two pieces, behind local ones."""

    _rest = (-2, 2)

    def _best(self, x: Floats) -> Floats:
        return self._wave(6 * np.pi * x[:, :1])

    def _distance(self, y: Floats) -> Floats:
        return self._griewank(y)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], 1 - x[:, 0] ** 2)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _scalloped(f[:, 0] ** 2, f[:, 1])


class CF4(CF1):
    """A front of three straight pieces, two of them on the constraint."""

    _rest = (-2, 2)

    def _best(self, x: Floats) -> Floats:
        return self._wave(6 * np.pi * x[:, :1])

    def _terms(self, y: Floats) -> Floats:
        return y * y

    def _distance(self, y: Floats) -> Floats:
        terms, y2 = self._terms(y), y[:, 0]
        terms[:, 0] = np.where(y2 < 1.5 - 0.75 * np.sqrt(2), np.abs(y2), 0.125 + (y2 - 1) ** 2)
        return self._sums(terms)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return _squashed(self._shortfall(x))

    def _shortfall(self, x: Floats) -> Floats:
        return np.asarray(0.5 * x[:, :1] - 0.25 - self._errors(x)[:, :1])

    def _front(self, points: int) -> Floats:
        return spread_over(columns(_LINE, 1 - _LINE + np.clip(_LINE / 2 - 0.25, 0, 0.125)), points)


class CF5(CF4):
    """CF4's front, behind many local ones."""

    def _best(self, x: Floats) -> Floats:
        return 0.8 * x[:, :1] * self._wave(6 * np.pi * x[:, :1], cosine_if_odd=True)

    def _terms(self, y: Floats) -> Floats:
        return rastrigin(y)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return self._shortfall(x)


class CF6(CF1):
    """A front of three pieces, with two constraints."""

    _rest = (-2, 2)

    def _best(self, x: Floats) -> Floats:
        return 0.8 * x[:, :1] * self._wave(6 * np.pi * x[:, :1], cosine_if_odd=True)

    def _shape(self, x: Floats) -> Floats:
        return columns(x[:, 0], (1 - x[:, 0]) ** 2)

    def _distance(self, y: Floats) -> Floats:
        return self._sums(y * y)

    def _constraints(self, x: Floats, f: Floats) -> Floats:
        squares = _least_squares(x[:, 0])
        return np.asarray(np.sign(squares) * np.sqrt(np.abs(squares)) - self._errors(x)[:, [0, 2]])

    def _front(self, points: int) -> Floats:
        forced = np.maximum(_least_squares(_LINE), 0).sum(axis=1)
        return spread_over(columns(_LINE, (1 - _LINE) ** 2 + forced), points)


class CF7(CF6):
    """CF6's front, behind many local ones."""

    def _best(self, x: Floats) -> Floats:
        return self._wave(6 * np.pi * x[:, :1], cosine_if_odd=True)

    def _distance(self, y: Floats) -> Floats:
        return self._sums(np.where(np.isin(self._j, (2, 4)), y * y, rastrigin(y)))


def _scalloped(a: Floats, b: Floats) -> Floats:
    return columns(1 - a - b + np.sin(2 * np.pi * (a - b + 1)))


def _squashed(t: Floats) -> Floats:
    return np.asarray(t / (1 + np.exp(4 * np.abs(t))))


def _least_squares(x1: Floats) -> Floats:
    """The least that the signed squares of y_2 and y_4 may be."""
    return columns((x1 - 0.5) * (1 - x1), 0.25 * np.sqrt(1 - x1) - 0.5 * (1 - x1))
