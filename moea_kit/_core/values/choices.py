"""Choices as components have them: a flag for each option."""

from collections.abc import Sequence

import numpy as np

from ..compile import nonallocating_kernel
from ..errors import ComponentError
from .arrays import Floats, Ints, frozen


class ChoiceColumns:
    """Does for all the choices at once what would be slow for each of a thousand."""

    def __init__(self, choices: Sequence[slice]) -> None:
        self.starts = np.array([flags.start for flags in choices], np.int64)
        self.widths = np.array([flags.stop for flags in choices], np.int64) - self.starts

    def largest(self, x: Floats) -> Ints:
        """For each row and each choice, the option whose flag is largest."""
        options = np.empty((len(x), len(self.starts)), np.int64)
        if len(self.starts):
            _find_largest(options, self._checked(x), self.starts, self.widths)
        return options

    def have_one_each(self, x: Floats) -> bool:
        """Whether just one flag of each choice is set, of flags that are all 0 or 1."""
        if not len(self.starts):
            return True
        return _have_one_each(self._checked(x), self.starts, self.widths)

    def set(self, x: Floats, options: Ints) -> None:
        """Set the flags of these `options` (k, choices), in place, and clear the others."""
        for start, width in zip(self.starts.tolist(), self.widths.tolist(), strict=True):
            x[:, start : start + width] = 0
        np.put_along_axis(x, self.starts + options, 1, axis=1)

    def _checked(self, x: Floats) -> Floats:
        """In the one form that the kernels are compiled for."""
        if (self.starts + self.widths).max() > x.shape[1] or self.starts.min() < 0:
            raise ComponentError(f"the choices do not lie within {x.shape[1]} columns")
        return frozen(np.ascontiguousarray(x, np.float64).view())


@nonallocating_kernel
def _find_largest(options: Ints, x: Floats, starts: Ints, widths: Ints) -> None:
    for i in range(len(x)):
        for c in range(len(starts)):
            option, largest = 0, x[i, starts[c]]
            for k in range(1, widths[c]):
                flag = x[i, starts[c] + k]
                option, largest = (k, flag) if flag > largest else (option, largest)
            options[i, c] = option


@nonallocating_kernel
def _have_one_each(x: Floats, starts: Ints, widths: Ints) -> bool:
    for i in range(len(x)):
        for c in range(len(starts)):
            total = 0.0
            for k in range(widths[c]):
                total += x[i, starts[c] + k]
            if total != 1:
                return False
    return True
