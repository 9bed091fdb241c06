"""Runs on a scale that has no units, so that problems can be pooled, and their mean by seed."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._core.values import Floats
from .rank_sum import placements
from .table import ROUNDING, Cell, Table, split_like, tied

Weights = Mapping[str, float]  # by variant


class Scale:
    """The runs of some variants on some problems, each of which has a run of every variant.

    Attributes:
        is_ratio: whether every finite score is above 0, and the table is not signed.
        units: unless `is_ratio`, each problem's standard deviation within the variants.
        losses: the losses as logarithms if `is_ratio`, and otherwise in `units`.
    """

    def __init__(self, table: Table, problems: Sequence[str], variants: Sequence[str]) -> None:
        self.table, self.problems = table, problems
        cells = [(problem, variant) for problem in problems for variant in variants]
        least = min(table.finite(*cell).min(initial=np.inf) for cell in cells)
        self.is_ratio = bool(least > 0) and not table.is_signed
        self.units: dict[str, float] = {}
        self.losses: dict[Cell, Floats] = {}
        if not self.is_ratio:
            distinct = list(dict.fromkeys(table.originals[variant] for variant in variants))
            self.units = {p: _unit([table.finite(p, v) for v in distinct]) for p in problems}
        for cell in cells:
            losses = table.losses[cell].copy()
            finite = np.isfinite(losses)
            if self.is_ratio:
                losses[finite] = table.sign * np.log(table.scores[cell][finite])
            else:
                losses[finite] /= self.units[cell[0]]
            self.losses[cell] = losses

    def finite(self, problem: str, variant: str) -> Floats:
        losses = self.losses[problem, variant]
        return losses[np.isfinite(losses)]

    def mean(self, weights: Weights) -> float:
        """The weighted sum of the variants' mean finite losses. NaN if a cell has none."""
        total = 0.0
        for problem in self.problems:
            for variant, weight in weights.items():
                losses = self.finite(problem, variant)
                total += weight * losses.sum() / len(losses) if len(losses) else np.nan
        return float(total / len(self.problems))

    def can_average(self, groups: Sequence[Weights]) -> bool:
        """Whether each seed has a mean loss. A 0 has no logarithm, and a failed run no number."""
        has_numbers = not any(np.isinf(self._rows(self.losses, group)).any() for group in groups)
        return has_numbers and (self.is_ratio or self.table.is_signed)

    def by_seed(self, groups: Sequence[Weights]) -> list[Floats]:
        """For each group of variants, each seed's mean loss or, failing that, its mean rank."""
        values = self.losses if self.can_average(groups) else self._ranks(groups)
        means = []
        for group in groups:
            weights = np.array([*group.values()] * len(self.problems))
            means.append(weights @ self._rows(values, group) / weights.sum())
        return split_like(means, tied(np.concatenate(means), ROUNDING))

    def _rows(self, values: Mapping[Cell, Floats], group: Weights) -> Floats:
        """A row for each of the group's cells, and a column for each seed that all of them have.

        Any other seed would stand for some of the problems only.
        """
        cells = [values[problem, variant] for problem in self.problems for variant in group]
        rows = np.array([cell[: min(map(len, cells))] for cell in cells])
        return rows[:, ~np.isnan(rows).any(axis=0)]

    def _ranks(self, groups: Sequence[Weights]) -> dict[Cell, Floats]:
        """Within each problem, as pseudo-ranks: a variant counts by its weight, not by its runs."""
        variants = [(variant, weight) for group in groups for variant, weight in group.items()]
        ranks: dict[Cell, Floats] = {}
        for problem in self.problems:
            cells = [(problem, variant) for variant, _ in variants]
            rows = [self.table.losses[cell] for cell in cells]
            joined = np.concatenate(rows)
            shares = sum(
                weight * placements(joined, row[~np.isnan(row)])
                for (_, weight), row in zip(variants, rows, strict=True)
            )
            by_cell = split_like(rows, np.where(np.isnan(joined), np.nan, shares))
            ranks |= zip(cells, by_cell, strict=True)
        return ranks


def _unit(samples: list[Floats]) -> float:
    """The standard deviation within the samples or, if they have no spread, their range."""
    samples = [sample for sample in samples if len(sample)]
    squares = sum(((sample - sample.mean()) ** 2).sum() for sample in samples if np.ptp(sample))
    if squares > 0:
        return float(np.sqrt(squares / sum(len(sample) - 1 for sample in samples)))
    return float(np.ptp(np.concatenate(samples or [np.zeros(1)]))) or 1.0
