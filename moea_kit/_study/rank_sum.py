"""Wilcoxon's rank-sum test, with ties handled exactly, which SciPy's exact test does not do."""

from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np

from .._core.values import Floats

ALWAYS_EXACT = 20_000  # arrangements; with more and no ties, the normal approximation is good
MOST_EXACT = 6000  # the smaller side's runs times all runs; with more, and ties, it is sampled
SAMPLED = 20_000


class RankSum(NamedTuple):
    """The two-sided p, and Vargha and Delaney's A."""

    p: float
    effect: float


def least_p(a: int, b: int) -> float:
    """The smallest two-sided p that a rank-sum test of so many runs can give."""
    return 2 / comb(a + b, a)


def rank_sum(ours: Floats, baseline: Floats) -> RankSum:
    """For values of which smaller is better."""
    from scipy import stats

    a, b = len(ours), len(baseline)
    ranks = stats.rankdata(np.concatenate([ours, baseline]))
    effect = float(ranks[a:].sum() - b * (b + 1) / 2) / (a * b)
    if len(np.unique(ranks)) == a + b and comb(a + b, a) > ALWAYS_EXACT:
        p = stats.mannwhitneyu(ranks[a:], ranks[:a]).pvalue
    else:
        doubled = np.rint(2 * ranks).astype(int)  # tied ranks end in a half
        size = min(a, b)
        chances = _chances_of_sums(tuple(np.sort(doubled).tolist()), size)
        distance = abs(doubled[:a].sum() - a * (a + b + 1))
        p = chances[abs(np.arange(len(chances)) - size * (a + b + 1)) >= distance].sum()
    return RankSum(min(max(float(p), least_p(a, b)), 1.0), effect)


@lru_cache(maxsize=16)
def _chances_of_sums(ranks: tuple[int, ...], size: int) -> Floats:
    """The distribution of the sum of `size` of the sorted `ranks`, drawn without replacement."""
    if len(ranks) * size > MOST_EXACT:
        rng = np.random.default_rng(0)
        sums = [rng.choice(ranks, size, replace=False).sum() for _ in range(SAMPLED)]
        return np.asarray(np.bincount(sums) / SAMPLED)
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))  # to reach each sum with so many ranks
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, : ways.shape[1] - rank].copy()
    return np.asarray(ways[size] / ways[size].sum())
