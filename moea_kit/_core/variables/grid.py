"""The values of a variable that has a step."""

from fractions import Fraction
from math import floor

import numpy as np

from ..values import Floats

DUST = 1e-6  # of a step: a number that is no further than this from a value stands for it


class Grid:
    """low, low + step, low + 2 step and so on, up to `high`. The last has the index `last`.

    The sums are exact, so that three steps of 0.1 are 0.3.
    """

    def __init__(self, low: float, high: float, step: float) -> None:
        low, high, step = float(low), float(high), float(step)
        first, size = _as_written(low), _as_written(step)
        steps = (_as_written(high) - first) / size
        self.last = floor(steps + Fraction(1, 10**9))
        self.low, self.step = low, step
        self._first = first.numerator * size.denominator
        self._size = size.numerator * first.denominator
        self._denominator = first.denominator * size.denominator
        ends_on_high = steps - self.last < 1e-9
        self.high = float(high if ends_on_high else first + self.last * size)

    def values(self, indices: Floats) -> Floats:
        first, size, denominator = self._first, self._size, self._denominator
        values = np.array([(first + int(k) * size) / denominator for k in indices.tolist()])
        values[indices == 0], values[indices == self.last] = self.low, self.high
        return values

    def indices(self, values: Floats) -> Floats:
        """Of the nearest values."""
        return np.asarray(np.clip(np.round((values - self.low) / self.step), 0, self.last))

    def dusted(self, numbers: Floats) -> Floats:
        """Each as the value that it stands for, or NaN if it stands for none."""
        nearest = self.values(self.indices(np.nan_to_num(numbers, nan=self.low).clip(*self.ends)))
        allowed = np.maximum(DUST * self.step, 4 * np.spacing(abs(nearest)))
        return np.where(abs(numbers - nearest) <= allowed, nearest, np.nan)

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high


def _as_written(number: float) -> Fraction:
    """What the user meant: 1/10 for 0.1, 1/3 for 1 / 3, and 3/10 for 0.1 * 3."""
    if number % 1 == 0 and abs(number) <= 2**53:
        return Fraction(int(number))
    simple = Fraction(number).limit_denominator(1000)
    return simple if float(simple) == number else Fraction(f"{number:.15g}")
