"""The table of scores from which every statistic is computed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.values import Bools, Floats

ROUNDING = 1e-12  # relative: two numbers that differ by less are equal
ROUNDING_NEAR_ONE = 1e-14  # what can be left of 0 after arithmetic on ordinary numbers

Cell = tuple[str, str]  # a problem and a variant


@dataclass(frozen=True)
class Table:
    """One indicator's scores. `table_of` builds it.

    Attributes:
        scores: for each cell, a score for each seed, or NaN.
        failed: which of those runs failed. Any other run with no score is in no statistic.
        sign: the factor that turns a score into a loss, of which smaller is better.
    """

    scores: Mapping[Cell, Floats]
    failed: Mapping[Cell, Bools]
    sign: int

    @cached_property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for problem, _ in self.scores))

    @cached_property
    def is_signed(self) -> bool:
        """Whether any score is below 0. The indicator then has no ratios."""
        return any((self.finite(*cell) < 0).any() for cell in self.scores)

    @cached_property
    def losses(self) -> dict[Cell, Floats]:
        """A failed run has an infinite loss, so that it ranks last."""
        return {
            cell: np.where(self.failed[cell], np.inf, self.sign * scores)
            for cell, scores in self.scores.items()
        }

    @cached_property
    def originals(self) -> dict[str, str]:
        """For each variant, the first one that has the same loss in every run."""
        runs: dict[str, set[tuple[str, str]]] = {}
        for (problem, variant), losses in self.losses.items():
            runs.setdefault(variant, set()).add((problem, str((losses + 0.0).tolist())))
        first: dict[frozenset[tuple[str, str]], str] = {}
        return {name: first.setdefault(frozenset(own), name) for name, own in runs.items()}

    def runs(self, problem: str, variant: str) -> int:
        """How many runs count in a test."""
        return int(np.count_nonzero(~np.isnan(self.losses.get((problem, variant), ()))))

    def finite(self, problem: str, variant: str) -> Floats:
        """The scores that count in a mean."""
        scores = self.scores.get((problem, variant), np.empty(0))
        return scores[np.isfinite(scores)]


def table_of(
    scores: Mapping[Cell, Floats],
    failed: Mapping[Cell, Bools],
    sign: int,
    errors: Mapping[str, float],
) -> Table:
    """Scores within rounding error of each other, or of 0, are made equal.

    `errors` has the absolute rounding error of a problem's scores, where that is known.
    """
    by_problem: dict[str, list[Cell]] = {}
    for cell in scores:
        by_problem.setdefault(cell[0], []).append(cell)
    equalised: dict[Cell, Floats] = {}
    for problem, cells in by_problem.items():
        rows = [scores[cell] for cell in cells]
        joined = np.concatenate(rows)
        largest = abs(joined[np.isfinite(joined)]).max(initial=0)
        error = errors.get(problem, min(ROUNDING_NEAR_ONE, ROUNDING * largest))
        equalised |= zip(cells, split_like(rows, tied(joined, error)), strict=True)
    return Table(equalised, failed, sign)


def tied(values: Floats, error: float = 0.0) -> Floats:
    """Neighbours within ROUNDING, or within the absolute `error`, all get the least one's value."""
    values = np.where(abs(values) <= error, 0.0, values)
    finite = np.flatnonzero(np.isfinite(values))
    order = finite[values[finite].argsort()]
    ordered = values[order]
    is_new = np.diff(ordered, prepend=-np.inf) > np.maximum(ROUNDING * abs(ordered), error)
    values[order] = ordered[is_new][is_new.cumsum() - 1]
    return values


def split_like(pieces: Sequence[Floats], joined: Floats) -> list[Floats]:
    return np.split(joined, np.cumsum([len(piece) for piece in pieces])[:-1])
