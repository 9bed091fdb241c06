"""A scale on which problems can be pooled, and intervals on it."""

from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .indicators import Indicator
from .statistics import ALPHA, Samples

RESAMPLES = 4000
FEW_RUNS = 8  # below this, resampling has too little to go on, and Student's t stands in


class Pooled(NamedTuple):
    """Each run's loss, by (problem, variant). Smaller is better.

    If `ratios`, a loss is the logarithm of the score, so that a difference is a factor. Otherwise,
    as for scores below 0, it is the score in standard deviations of its problem.
    """

    losses: dict[tuple[str, str], Floats]
    problems: list[str]
    ratios: bool

    def amount(self, difference: float) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(difference) if self.ratios else difference)

    def by_seed(self, variant: str, problems: list[str]) -> Floats:
        """The mean over problems. They share their seeds, so only seeds are independent."""
        rows = [self.losses[problem, variant] for problem in problems]
        return np.asarray(np.mean([row[: min(map(len, rows))] for row in rows], axis=0))


def pooled(indicator: Indicator, samples: Samples) -> Pooled:
    """A run that failed, or has no finite loss, is put a step beyond the worst of its problem."""
    ratios = not any((values < 0).any() for values in samples.values())
    losses, problems = {}, []
    for problem in dict.fromkeys(problem for problem, _ in samples):
        with np.errstate(divide="ignore"):
            raw = {
                cell: indicator.sign * (np.log(values) if ratios else values)
                for cell, values in samples.items()
                if cell[0] == problem
            }
        finite = np.concatenate([values[np.isfinite(values)] for values in raw.values()])
        finite = finite if len(finite) else np.zeros(1)
        unit = 1.0 if ratios else finite.std() or 1.0
        step = np.log(2) if ratios else unit
        worst, best = finite.max() + step, finite.min() - step
        for cell, values in raw.items():
            losses[cell] = np.nan_to_num(values, nan=worst, posinf=worst, neginf=best) / unit
        problems.append(problem)
    return Pooled(losses, problems, ratios)


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    p: float

    @property
    def is_sure(self) -> bool:
        """Whether the interval and the test both rule out 0, with no correction for others."""
        return self.low * self.high > 0 and self.p < ALPHA


def estimate(by_seed: Floats, chosen_from: int = 1) -> Estimate:
    """The mean of one number for each seed, its 95% interval, and the p of its being 0.

    The interval is the symmetric bootstrap-t (Hall, 1988); SciPy's percentile and BCa intervals
    cover only about 90% at 11 runs. If it is the largest of `chosen_from` such means, the interval
    and p allow for that by Bonferroni's rule.
    """
    from scipy import stats

    count, mean, alpha = len(by_seed), float(by_seed.mean()), ALPHA / chosen_from
    if count < 2:
        return Estimate(mean, -np.inf, np.inf, 1.0)
    error = float(by_seed.std(ddof=1) / np.sqrt(count))
    if error <= 1e-12 * max(abs(mean), 1):  # every seed agrees, so only their signs can be tested
        return Estimate(
            mean, mean, mean, min(chosen_from * 2.0 ** (1 - count), 1) if abs(mean) > 1e-12 else 1.0
        )
    reach = stats.t.isf(alpha / 2, count - 1)
    if count >= FEW_RUNS and alpha * RESAMPLES >= 10:
        drawn = by_seed[np.random.default_rng(0).integers(count, size=(RESAMPLES, count))]
        errors = drawn.std(axis=1, ddof=1) / np.sqrt(count)
        varied = errors > 1e-6 * error
        reach = np.quantile(np.abs(drawn.mean(axis=1) - mean)[varied] / errors[varied], 1 - alpha)
    p = min(chosen_from * 2 * stats.t.sf(abs(mean) / error, count - 1), 1)
    return Estimate(mean, float(mean - reach * error), float(mean + reach * error), float(p))
