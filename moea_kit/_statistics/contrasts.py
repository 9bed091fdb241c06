"""The one method of every comparison, effect and share: some variants against some others.

A variant's runs on different problems share their seeds, and so do the variants of a grid. The seed
is therefore the unit: each side has one number for each seed, and those two samples are tested.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from . import two_samples
from .rank_sum import ALPHA, least_p, rank_sum
from .scale import Scale, Weights
from .table import ROUNDING


class Contrast(NamedTuple):
    """Two groups of variants, whose weights have the same sum.

    `chosen_from` is the number of contrasts among which it was picked for being the largest.
    """

    scale: Scale
    first: Weights
    second: Weights
    chosen_from: int = 1

    @property
    def value(self) -> float:
        """The first side's loss less the second's."""
        first, second = self.scale.mean(self.first), self.scale.mean(self.second)
        return 0.0 if abs(first - second) <= ROUNDING else first - second


class Estimate(NamedTuple):
    """The first side's loss less the second's, on the contrast's scale.

    Attributes:
        value: of the means.
        low, high: a corrected 95% interval, which holds `value`, and holds 0 exactly if p >= ALPHA.
            They are NaN if the test is of ranks, or if it points against `value`.
        p: corrected. It is NaN if a side has fewer than two seeds.
        direction: 1 if the first side is significantly better, -1 if it is worse, and otherwise 0.
        mark: the same, by Wilcoxon's test with no correction.
        is_hopeless: whether the seeds are too few for any scores to be significant.
    """

    value: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan
    direction: int = 0
    mark: int = 0
    is_hopeless: bool = False

    def reversed(self) -> "Estimate":
        """Of the second side against the first."""
        value, low, high, p, direction, mark, is_hopeless = self
        return Estimate(0 - value, 0 - high, 0 - low, p, -direction, -mark, is_hopeless)


def estimates(contrasts: Sequence[Contrast], families: int = 1) -> list[Estimate]:
    """With Bonferroni's correction, so that the chance of any false claim is ALPHA / `families`.

    Contrasts that differ only by variants with identical scores are one test.
    """
    tests = {_identity(contrast) for contrast in contrasts} - {None}
    return [_estimate(each, families * max(len(tests), 1) * each.chosen_from) for each in contrasts]


def _identity(contrast: Contrast) -> Hashable:
    """None if there is nothing to test: both sides are the same runs, or one has a single seed."""
    table, problems = contrast.scale.table, contrast.scale.problems
    sides, merged = (contrast.first, contrast.second), defaultdict[str, float](float)
    for sign, side in zip((1, -1), sides, strict=True):
        for variant, weight in side.items():
            merged[table.originals[variant]] += sign * weight
    weights = frozenset((v, round(w, 9)) for v, w in merged.items() if round(w, 9))
    seeds = min(max(table.runs(p, v) for p in problems for v in side) for side in sides)
    return (tuple(problems), weights) if weights and seeds > 1 else None


def _estimate(contrast: Contrast, correction: int) -> Estimate:
    scale, sides, value = contrast.scale, [contrast.first, contrast.second], contrast.value
    first, second = scale.by_seed(sides)
    ranks = rank_sum(first, second)
    if min(len(first), len(second)) < 2:
        return Estimate(value, mark=ranks.mark)
    p = min(correction * two_samples.p_value(first, second), 1.0)
    direction = int(np.sign(ranks.effect - 0.5)) if p < ALPHA else 0
    low = high = np.nan
    if scale.can_average(sides) and (direction == 0 or direction * value < 0):
        low, high = two_samples.interval(first, second, ALPHA / correction)
        total = sum(contrast.first.values())  # the samples are means, and the contrast is of sums
        low, high = min(total * low, value), max(total * high, value)
    is_hopeless = correction * least_p(len(first), len(second)) >= ALPHA
    return Estimate(value, low, high, p, direction, ranks.mark, is_hopeless)
