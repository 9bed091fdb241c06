"""Choices as components have them: a flag for each option."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints


class ChoiceColumns:
    """Does for all the choices at once what would be slow for each of a thousand."""

    def __init__(self, choices: Sequence[slice]) -> None:
        self.starts = np.array([flags.start for flags in choices], np.int64)
        self.widths = np.array([flags.stop for flags in choices], np.int64) - self.starts
        self._groups = []  # the choices of one width, and their columns (choices, width)
        for width in np.unique(self.widths):
            which = np.flatnonzero(self.widths == width)
            self._groups.append((which, self.starts[which, None] + np.arange(width)))
        self.columns = np.sort(
            np.concatenate([self.starts[:0], *(columns.ravel() for _, columns in self._groups)])
        )

    def largest(self, x: Floats) -> Ints:
        """For each row and each choice, the option whose flag is largest."""
        options = np.empty((len(x), len(self.starts)), np.int64)
        for which, columns in self._groups:
            options[:, which] = x.take(columns, axis=1).argmax(axis=2)
        return options

    def set(self, x: Floats, options: Ints) -> None:
        """Set the flags of these `options` (k, choices), in place, and clear the others."""
        x[:, self.columns] = 0
        np.put_along_axis(x, self.starts + options, 1, axis=1)
