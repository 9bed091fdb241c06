"""The field's usual tables: means, ranks and rank-sum marks, as in the OCEA paper.

A failed run is NaN. Means and medians leave it out; ranks and tests count it as the worst. A run
that finished and has no score is in neither.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from math import ceil, factorial, floor
from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .estimator import ALPHA
from .indicators import Indicator
from .rank_sum import least_p, rank_sum

ENUMERATED = 20_000  # the most arrangements that a permutation test goes through
MAX_SHUFFLED = 2_000_000  # the most ranks that are shuffled at once

Samples = Mapping[tuple[str, str], Floats]  # by (problem, variant)


class Entry(NamedTuple):
    """One variant on one problem. `effect` is Vargha and Delaney's A: the chance that a run of
    this variant beats one of the baseline. The baseline itself has no test."""

    runs: int
    mean: float
    sd: float
    median: float
    iqr: float
    rank: float = np.nan
    median_rank: float = np.nan
    p: float = np.nan
    p_holm: float = np.nan
    effect: float = np.nan
    failed: int = 0

    def mark(self, corrected: bool) -> str:
        """+ if significantly better than the baseline, - if worse, = if neither."""
        p = self.p_holm if corrected else self.p
        if np.isnan(p):
            return ""
        if p >= ALPHA:
            return "="
        return "+" if self.effect > 0.5 else "-"


class Friedman(NamedTuple):
    statistic: float
    p: float


@dataclass(frozen=True)
class Ranking:
    indicator: Indicator
    variants: list[str]
    problems: list[str]
    baseline: str
    entries: dict[tuple[str, str], Entry]  # by (problem, variant)
    friedman: Friedman | None

    def column(self, variant: str) -> list[Entry]:
        return [entry for (_, name), entry in self.entries.items() if name == variant]

    def too_few_runs(self, corrected: bool) -> bool:
        """Whether some test could not have reached ALPHA, whatever the scores."""
        for problem in self.problems:
            sizes = {v: e.runs + e.failed for (p, v), e in self.entries.items() if p == problem}
            if self.baseline not in sizes:
                continue
            baseline_size = sizes.pop(self.baseline)
            tests = len(sizes) if corrected else 1
            if any(least_p(baseline_size, size) * tests >= ALPHA for size in sizes.values()):
                return True
        return False


def ranked(
    indicator: Indicator, samples: Samples, problems: list[str], variants: list[str], baseline: str
) -> Ranking:
    problems = [p for p in problems if any((p, variant) in samples for variant in variants)]
    entries: dict[tuple[str, str], Entry] = {}
    complete_ranks = []
    for problem in problems:
        scores = {v: samples[problem, v] for v in variants if len(samples.get((problem, v), ()))}
        row = _ranked_on_problem(scores, indicator.sign, baseline)
        entries |= {(problem, variant): entry for variant, entry in row.items()}
        if len(row) == len(variants):
            complete_ranks.append([entry.rank for entry in row.values()])
    friedman = None
    if len(variants) > 2 and len(complete_ranks) > 1 and np.ptp(complete_ranks, axis=1).any():
        friedman = _friedman(np.array(complete_ranks))
    return Ranking(indicator, variants, problems, baseline, entries, friedman)


def _ranked_on_problem(scores: dict[str, Floats], sign: int, baseline: str) -> dict[str, Entry]:
    losses = {variant: _worst_if_failed(sign * values) for variant, values in scores.items()}
    entries = {variant: _describe(values) for variant, values in scores.items()}

    failure_rates = [entry.failed / (entry.runs + entry.failed) for entry in entries.values()]
    ranks = _ranks(failure_rates, [sign * entry.mean for entry in entries.values()])
    median_ranks = _ranks([_quantile(loss, 0.5) for loss in losses.values()], failure_rates)
    for variant, rank, median_rank in zip(scores, ranks, median_ranks, strict=True):
        entries[variant] = entries[variant]._replace(rank=rank, median_rank=median_rank)

    if baseline in scores:
        tests = {v: rank_sum(losses[v], losses[baseline]) for v in scores if v != baseline}
        adjusted = holm([test.p for test in tests.values()])
        for (variant, test), p_holm in zip(tests.items(), adjusted, strict=True):
            entry = entries[variant]
            entries[variant] = entry._replace(p=test.p, p_holm=p_holm, effect=test.effect)
    return entries


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) step-down adjustment, which SciPy lacks."""
    order = np.argsort(p_values)
    multipliers = len(order) - np.arange(len(order))
    products = np.asarray(p_values, np.float64)[order] * multipliers
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(products), 1)
    return [float(p) for p in adjusted]


def _worst_if_failed(losses: Floats) -> Floats:
    return np.where(np.isnan(losses), np.inf, losses)


def _ranks(keys: Sequence[float], tie_breakers: Sequence[float]) -> list[float]:
    """Ranks from 1, with NaN last. Ties that remain get their mean rank."""
    from scipy import stats

    first = stats.rankdata(_worst_if_failed(np.array(keys)))
    second = stats.rankdata(_worst_if_failed(np.array(tie_breakers)))
    weight = 2 * (len(keys) + 1)  # half a rank in `first` outweighs any gap in `second`
    return [float(rank) for rank in stats.rankdata(first * weight + second)]


def _friedman(ranks: Floats) -> Friedman:
    """The p is by permutation within each problem, since the chi-square needs many problems."""
    from scipy import stats

    problems, variants = ranks.shape
    observed = (ranks.sum(axis=0) ** 2).sum()  # the statistic rises with it
    if factorial(variants) ** (problems - 1) <= ENUMERATED:
        arrangements = np.array(list(product(*map(permutations, ranks[1:]))))
        totals = ranks[0] + arrangements.sum(axis=1)
        p = np.mean((totals**2).sum(axis=1) >= observed)
    else:
        rng, draws = np.random.default_rng(0), min(ENUMERATED, MAX_SHUFFLED // variants)
        totals = np.zeros((draws, variants))
        for row in ranks:
            totals += rng.permuted(np.tile(row, (draws, 1)), axis=1)
        as_extreme = ((totals**2).sum(axis=1) >= observed).sum()
        p = (as_extreme + 1) / (draws + 1)  # the observed arrangement counts as a draw
    return Friedman(float(stats.friedmanchisquare(*ranks.T).statistic), float(p))


def _describe(scores: Floats) -> Entry:
    done = scores[~np.isnan(scores)]
    failed = len(scores) - len(done)
    if not len(done):
        return Entry(0, np.nan, np.nan, np.nan, np.nan, failed=failed)
    if len(done) < 2:
        sd = np.nan
    elif np.isfinite(done).all():
        sd = float(done.std(ddof=1))
    else:  # a run with no feasible point has an infinite IGD
        sd = np.inf
    low, median, high = (_quantile(done, q) for q in (0.25, 0.5, 0.75))
    iqr = high - low if np.isfinite([low, high]).all() else np.inf
    with np.errstate(invalid="ignore"):
        return Entry(len(done), float(done.mean()), sd, median, iqr, failed=failed)


def _quantile(values: Floats, q: float) -> float:
    """NumPy's linear interpolation, except that an infinite neighbour does not make it NaN."""
    position, ordered = q * (len(values) - 1), np.sort(values).tolist()
    low, high = ordered[floor(position)], ordered[ceil(position)]
    if np.isinf(high):
        return float(high)
    if np.isinf(low):
        return float(low)
    return float(low + (high - low) * (position % 1))
