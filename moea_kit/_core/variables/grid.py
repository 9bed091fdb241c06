"""The values of a variable that has a step."""

from fractions import Fraction
from math import floor

import numpy as np

from ..values import Floats

TOLERANCE = 1e-6  # of a step: a number that is no further than this from a value stands for it


class Grid:
    """low, low + step, low + 2 step and so on, up to `high`. The last has the index `last`.

    The sums are exact, so that three steps of 0.1 are 0.3.
    """

    def __init__(self, low: float, high: float, step: float) -> None:
        low, high, step = float(low), float(high), float(step)
        first, size = _as_written(low), _as_written(step)
        steps = (_as_written(high) - first) / size
        slack = Fraction(1e-9 + 1e-14 * steps)  # for a range and a step such as pi and pi / 3
        self.last = floor(steps + slack)
        self.low, self.step = low, step
        self._first = first.numerator * size.denominator
        self._size = size.numerator * first.denominator
        self._denominator = first.denominator * size.denominator
        ends_on_high = steps - self.last < slack
        self.high = float(high if ends_on_high else first + self.last * size)

    def values(self, indices: Floats) -> Floats:
        first, size, denominator = self._first, self._size, self._denominator
        values = np.array([(first + int(k) * size) / denominator for k in indices.tolist()])
        values[indices == 0], values[indices == self.last] = self.low, self.high
        return values

    def indices(self, values: Floats) -> Floats:
        """Of the nearest values."""
        return np.asarray(np.clip(np.round((values - self.low) / self.step), 0, self.last))

    def snapped(self, numbers: Floats) -> Floats:
        """Each as the value that it stands for, or NaN if it stands for none."""
        nearest = self.values(self.indices(np.nan_to_num(numbers, nan=self.low).clip(*self.ends)))
        allowed = np.maximum(TOLERANCE * self.step, 4 * np.spacing(abs(nearest)))
        return np.where(abs(numbers - nearest) <= allowed, nearest, np.nan)

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high


def _as_written(number: float) -> Fraction:
    """What is meant: 1/10 for 0.1, 1/3 for 1 / 3, 2^-24 for itself, and 3/10 for 0.1 * 3."""
    if number % 1 == 0 and abs(number) <= 2**53:
        return Fraction(int(number))
    exact = Fraction(number)
    for simple in (Fraction(f"{number:.12g}"), exact.limit_denominator(10**6)):
        if float(simple) == number:
            return simple
    return exact if exact.numerator.bit_length() < 20 else Fraction(f"{number:.15g}")
