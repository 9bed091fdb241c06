"""The columns that components search, and the problem's variables that they stand for.

| Variable | Columns |
|---|---|
| On a log scale | Its logarithm. If it has steps, the loop moves that to the logarithm of one |
| With a step | How many steps it is above `low` |
| A choice with no order | A flag for each option, so that no option lies between two others |
| A permutation | Each item's place |
| Any other | Its own number |

A point that a user measured between two steps keeps its place there. No such point is asked for.
"""

import math
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.values import (
    Bools,
    ChoiceColumns,
    Context,
    Floats,
    as_places,
    floats,
    inverted,
    order_of,
    places_of,
)
from .._core.variables import Choice, Permutation


class Encoding:
    """`lower`, `upper` and `integer` describe the columns. j counts in a row, and k in them."""

    def __init__(self, designs: Designs) -> None:
        self._designs = designs
        located = list(zip(designs.columns, designs.kinds.values(), strict=True))
        self._logs = [j for j, kind in located if getattr(kind, "log", False)]
        self._steps = {j: grid for j, grid in designs.grids.items() if j not in self._logs}
        self._log_steps = {j: grid for j, grid in designs.grids.items() if j in self._logs}
        self._choices = [j for j, kind in located if isinstance(kind, Choice) and not kind.ordered]
        self._orders = [at for at, kind in located if isinstance(kind, Permutation)]
        self.is_identity = not (self._logs or self._steps or self._choices or self._orders)

        widths = np.ones(len(designs.lower), np.int64)
        widths[self._choices] = designs.upper[self._choices] + 1
        self._starts = np.append(0, widths.cumsum())
        self._choice_slices = [self._columns(j, j + 1) for j in self._choices]
        self._flags = ChoiceColumns(self._choice_slices)
        self._places = [self._columns(at.start, at.stop) for at in self._orders]
        self._set_bounds(widths)
        self._movable = np.flatnonzero(designs.upper > designs.lower).tolist()
        self.distinct_points = self._count_points()
        self.is_rounded = bool(self.integer.any() or self._log_steps)

    def encode(self, x: Floats) -> Floats:
        if self.is_identity:
            return x
        columns = self._with_numbers(x)
        self._flags.set(columns, x[:, self._choices].astype(np.int64))
        for order, places in zip(self._orders, self._places, strict=True):
            columns[:, places] = places_of(x[:, order])
        return columns

    def decode(self, columns: Floats) -> Floats:
        if self.is_identity:
            return columns
        x, designs = columns.take(self._starts[:-1], axis=1), self._designs
        for j in self._logs:
            x[:, j] = np.clip(self._powers(x[:, j], j), designs.lower[j], designs.upper[j])
        for j, grid in self._steps.items():
            steps = x[:, j].copy()
            x[:, j] = grid.values(steps)
            if (is_between := steps % 1 != 0).any():
                x[is_between, j] = _to_14_digits(grid.low + grid.step * steps[is_between])
        if self._choices:
            x[:, self._choices] = self._flags.largest(columns)
        for order in self._orders:
            x[:, order] = order_of(x[:, order])
        return floats(x)

    def nearest(self, columns: Floats) -> Floats:
        """The points that a sampling's columns stand for: rounded, and each choice's largest."""
        whole = np.clip(np.floor(columns + 0.5), self.lower, self.upper)
        x = np.where(self.integer, whole, columns)
        self._flags.set(x, self._flags.largest(columns))
        for places in self._places:
            x[:, places] = as_places(columns[:, places])
        return x

    def is_whole(self, columns: Floats) -> bool:
        """Whether rounding would leave these columns, which are within the bounds, as they are."""
        whole = columns if self.integer.all() else columns[:, self.integer]
        return bool(
            (np.floor(whole) == whole).all()
            and self._flags.have_one_each(columns)
            and all(inverted(columns[:, places])[1].all() for places in self._places)
        )

    def round_logarithms(self, columns: Floats, rng: np.random.Generator | None = None) -> None:
        """Move each logarithm in place to the nearest step or, given `rng`, either neighbour."""
        for j, grid in self._log_steps.items():
            values = 10 ** columns[:, self._starts[j]]
            if rng is not None:
                values += grid.step * (rng.random(len(values)) - 0.5)
            self._set_logarithms(columns, j, grid.values(grid.indices(values)))

    def repair(self, point: Floats) -> bool:
        """In place. False if the repair gives NaN, as dividing by a sum of 0 does."""
        if self._designs.repair is None:
            return True
        row = self._designs.repaired(self.decode(point[None])[0])
        if row is None:
            return False
        point[:] = np.clip(self.encode(row[None])[0], self.lower, self.upper)
        return True

    def admit(self, point: Floats) -> bool:
        """Repair a whole point in place, and say whether it may then be evaluated."""
        if not self.repair(point):
            return False
        return self._designs.allowed is None or self._designs.allows(self.decode(point[None])[0])

    def would_admit(self, columns: Floats) -> Bools:
        """`admit`, for the nearest whole points. It leaves `columns` as they are."""
        whole = self.nearest(np.clip(columns, self.lower, self.upper))
        self.round_logarithms(whole)
        return np.array([self.admit(point) for point in whole], np.bool_)

    def context(self, rng: np.random.Generator, **others: Any) -> Context:
        return Context(
            self.lower,
            self.upper,
            rng,
            integer=self.integer,
            choices=self._choice_slices,
            permutations=self._places,
            allowed=None if self._designs.allowed is None else self.would_admit,
            **others,
        )

    def nudge(self, point: Floats, rng: np.random.Generator) -> None:
        """Change one variable of a point, in place: to another option, or by a small step.

        The step is normal, with a tenth of the range as its standard deviation. An integer's is
        rounded away from 0. One that would leave the bounds goes the other way. An item of a
        permutation swaps places with another.
        """
        pick, step = rng.random(), rng.standard_normal()
        j = self._movable[int(pick * len(self._movable))]
        k = self._starts.item(j)
        if (options := self._starts.item(j + 1) - k) > 1:
            flags = point[k : k + options]
            option = flags.argmax()
            flags[option], flags[(option + rng.integers(1, options)) % options] = 0, 1
            return
        for places in self._places:
            if places.start <= k < places.stop:
                other = int(rng.integers(places.start, places.stop - 1))
                other += other >= k
                point[k], point[other] = point[other], point[k]
                return
        if (grid := self._log_steps.get(j)) is not None:
            before = grid.indices(10 ** point[[k]])
            wanted = grid.indices(10 ** (point[[k]] + 0.1 * step * (self.upper[k] - self.lower[k])))
            index = _stepped(before[0], wanted[0] - before[0] or np.sign(step), 0, grid.last)
            self._set_logarithms(point[None], j, grid.values(np.array([index])))
            return
        low, high = self.lower.item(k), self.upper.item(k)
        step *= 0.1 * (high - low)
        if self.integer[k]:
            step = math.copysign(math.ceil(abs(step)), step)
        point[k] = _stepped(point.item(k), step, low, high)

    def _with_numbers(self, x: Floats) -> Floats:
        """Columns in which all but the choices and the permutations are filled in."""
        columns = np.zeros((len(x), self._starts[-1]))
        columns[:, self._starts[:-1]] = x
        columns[:, self._starts[self._logs]] = np.log10(x[:, self._logs])
        for j in self._log_steps:
            self._set_logarithms(columns, j, x[:, j])
        for j, grid in self._steps.items():
            indices = grid.indices(x[:, j])
            between = (x[:, j] - grid.low) / grid.step
            columns[:, self._starts[j]] = np.where(
                grid.values(indices) == x[:, j], indices, between
            )
        return columns

    def _powers(self, logarithms: Floats, j: int) -> Floats:
        if (grid := self._log_steps.get(j)) is None:
            return _to_14_digits(np.array([10**exponent for exponent in logarithms.tolist()]))
        values = grid.values(grid.indices(powers := 10**logarithms))
        is_between = abs(values - powers) > 1e-12 * powers
        values[is_between] = _to_14_digits(powers[is_between])
        return values

    def _set_logarithms(self, columns: Floats, j: int, values: Floats) -> None:
        """One by one, so that a value has the same logarithm in an array of any length."""
        columns[:, self._starts[j]] = [math.log10(value) for value in values.tolist()]

    def _set_bounds(self, widths: np.ndarray) -> None:
        designs = self._designs
        integer = designs.integer.copy()
        integer[list(self._steps)], integer[self._logs] = True, False
        self.integer = integer.repeat(widths)
        lower, upper = self._with_numbers(np.array([designs.lower, designs.upper]))
        for flags in self._choice_slices:
            lower[flags] = 1 if flags.stop - flags.start == 1 else 0  # a lone option is always set
            upper[flags] = 1
        self.lower, self.upper = floats(lower), floats(upper)

    def _count_points(self) -> float:
        counts = self._designs.value_counts()
        for order in self._orders:
            counts[order] = np.arange(1, order.stop - order.start + 1)
        return float(math.prod(counts.tolist()))

    def _columns(self, first: int, stop: int) -> slice:
        return slice(int(self._starts[first]), int(self._starts[stop]))


def _to_14_digits(values: Floats) -> Floats:
    """So that a starting value of 0.003 stays just that."""
    return np.array([float(f"{value:.13e}") for value in values.tolist()])


def _stepped(value: float, step: float, low: float, high: float) -> float:
    if not low <= value + step <= high:
        step = -step
    return min(max(value + step, low), high)
