"""A scale on which problems can be pooled, and confidence intervals on it."""

from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .indicators import Indicator
from .statistics import ALPHA, Samples

RESAMPLES = 4000
FEW_RUNS = 8  # with fewer, the bootstrap is unreliable, and Student's t is used
LEAST_TAIL = 10  # the resamples that must lie beyond a quantile, for it to be estimated


class Pooled(NamedTuple):
    """Each run's loss, by (problem, variant). Smaller is better.

    If `ratios`, a loss is log(score), so that a difference of losses is a ratio of scores.
    Otherwise, as when a score is below 0, it is score / sd, with the sd of its problem's scores.
    The sign is turned for an indicator that is maximised.
    """

    losses: dict[tuple[str, str], Floats]
    problems: list[str]
    ratios: bool

    def amount(self, difference: float) -> float:
        """A difference of losses as a ratio of scores, or else in standard deviations."""
        if not self.ratios:
            return float(difference)
        with np.errstate(over="ignore"):
            return float(np.exp(difference))

    def by_seed(self, variant: str, problems: list[str]) -> Floats:
        """The mean over problems. They share their seeds, so only seeds are independent."""
        rows = [self.losses[problem, variant] for problem in problems]
        seeds = min(map(len, rows))
        return np.asarray(np.mean([row[:seeds] for row in rows], axis=0))


def pooled(indicator: Indicator, samples: Samples) -> Pooled:
    ratios = not any((scores < 0).any() for scores in samples.values())
    problems = list(dict.fromkeys(problem for problem, _ in samples))
    losses: dict[tuple[str, str], Floats] = {}
    for problem in problems:
        own = {cell: scores for cell, scores in samples.items() if cell[0] == problem}
        losses |= _losses(indicator, own, ratios)
    return Pooled(losses, problems, ratios)


def _losses(indicator: Indicator, samples: Samples, ratios: bool) -> dict[tuple[str, str], Floats]:
    """One problem's. NaN (a failed run) and +inf become max + step, and -inf becomes min - step,
    where the step is log(2) for ratios, and otherwise one standard deviation."""
    if ratios:
        with np.errstate(divide="ignore"):
            samples = {cell: np.log(scores) for cell, scores in samples.items()}
    raw = {cell: indicator.sign * scores for cell, scores in samples.items()}
    finite = np.concatenate([losses[np.isfinite(losses)] for losses in raw.values()])
    if not len(finite):
        finite = np.zeros(1)
    if ratios:
        unit, step = 1.0, np.log(2)
    else:
        unit = step = finite.std() or 1.0
    worst, best = finite.max() + step, finite.min() - step
    return {
        cell: np.nan_to_num(losses, nan=worst, posinf=worst, neginf=best) / unit
        for cell, losses in raw.items()
    }


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    p: float

    @property
    def is_sure(self) -> bool:
        """Whether the interval and the test both rule out 0, with no correction for others."""
        return (self.low > 0 or self.high < 0) and self.p < ALPHA


def estimate(by_seed: Floats, chosen_from: int = 1) -> Estimate:
    """The mean of one number for each seed, its 95% interval, and the p of a t-test against 0.

    The interval is the symmetric bootstrap-t (Hall, 1988); SciPy's percentile and BCa intervals
    cover only about 90% at 11 runs. If it is the largest of `chosen_from` such means, the interval
    and p allow for that by Bonferroni's rule.
    """
    from scipy import stats

    count, mean = len(by_seed), float(by_seed.mean())
    if count < 2:
        return Estimate(mean, -np.inf, np.inf, 1.0)
    error = float(by_seed.std(ddof=1) / np.sqrt(count))
    if error <= 1e-12 * max(abs(mean), 1):  # every seed agrees, which leaves the sign test
        p = 2.0 ** (1 - count) if abs(mean) > 1e-12 else 1.0
        return Estimate(mean, mean, mean, min(chosen_from * p, 1.0))
    alpha = ALPHA / chosen_from
    if count >= FEW_RUNS and alpha * RESAMPLES >= LEAST_TAIL:
        critical = np.quantile(_bootstrap_t(by_seed, error), 1 - alpha)
    else:
        critical = stats.t.isf(alpha / 2, count - 1)
    half_width = float(critical * error)
    p = float(2 * stats.t.sf(abs(mean) / error, count - 1))
    return Estimate(mean, mean - half_width, mean + half_width, min(chosen_from * p, 1.0))


def _bootstrap_t(sample: Floats, standard_error: float) -> Floats:
    """|t| for each resample, leaving out those whose values are all the same."""
    count = len(sample)
    resamples = sample[np.random.default_rng(0).integers(count, size=(RESAMPLES, count))]
    errors = resamples.std(axis=1, ddof=1) / np.sqrt(count)
    varied = errors > 1e-6 * standard_error
    return np.asarray(np.abs(resamples.mean(axis=1) - sample.mean())[varied] / errors[varied])
