"""The estimator of every ratio, effect, interval and p: Welch's (1947), on a linear contrast.

Variants are independent samples. One variant's runs on different problems share their seeds, and
so may be correlated: the seed is the unit of replication. With a run for every seed, the estimator
is exactly Welch's test on each seed's mean over the problems.
"""

from collections.abc import Mapping, Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from .._core.values import Floats

ALPHA = 0.05
ROUNDING = 1e-12  # relative: a difference or an error below this is none

Values = Mapping[tuple[str, str], Floats]  # by (problem, variant): one a seed, NaN if unscored
Weights = Mapping[tuple[str, str], float]


class Variance(NamedTuple):
    """Of an estimate, with its degrees of freedom."""

    value: float
    freedom: float


class Estimate(NamedTuple):
    """The interval excludes 0 exactly if p < ALPHA. With too few runs, the three are NaN."""

    value: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan

    @property
    def is_significant(self) -> bool:
        return self.p < ALPHA


def estimate(
    values: Values, weights: Weights, family: int = 1, added: Sequence[Variance] = ()
) -> Estimate:
    """The weighted sum of the cells' means, with Bonferroni's correction for a `family` of them.

    Every cell that has a weight needs a value. `added` are other sources of error.
    """
    from scipy import stats

    means = {cell: float(np.nanmean(values[cell])) for cell in weights}
    value = sum(weights[cell] * means[cell] for cell in weights)
    counts = [int(np.isfinite(values[cell]).sum()) for cell in weights]
    if min(counts) < 2:
        return Estimate(value)
    by_variant: dict[str, list[Floats]] = {}
    for cell, weight in weights.items():
        by_variant.setdefault(cell[1], []).append(weight * (values[cell] - means[cell]))
    variance = _summed([*map(_variance_over_seeds, by_variant.values()), *added])
    least = ROUNDING * max(map(abs, means.values()))
    if np.sqrt(variance.value) <= least:
        return _without_spread(value if abs(value) > least else 0.0, min(counts), family)
    error = np.sqrt(variance.value)
    half_width = float(stats.t.isf(ALPHA / family / 2, variance.freedom) * error)
    p = float(2 * stats.t.sf(abs(value) / error, variance.freedom))
    return Estimate(value, value - half_width, value + half_width, min(family * p, 1.0))


def _variance_over_seeds(residuals: list[Floats]) -> Variance:
    """Of one variant's part of a contrast. `residuals` are weighted, with a row a problem."""
    terms = np.zeros((len(residuals), max(map(len, residuals))))
    alone = []
    for term, row in zip(terms, residuals, strict=True):
        count = int(np.isfinite(row).sum())
        term[: len(row)] = np.nan_to_num(row) / np.sqrt(count * (count - 1))
        alone.append(Variance(float(term @ term), count - 1))
    most_freedom = max(each.freedom for each in alone)
    by_seed = terms.sum(axis=0)
    return Variance(float(by_seed @ by_seed), min(most_freedom, _summed(alone).freedom))


def _summed(parts: Sequence[Variance]) -> Variance:
    """The Welch-Satterthwaite equation."""
    total = sum(part.value for part in parts)
    if total == 0:
        return Variance(0.0, 1.0)
    return Variance(total, 1 / sum((part.value / total) ** 2 / part.freedom for part in parts))


def _without_spread(value: float, runs: int, family: int) -> Estimate:
    """Every run of a side has one score, so t is undefined: p is that of a permutation test."""
    if value == 0:
        return Estimate(0.0, 0.0, 0.0, 1.0)
    p = min(family * (2 / comb(2 * runs, runs)), 1.0)
    return Estimate(value, value, value, p) if p < ALPHA else Estimate(value)
