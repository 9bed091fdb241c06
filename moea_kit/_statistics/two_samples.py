"""The test behind every verdict, and the interval that goes with it.

It asks whether a value of one sample tends to be below a value of the other. Wilcoxon's test is
exact if both come from one distribution, ties included, but it rejects too often if their spreads
differ. So p is the largest of its p and those of tests that allow for the spreads.
"""

from math import erfc, sqrt

import numpy as np

from .._core.values import Floats
from .rank_sum import least_p, placements, rank_sum

FEW = 10  # with fewer values, a side's ranks say too little about its spread
HALVINGS = 20  # an interval's ends are found to a millionth of the values' range


def p_value(first: Floats, second: Floats) -> float:
    """Two-sided. Each sample has at least two values, and all are finite."""
    if first.max() < second.min() or second.max() < first.min():
        p = least_p(len(first), len(second))
    else:
        p = max(rank_sum(first, second).p, _c_squared(first, second))
    return max(p, _welch(first, second)) if min(len(first), len(second)) < FEW else p


def _c_squared(first: Floats, second: Floats) -> float:
    """The C² test (Schüürhuis, Konietschke and Brunner, 2025), with Brunner and Munzel's variance.

    Their own variance is a little smaller, so this p is never below theirs.
    """
    of_first, of_second = placements(first, second), placements(second, first)
    chance = float(of_first.mean())
    variance = _variance_of_mean(of_first) + _variance_of_mean(of_second)
    if variance == 0:  # the samples overlap, so all their values are equal
        return 1.0
    statistic = 4 * chance * (1 - chance) * (chance - 0.5) ** 2 / variance
    return erfc(sqrt(statistic / 2))  # chi-square, with one degree of freedom


def _welch(first: Floats, second: Floats) -> float:
    """Welch's (1947) t-test. SciPy's takes twenty times as long, and an interval needs forty."""
    from scipy.special import stdtr

    error, freedom = _error_and_freedom(first, second)
    if error == 0:  # no spread can mislead the ranks
        return 0.0
    return float(2 * stdtr(freedom, -abs(first.mean() - second.mean()) / error))


def _error_and_freedom(first: Floats, second: Floats) -> tuple[float, float]:
    """The standard error of the difference of the means, and Welch's degrees of freedom."""
    a, b = _variance_of_mean(first), _variance_of_mean(second)
    if a + b == 0:
        return 0.0, 1.0
    inverse = (a / (a + b)) ** 2 / (len(first) - 1) + (b / (a + b)) ** 2 / (len(second) - 1)
    return sqrt(a + b), 1 / inverse


def _variance_of_mean(values: Floats) -> float:
    residuals = values - values.sum() / len(values)
    return float(residuals @ residuals) / (len(values) * (len(values) - 1))


def interval(first: Floats, second: Floats, alpha: float) -> tuple[float, float]:
    """Welch's interval of the difference of the means, widened to hold the `accepted_shifts`."""
    from scipy.special import stdtrit

    error, freedom = _error_and_freedom(first, second)
    value, half = first.mean() - second.mean(), -error * stdtrit(freedom, alpha / 2)
    low, high = accepted_shifts(first, second, alpha)
    return min(low, float(value - half)), max(high, float(value + half))


def accepted_shifts(first: Floats, second: Floats, alpha: float) -> tuple[float, float]:
    """The shifts of `first` over `second` that the test does not reject (Lehmann, 1963).

    They hold 0 exactly if p >= alpha, and are unbounded if so few values cannot reach `alpha`.
    """
    if least_p(len(first), len(second)) >= alpha:
        return -np.inf, np.inf

    def is_accepted(shift: float) -> bool:
        return p_value(first - shift, second) >= alpha

    centre = 0.0 if is_accepted(0.0) else float(np.median(first[:, None] - second))
    reach = float(np.ptp(first) + np.ptp(second))
    ends = []
    for step in (-reach, reach):
        inside, outside = centre, centre + step
        while reach and is_accepted(outside):
            inside, outside = outside, 2 * outside - centre
        if centre * outside < 0:  # 0 lies between them, and it is rejected
            outside = 0.0
        for _ in range(HALVINGS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if is_accepted(middle) else (inside, middle)
        ends.append(inside)
    return ends[0], ends[1]
