"""The test and its interval, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from moea_kit._statistics.two_samples import accepted_shifts, interval, p_value


def scipys(first, second):
    """Each of the three tests. The C² statistic is Brunner and Munzel's, times 4 A (1 - A)."""
    wilcoxon = stats.mannwhitneyu(first, second)
    chance = wilcoxon.statistic / (len(first) * len(second))
    statistic = 4 * chance * (1 - chance) * stats.brunnermunzel(first, second).statistic ** 2
    welch = stats.ttest_ind(first, second, equal_var=False).pvalue
    return [wilcoxon.pvalue, stats.chi2.sf(statistic, 1), welch]


@pytest.mark.parametrize("sizes", [(5, 7), (9, 31), (10, 10), (31, 11)])
def test_p_is_the_largest_of_the_tests(sizes):
    rng, largest = np.random.default_rng(0), set()
    for _ in range(40):
        first, second = rng.normal(size=sizes[0]), rng.normal(0.8, rng.choice([1, 4]), sizes[1])
        if first.max() > second.min() and second.max() > first.min():
            tests = scipys(first, second)[: 3 if min(sizes) < 10 else 2]
            assert p_value(first, second) == pytest.approx(max(tests))
            largest.add(np.argmax(tests))
    assert len(largest) > 1


def test_separate_samples_have_the_exact_p_unless_they_are_few_and_wide():
    low = np.arange(10.0)
    assert p_value(low, low + 10) == p_value(low + 10, low) == 2 / 184756
    assert p_value(np.zeros(4), np.ones(4)) == 2 / 70
    wide = np.array([4.0, 5, 6, 1000])
    assert p_value(low[:4], wide) == pytest.approx(
        stats.ttest_ind(low[:4], wide, equal_var=False)[1]
    )


def test_equal_values_are_no_evidence():
    assert p_value(np.ones(12), np.ones(12)) == 1
    assert interval(np.ones(12), np.ones(12), 0.05) == (0, 0)
    assert interval(np.full(12, 3.0), np.ones(12), 0.05) == (2, 2)


@pytest.mark.parametrize("runs", [5, 11, 31])
@pytest.mark.parametrize("shift", [-3, 0, 0.9])
def test_the_interval_has_the_shifts_that_are_not_rejected(runs, shift):
    rng = np.random.default_rng(runs)
    first, second = rng.normal(shift, size=runs), rng.normal(size=runs)
    low, high = accepted_shifts(first, second, 0.02)
    inside = [p_value(first - each, second) for each in (low + 1e-4, high - 1e-4)]
    outside = [p_value(first - each, second) for each in (low - 1e-4, high + 1e-4)]
    assert max(outside) < 0.02 <= min(inside)
    assert (low <= 0 <= high) == (p_value(first, second) >= 0.02)
    welch = stats.ttest_ind(first, second, equal_var=False).confidence_interval(0.98)
    assert interval(first, second, 0.02) == pytest.approx(
        (min(low, welch.low), max(high, welch.high))
    )


def test_too_few_values_give_no_bounds():
    assert interval(np.arange(3.0), np.arange(3.0) + 9, 0.05) == (-np.inf, np.inf)
