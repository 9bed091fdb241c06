"""Wilcoxon's rank-sum test, with ties handled exactly, which SciPy's exact test does not do."""

from functools import lru_cache
from math import comb, erfc, sqrt
from typing import NamedTuple

import numpy as np

from .._core.values import Floats

ALPHA = 0.05
ALWAYS_EXACT = 20_000  # arrangements; with more and no ties, the normal approximation is good
MOST_EXACT = 6000  # the smaller side's runs times all runs; with more, and ties, it is sampled
SAMPLED = 20_000


class RankSum(NamedTuple):
    """The two-sided p, and Vargha and Delaney's A."""

    p: float
    effect: float

    @property
    def mark(self) -> int:
        """1 if our side is significantly better, -1 if it is worse, and otherwise 0."""
        return int(np.sign(self.effect - 0.5)) if self.p < ALPHA else 0


def least_p(a: int, b: int) -> float:
    """The smallest two-sided p that a rank-sum test of so many runs can give."""
    return 2 / comb(a + b, a)


def placements(values: Floats, among: Floats) -> Floats:
    """For each value, the share of `among` that is smaller. A tie counts for half."""
    ordered = np.sort(among)
    twice = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")
    return np.asarray(twice / (2 * len(among)))


def rank_sum(ours: Floats, baseline: Floats) -> RankSum:
    """For values of which smaller is better."""
    a, b = len(ours), len(baseline)
    both = np.concatenate([ours, baseline])
    doubled = np.rint(2 * (a + b) * placements(both, both) + 1).astype(int)  # twice the ranks
    excess = int(doubled[a:].sum()) - b * (a + b + 1)  # over what chance would give
    if len(set(doubled.tolist())) == a + b and comb(a + b, a) > ALWAYS_EXACT:
        z = (abs(excess) - 1) / 2 / sqrt(a * b * (a + b + 1) / 12)  # corrected for continuity
        p = erfc(z / sqrt(2))
    else:
        size = min(a, b)
        chances = _chances_of_sums(tuple(np.sort(doubled).tolist()), size)
        p = chances[abs(np.arange(len(chances)) - size * (a + b + 1)) >= abs(excess)].sum()
    return RankSum(min(max(float(p), least_p(a, b)), 1.0), 0.5 + excess / (2 * a * b))


@lru_cache(maxsize=16)
def _chances_of_sums(ranks: tuple[int, ...], size: int) -> Floats:
    """The distribution of the sum of `size` of the sorted `ranks`, drawn without replacement."""
    if len(ranks) * size > MOST_EXACT:
        rng = np.random.default_rng(0)
        batch = np.tile(ranks, (SAMPLED // 100, 1))
        sums = [rng.permuted(batch, axis=1)[:, :size].sum(axis=1) for _ in range(100)]
        return np.asarray(np.bincount(np.concatenate(sums)) / SAMPLED)
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))  # to reach each sum with so many ranks
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, : ways.shape[1] - rank].copy()
    return np.asarray(ways[size] / ways[size].sum())
