"""The field's usual tables: means, ranks and rank-sum marks, as in the OCEA paper.

Means and medians leave out a failed run; ranks and tests count it as the worst.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations, product
from math import ceil, factorial, floor
from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .rank_sum import ALPHA, least_p, rank_sum
from .table import Table, tied

ENUMERATED = 20_000  # the most arrangements that a permutation test goes through
LEAST_PROBLEMS = 10  # with fewer, Nemenyi's test joins nearly everything
MAX_SHUFFLED = 2_000_000  # the most ranks that are shuffled at once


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
    """`distinct_ranks` has each variant's rank on the problems that all of them have. Variants
    with identical scores are one variant there, since a copy is no evidence."""

    variants: list[str]
    problems: list[str]
    baseline: str
    entries: dict[tuple[str, str], Entry]  # by (problem, variant)
    distinct_ranks: dict[str, Floats]
    friedman: Friedman | None

    def column(self, variant: str) -> list[Entry]:
        return [entry for (_, name), entry in self.entries.items() if name == variant]

    @property
    def has_critical_difference(self) -> bool:
        """It takes many problems, on each of which every variant has runs."""
        counts = [len(ranks) for ranks in self.distinct_ranks.values()]
        return len(counts) > 1 and counts[0] == len(self.problems) >= LEAST_PROBLEMS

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


def ranked(table: Table, variants: list[str], baseline: str) -> Ranking:
    entries: dict[tuple[str, str], Entry] = {}
    distinct = [v for v in variants if table.originals.get(v, v) == v]
    complete_ranks = []
    for problem in table.problems:
        row = _ranked_on_problem(table, problem, variants, baseline)
        entries |= {(problem, variant): entry for variant, entry in row.items()}
        if len(row) == len(variants):
            complete_ranks.append(_ranks([row[variant].rank for variant in distinct]))
    ranks = np.reshape(complete_ranks, (-1, len(distinct)))
    friedman = None
    if len(distinct) > 2 and len(ranks) > 1 and np.ptp(ranks, axis=1).any():
        friedman = _friedman(ranks)
    distinct_ranks = dict(zip(distinct, ranks.T, strict=True))
    return Ranking(variants, table.problems, baseline, entries, distinct_ranks, friedman)


def _ranked_on_problem(
    table: Table, problem: str, variants: list[str], baseline: str
) -> dict[str, Entry]:
    losses, entries = {}, {}
    for variant in variants:
        if table.runs(problem, variant):
            counts = ~np.isnan(table.losses[problem, variant])
            losses[variant] = table.losses[problem, variant][counts]
            entries[variant] = _describe(table.scores[problem, variant][counts])

    failure_rates = [np.isposinf(loss).mean() for loss in losses.values()]  # infeasible runs too
    ranks = _ranks(failure_rates, [table.sign * entry.mean for entry in entries.values()])
    median_ranks = _ranks([_quantile(loss, 0.5) for loss in losses.values()], failure_rates)
    for variant, rank, median_rank in zip(losses, ranks, median_ranks, strict=True):
        entries[variant] = entries[variant]._replace(rank=rank, median_rank=median_rank)

    if baseline in losses:
        tests = {v: rank_sum(losses[v], losses[baseline]) for v in losses if v != baseline}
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


def _ranks(*keys: Sequence[float]) -> list[float]:
    """Ranks from 1 by the first key, and then by the next, with NaN last. Ties get their mean."""
    columns = [tied(np.where(np.isnan(key), np.inf, key)).tolist() for key in keys]
    rows = list(zip(*columns, strict=True))
    ordered = sorted(rows)
    return [(bisect_left(ordered, row) + bisect_right(ordered, row) + 1) / 2 for row in rows]


def nemenyi(variants: int, problems: int) -> float:
    """The least significant difference of mean ranks (Demšar, 2006)."""
    from scipy import stats

    error = np.sqrt(variants * (variants + 1) / (12 * problems))
    return float(stats.studentized_range.isf(ALPHA, variants, np.inf) * error)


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
    """A NaN is a run that failed."""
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
