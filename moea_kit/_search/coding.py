"""The columns that components search, and the problem's variables that they stand for.

A log-scaled variable is searched as its logarithm. A choice is one flag for each option, of which
one is set: no option then lies between two others, whatever a component does with the columns.
"""

import math
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.values import Context, Floats, floats
from .._core.variables import Choice, Real


class Coding:
    """`lower`, `upper` and `integer` describe the columns."""

    def __init__(self, designs: Designs) -> None:
        kinds = list((designs.variables or {}).values())
        self._designs = designs
        self._logs = [j for j, kind in enumerate(kinds) if isinstance(kind, Real) and kind.log]
        self._choices = [j for j, kind in enumerate(kinds) if isinstance(kind, Choice)]
        self.is_identity = not (self._logs or self._choices)
        widths = np.ones(len(designs.lower), np.int64)
        widths[self._choices] = designs.upper[self._choices] + 1
        self._starts = np.append(0, widths.cumsum())
        self.integer = designs.integer.repeat(widths)
        lower, upper = self.encode(np.array([designs.lower, designs.upper])).copy()
        for j in self._choices:
            lower[self._flags(j)] = 1 if widths[j] == 1 else 0  # a lone option is always set
            upper[self._flags(j)] = 1
        self.lower, self.upper = floats(lower), floats(upper)
        self._movable = np.flatnonzero(designs.upper > designs.lower)
        levels = (designs.upper - designs.lower + 1)[self._movable].tolist()
        self.distinct_points = (
            math.prod(levels) if designs.integer[self._movable].all() else math.inf
        )

    def encode(self, x: Floats) -> Floats:
        if self.is_identity:
            return x
        columns = np.zeros((len(x), self._starts[-1]))
        columns[:, self._starts[:-1]] = x
        columns[:, self._starts[self._logs]] = np.log10(x[:, self._logs])
        for j in self._choices:
            flags = columns[:, self._flags(j)]
            flags[:] = np.arange(flags.shape[1]) == x[:, j, None]
        return columns

    def decode(self, columns: Floats) -> Floats:
        if self.is_identity:
            return columns
        x, designs = columns[:, self._starts[:-1]], self._designs
        for j in self._logs:  # to 14 digits, so that a starting value of 0.003 stays just that
            powers = [float(f"{10**exponent:.13e}") for exponent in x[:, j].tolist()]
            x[:, j] = np.clip(powers, designs.lower[j], designs.upper[j])
        for j in self._choices:
            x[:, j] = columns[:, self._flags(j)].argmax(axis=1)
        return floats(x)

    def nearest(self, columns: Floats) -> Floats:
        """The points that a sampling's columns stand for: rounded, and each choice's largest."""
        whole = np.clip(np.floor(columns + 0.5), self.lower, self.upper)
        x = np.where(self.integer, whole, columns)
        for flags in map(self._flags, self._choices):
            x[:, flags] = (
                np.arange(flags.stop - flags.start) == columns[:, flags].argmax(1)[:, None]
            )
        return x

    def context(self, rng: np.random.Generator, **others: Any) -> Context:
        choices = list(map(self._flags, self._choices))
        return Context(self.lower, self.upper, rng, integer=self.integer, choices=choices, **others)

    def nudge(self, point: Floats, rng: np.random.Generator) -> None:
        """Change one variable of a point, in place: to another option, or by a small step.

        The step is normal, with a tenth of the range as its standard deviation. An integer's is
        rounded away from 0. One that would leave the bounds goes the other way.
        """
        pick, step = rng.random(), rng.standard_normal()
        j = self._movable[int(pick * len(self._movable))]
        k = self._starts[j]
        if (options := self._starts[j + 1] - k) > 1:
            point[k : k + options] = np.roll(point[k : k + options], rng.integers(1, options))
            return
        low, high = self.lower[k], self.upper[k]
        step *= 0.1 * (high - low)
        if self.integer[k]:
            step = math.copysign(math.ceil(abs(step)), step)
        if not low <= point[k] + step <= high:
            step = -step
        point[k] = min(max(point[k] + step, low), high)

    def _flags(self, j: int) -> slice:
        return slice(self._starts[j], self._starts[j + 1])
