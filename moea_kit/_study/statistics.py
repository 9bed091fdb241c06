"""Comparing variants over problems, as the OCEA paper's tables do, with SciPy's tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.values import Floats

ALPHA = 0.05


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

    def mark(self, corrected: bool) -> str:
        """+ if significantly better than the baseline, - if worse, = if neither."""
        p = self.p_holm if corrected else self.p
        if np.isnan(p):
            return ""
        return "=" if p >= ALPHA else "+" if self.effect > 0.5 else "-"


@dataclass(frozen=True)
class Comparison:
    indicator: str
    variants: list[str]
    problems: list[str]
    baseline: str
    entries: dict[tuple[str, str], Entry]  # by (problem, variant)
    friedman: tuple[float, float] | None  # the statistic, and p

    def column(self, variant: str) -> list[Entry]:
        return [entry for (_, name), entry in self.entries.items() if name == variant]


def compare(
    indicator: str,
    samples: Mapping[tuple[str, str], Floats],
    problems: list[str],
    variants: list[str],
    baseline: str,
) -> Comparison:
    from scipy import stats

    sign = -1 if indicator == "hv" else 1
    entries, complete = {}, []
    for problem in problems:
        row = {v: samples[problem, v] for v in variants if len(samples.get((problem, v), ()))}
        described = [_describe(values) for values in row.values()]
        ranks = stats.rankdata([sign * entry.mean for entry in described])
        median_ranks = stats.rankdata([sign * entry.median for entry in described])
        tested = [v for v in row if v != baseline and baseline in row]
        tests = {v: _rank_sum(sign * row[v], sign * row[baseline]) for v in tested}
        corrected = dict(zip(tested, holm([p for p, _ in tests.values()]), strict=True))
        for i, variant in enumerate(row):
            p, effect = tests.get(variant, (np.nan, np.nan))
            entries[problem, variant] = described[i]._replace(
                rank=float(ranks[i]), median_rank=float(median_ranks[i]), p=p,
                p_holm=corrected.get(variant, np.nan), effect=effect,
            )  # fmt: skip
        if len(row) == len(variants):
            complete.append(ranks)
    friedman = None
    if len(variants) > 2 and len(complete) > 1 and np.ptp(complete, axis=1).any():
        statistic, p = stats.friedmanchisquare(*np.transpose(complete))
        friedman = float(statistic), float(p)
    return Comparison(indicator, variants, problems, baseline, entries, friedman)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) step-down adjustment, which SciPy lacks."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    steps = np.asarray(p_values, np.float64)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(steps), 1)
    return [float(p) for p in adjusted]


def _describe(values: Floats) -> Entry:
    with np.errstate(invalid="ignore"):  # a run with no feasible point has an infinite IGD
        low, high = np.percentile(values, [25, 75])
        sd = values.std(ddof=1) if len(values) > 1 else np.nan
        return Entry(len(values), *map(float, (values.mean(), sd, np.median(values), high - low)))


def _rank_sum(ours: Floats, baseline: Floats) -> tuple[float, float]:
    """The two-sided p, and A, for values of which smaller is better."""
    from scipy import stats

    statistic, p = stats.mannwhitneyu(baseline, ours)
    return 1.0 if np.isnan(p) else float(p), float(statistic) / (len(ours) * len(baseline))
