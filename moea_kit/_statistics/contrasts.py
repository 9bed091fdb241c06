"""The one method of every comparison, effect and share: some variants against some others.

A variant's runs on different problems share their seeds, and so do the variants of a grid. The seed
is therefore the unit: each side has one number for each seed, and those two samples are tested.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from . import two_samples
from .rank_sum import ALPHA, least_p, rank_sum
from .scale import Scale, Weights
from .table import ROUNDING


class Contrast(NamedTuple):
    """Two groups of variants, whose weights have the same sum.

    Attributes:
        chosen_from: the number of contrasts among which it was picked for being the largest.
        is_interaction: it is a difference of differences, which ranks do not preserve.
    """

    scale: Scale
    first: Weights
    second: Weights
    chosen_from: int = 1
    is_interaction: bool = False

    @property
    def value(self) -> float:
        """The first side's loss less the second's."""
        first, second = self.scale.mean(self.first), self.scale.mean(self.second)
        return 0.0 if abs(first - second) <= ROUNDING else first - second


class Estimate(NamedTuple):
    """The first side's loss less the second's, on the contrast's scale.

    Attributes:
        value: of the means.
        low, high: a corrected 95% interval of `value`, which holds 0 exactly if p >= ALPHA.
            They are NaN if ranks were tested, or if the means do not bear out a significant test.
        p: corrected. It is NaN if a side has fewer than two seeds.
        direction: 1 if the first side is significantly better, -1 if it is worse, and otherwise 0.
        mark: the same, by Wilcoxon's test with no correction.
        runs_needed: if the seeds are too few for any scores to be significant, how many would do.
    """

    value: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan
    direction: int = 0
    mark: int = 0
    runs_needed: int = 0

    def reversed(self) -> "Estimate":
        """Of the second side against the first."""
        value, low, high, p, direction, mark, runs_needed = self
        return Estimate(0 - value, 0 - high, 0 - low, p, -direction, -mark, runs_needed)


def estimates(contrasts: Sequence[Contrast], families: int = 1) -> list[Estimate]:
    """With Bonferroni's correction, so that the chance of any false claim is ALPHA / `families`.

    Contrasts that differ only by variants with identical scores are one test.
    """
    samples = list(map(_samples, contrasts))
    tests = {_identity(each) for each, own in zip(contrasts, samples, strict=True) if own} - {None}
    correction = families * max(len(tests), 1)
    return [
        _estimate(each, *own, correction * each.chosen_from) if own else Estimate(each.value)
        for each, own in zip(contrasts, samples, strict=True)
    ]


def _samples(contrast: Contrast) -> tuple[Floats, Floats] | None:
    """Each side's number for each seed, or None if there can be no test."""
    scale, sides = contrast.scale, [contrast.first, contrast.second]
    if contrast.is_interaction and not scale.can_average(sides):
        return None
    first, second = scale.by_seed(sides)
    return (first, second) if min(len(first), len(second)) > 1 else None


def _identity(contrast: Contrast) -> Hashable:
    """None if both sides are the same runs."""
    merged = defaultdict[str, float](float)
    for sign, side in ((1, contrast.first), (-1, contrast.second)):
        for variant, weight in side.items():
            merged[contrast.scale.table.originals[variant]] += sign * weight
    weights = frozenset((v, round(w, 9)) for v, w in merged.items() if round(w, 9))
    return (tuple(contrast.scale.problems), weights) if weights else None


def _estimate(contrast: Contrast, first: Floats, second: Floats, correction: int) -> Estimate:
    value, ranks, alpha = contrast.value, rank_sum(first, second), ALPHA / correction
    p = min(correction * two_samples.p_value(first, second), 1.0)
    direction = int(np.sign(ranks.effect - 0.5)) if p < ALPHA else 0
    test = Estimate(value, p=p, direction=direction, mark=ranks.mark)
    if least_p(len(first), len(second)) >= alpha:
        test = test._replace(runs_needed=next(n for n in count(2) if least_p(n, n) < alpha))
    if not contrast.scale.can_average([contrast.first, contrast.second]):
        return test
    total = sum(contrast.first.values())  # the samples are means, and the contrast is of sums
    low, high = (total * end for end in two_samples.interval(first, second, alpha))
    if (direction and low <= 0 <= high) or not low - ROUNDING <= value <= high + ROUNDING:
        return test
    return test._replace(low=min(low, value), high=max(high, value))
