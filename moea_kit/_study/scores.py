"""One indicator's scores in a study, on the scale on which they are compared."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.values import Floats
from .estimator import Values
from .indicators import Indicator


@dataclass(frozen=True)
class Scores:
    """`samples` has a score for each run, by (problem, variant), with NaN where there is none."""

    indicator: Indicator
    samples: Values

    @cached_property
    def are_ratios(self) -> bool:
        """Otherwise some are below 0, and they are compared by their differences."""
        return not any((row[np.isfinite(row)] < 0).any() for row in self.samples.values())

    @cached_property
    def values(self) -> dict[tuple[str, str], Floats]:
        """The logarithms, or else the scores. NaN for a run that is left out: none is replaced."""
        with np.errstate(divide="ignore", invalid="ignore"):
            rows = {c: np.log(row) if self.are_ratios else row for c, row in self.samples.items()}
        return {cell: np.where(np.isfinite(row), row, np.nan) for cell, row in rows.items()}

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for problem, _ in self.samples))

    def scored(self, problem: str, variant: str) -> int:
        return int(np.isfinite(self.values.get((problem, variant), ())).sum())

    def unscored(self, problem: str, variant: str) -> int:
        return len(self.values.get((problem, variant), ())) - self.scored(problem, variant)

    def amount(self, difference: float) -> float:
        """A difference of `values`, as a ratio of scores if they are compared so."""
        with np.errstate(over="ignore"):
            return float(np.exp(difference) if self.are_ratios else difference)
