"""Comparing variants over problems, as the OCEA paper's tables do, with SciPy's tests.

A failed run is NaN. Means and medians leave it out; ranks and tests count it as the worst.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, permutations, product
from math import comb, factorial
from typing import NamedTuple

import numpy as np

from .._core.values import Floats, Ints
from .indicators import Indicator

ALPHA = 0.05
ENUMERATED = 20_000  # the most arrangements that a test goes through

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
        return "=" if p >= ALPHA else "+" if self.effect > 0.5 else "-"


@dataclass(frozen=True)
class Comparison:
    indicator: Indicator
    variants: list[str]
    problems: list[str]
    baseline: str
    entries: dict[tuple[str, str], Entry]  # by (problem, variant)
    friedman: tuple[float, float] | None  # the statistic, and p

    def column(self, variant: str) -> list[Entry]:
        return [entry for (_, name), entry in self.entries.items() if name == variant]

    def too_few_runs(self, corrected: bool) -> bool:
        """Whether some test could not have reached ALPHA, whatever the scores."""
        for problem in self.problems:
            sizes = {v: e.runs + e.failed for (p, v), e in self.entries.items() if p == problem}
            base, tests = sizes.pop(self.baseline, 0), len(sizes) if corrected else 1
            if base and any(least_p(base, size) * tests >= ALPHA for size in sizes.values()):
                return True
        return False


def compare(
    indicator: Indicator, samples: Samples, problems: list[str], variants: list[str], baseline: str
) -> Comparison:
    sign, entries, complete = indicator.sign, {}, []
    problems = [p for p in problems if any((p, variant) in samples for variant in variants)]
    for problem in problems:
        row = {v: samples[problem, v] for v in variants if len(samples.get((problem, v), ()))}
        losses = {variant: worst_if_failed(sign * values) for variant, values in row.items()}
        described = [_describe(values) for values in row.values()]
        lost = [entry.failed / (entry.runs + entry.failed) for entry in described]
        ranks = _ranks(lost, [sign * entry.mean for entry in described])
        median_ranks = _ranks([_quantile(loss, 0.5) for loss in losses.values()], lost)
        tested = [v for v in row if v != baseline and baseline in row]
        tests = {v: rank_sum(losses[v], losses[baseline]) for v in tested}
        corrected = dict(zip(tested, holm([p for p, _ in tests.values()]), strict=True))
        for i, variant in enumerate(row):
            p, effect = tests.get(variant, (np.nan, np.nan))
            entries[problem, variant] = described[i]._replace(
                rank=float(ranks[i]), median_rank=float(median_ranks[i]), p=p,
                p_holm=corrected.get(variant, np.nan), effect=effect,
            )  # fmt: skip
        if len(row) == len(variants):
            complete.append(ranks)
    testable = len(variants) > 2 and len(complete) > 1 and np.ptp(complete, axis=1).any()
    friedman = _friedman(np.array(complete)) if testable else None
    return Comparison(indicator, variants, problems, baseline, entries, friedman)


def worst_if_failed(losses: Floats) -> Floats:
    return np.where(np.isnan(losses), np.inf, losses)


def holm(p_values: Sequence[float], family: int | None = None) -> list[float]:
    """Holm's (1979) step-down adjustment, which SciPy lacks. `family` counts untested ones too."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    steps = np.asarray(p_values, np.float64)[order] * (
        (family or len(order)) - np.arange(len(order))
    )
    adjusted[order] = np.minimum(np.maximum.accumulate(steps), 1)
    return [float(p) for p in adjusted]


def least_p(a: int, b: int) -> float:
    """The smallest two-sided p that a rank-sum test of so many runs can give."""
    return 2 / comb(a + b, a)


def rank_sum(ours: Floats, baseline: Floats) -> tuple[float, float]:
    """The two-sided p, and A, for values of which smaller is better."""
    from scipy import stats

    a, b = len(ours), len(baseline)
    ranks = stats.rankdata(np.concatenate([ours, baseline]))
    effect = float(ranks[a:].sum() - b * (b + 1) / 2) / (a * b)
    if comb(a + b, a) <= ENUMERATED:  # SciPy's own exact test does not allow for ties
        distance = np.abs((ranks - ranks.mean())[_subsets(a + b, min(a, b))].sum(axis=1))
        p = np.mean(distance >= abs(ranks[:a].sum() - a * ranks.mean()) - 1e-9)
        return max(float(p), least_p(a, b)), effect
    p = stats.mannwhitneyu(ranks[a:], ranks[:a]).pvalue
    return 1.0 if np.isnan(p) else max(float(p), least_p(a, b)), effect


@lru_cache(maxsize=16)
def _subsets(total: int, size: int) -> Ints:
    return np.array(list(combinations(range(total), size)))


def _ranks(first: Sequence[float], second: Sequence[float]) -> Floats:
    from scipy import stats

    a, b = (stats.rankdata(worst_if_failed(np.array(key))) for key in (first, second))
    return np.asarray(stats.rankdata(a * 2 * (len(a) + 1) + b))


def _friedman(ranks: Floats) -> tuple[float, float]:
    """The p is by permutation within each problem, since the chi-square needs many problems."""
    from scipy import stats

    n, k = ranks.shape
    statistic = stats.friedmanchisquare(*ranks.T).statistic
    if exact := factorial(k) ** (n - 1) <= ENUMERATED:
        totals = ranks[0] + np.array(list(product(*map(permutations, ranks[1:])))).sum(axis=1)
    else:
        rng, count = np.random.default_rng(0), min(ENUMERATED, 2_000_000 // k)
        totals = sum(rng.permuted(np.tile(row, (count, 1)), axis=1) for row in ranks)
    as_far = ((totals**2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum() - 1e-9).sum()
    p = (as_far + (not exact)) / (len(totals) + (not exact))
    return float(statistic), float(p)


def _describe(values: Floats) -> Entry:
    done = values[~np.isnan(values)]
    failed = len(values) - len(done)
    if not len(done):
        return Entry(0, np.nan, np.nan, np.nan, np.nan, failed=failed)
    low, median, high = (_quantile(done, q) for q in (0.25, 0.5, 0.75))
    finite = np.isfinite(done).all()  # a run with no feasible point has an infinite IGD
    sd = np.nan if len(done) < 2 else float(done.std(ddof=1)) if finite else np.inf
    iqr = high - low if np.isfinite([low, high]).all() else np.inf
    with np.errstate(invalid="ignore"):
        return Entry(len(done), float(done.mean()), sd, median, iqr, failed=failed)


def _quantile(values: Floats, q: float) -> float:
    """NumPy's, except that an infinity next to the place does not make it NaN."""
    place, ordered = q * (len(values) - 1), np.sort(values).tolist()
    low, high = ordered[int(place)], ordered[int(np.ceil(place))]
    return float(low + (high - low) * (place % 1) if np.isfinite([low, high]).all() else high)
