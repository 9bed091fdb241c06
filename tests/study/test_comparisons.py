"""The estimator and the comparisons, against SciPy and on simulated scores of known truth."""

import numpy as np
import pytest
from scipy import stats

from moea_kit._study.comparisons import against_baseline
from moea_kit._study.estimator import estimate

from made_up import HV, IGD, around, scores_of

NAN, INF = np.nan, np.inf


def compared(indicator=IGD, pools=None, **runs):
    rows = against_baseline(scores_of(indicator, **runs), list(runs)[1:], "a", pools)
    return {(row.variant, row.problem): row for row in rows}


def welch(ours, baseline, family):
    test = stats.ttest_ind(ours, baseline, equal_var=False)
    interval = test.confidence_interval(1 - 0.05 / family)
    value = np.mean(ours) - np.mean(baseline)
    return pytest.approx((value, *interval, min(family * test.pvalue, 1)))


def test_every_row_is_scipys_welch_test_with_bonferronis_correction():
    rng = np.random.default_rng(0)
    a, b, c = (rng.normal(k, 1 + k, (2, 6 + k)) for k in range(3))
    rows = compared(a=np.exp(a), b=np.exp(b), c=np.exp(c))
    for name, logs in (("b", b), ("c", c)):
        assert rows[name, "p2"].size == welch(logs[1], a[1], 6)
        assert rows[name, "all"].size == welch(logs.mean(axis=0), a.mean(axis=0), 6)


def test_a_pool_of_one_problem_and_a_row_with_no_test_do_not_enlarge_the_family():
    a, b = [1, 2, 4], [9, 20, 30]
    rows = compared(a=[a, a], b=[b, None], c=[[5], [NAN, 5]])
    assert rows["b", "p1"].size == rows["b", "all"].size == welch(np.log(b), np.log(a), 1)
    assert rows["c", "all"].size.value == pytest.approx(np.log(2.5))
    assert np.isnan(rows["c", "all"].size[1:]).all() and rows["c", "all"].verdict == "unclear"


def test_a_problem_listed_twice_adds_no_evidence():
    a, b = np.log([1, 2, 4, 3]), np.log([9, 20, 30, 7])
    values = {(problem, name): row for problem in "pq" for name, row in (("a", a), ("b", b))}
    weights = {cell: 0.5 if cell[1] == "b" else -0.5 for cell in values}
    assert estimate(values, weights) == welch(b, a, 1)


def test_a_problem_with_few_scores_that_holds_the_variance_sets_the_freedom():
    noisy, steady = np.array([1, 5, *[NAN] * 9]), np.linspace(0, 1e-6, 11)
    size = estimate({("p", "a"): noisy, ("q", "a"): steady}, {("p", "a"): 1, ("q", "a"): 1})
    assert size.high - size.value == pytest.approx(stats.t.ppf(0.975, 1) * 2, rel=1e-3)


def test_runs_with_no_usable_score_are_counted_and_never_replaced():
    rows = compared(a=[[1, 4, INF], [INF] * 3], b=[[8, 0, NAN, 2], [1, 2]])
    assert np.exp(rows["b", "p1"].size.value) == np.exp(rows["b", "all"].size.value) == 2
    assert [rows["b", problem].unscored for problem in ("p1", "p2", "all")] == [3, 3, 6]
    assert np.isnan(rows["b", "p2"].size.value) and rows["b", "all"].problems == ["p1"]
    assert rows["b", "all"][6:8] == (2, 2)


@pytest.mark.parametrize(("indicator", "verdict"), [(IGD, "worse"), (HV, "better")])
def test_the_verdict_follows_the_indicators_direction(indicator, verdict):
    assert compared(indicator, a=[1], b=[2])["b", "all"].verdict == verdict
    signed = compared(indicator, a=[[-1, 0, 1]], b=[[49, 50, 51]])["b", "all"]
    assert (signed.verdict, signed.size.value) == (verdict, 50)


def test_a_pool_is_mixed_if_its_problems_disagree_however_large_one_gain_is():
    rows = compared(pools={"two": ["p2", "p3"]}, a=[1, 1, 1], b=[1e-6, 1.1, 1.1])
    assert (rows["b", "all"].verdict, rows["b", "two"].verdict) == ("mixed", "worse")


def test_six_variants_of_five_runs_find_a_large_gap():
    rng = np.random.default_rng(0)
    others = {name: [rng.normal(1.43, 0.12, 5)] for name in "bcdef"}
    rows = compared(a=[rng.normal(0.22, 0.04, 5)], **others)
    assert {row.verdict for row in rows.values()} == {"worse"}


def test_scores_with_no_spread_are_judged_by_a_permutation_test():
    def size(runs, score):
        return compared(a=[[0.1] * runs], b=[[score] * runs])["b", "all"].size

    assert size(4, 0.2) == pytest.approx((*[np.log(2)] * 3, 2 / 70))
    assert np.isnan(size(3, 0.2).p) and size(9, 0.3 - 0.2) == (0, 0, 0, 1)
    assert compared(a=[[1.0] * 3], b=[around(2)])["b", "all"].verdict == "worse"


NOISE = {
    "normal": lambda rng, size: rng.normal(size=size),
    "skewed": lambda rng, size: rng.gumbel(size=size) - np.euler_gamma,
    "heavy": lambda rng, size: rng.standard_t(4, size),
}


def simulated(rng, noise, truth, spreads, runs):
    """Three problems of very different scales, on which a seed is lucky or unlucky alike."""
    logs = 5 * np.arange(3)[:, None] + truth[:, :, None]
    logs = logs + spreads[:, :, None] * NOISE[noise](rng, (3, 3, runs))
    logs = logs + 0.3 * spreads[:, :1, None] * rng.normal(size=(3, 1, runs))
    rows = compared(**dict(zip("abc", np.exp(logs), strict=True)))
    for row in rows.values():
        excludes_no_difference = row.size.low > 0 or row.size.high < 0
        assert excludes_no_difference == (row.size.p < 0.05)
        assert row.verdict == "mixed" or excludes_no_difference == (row.verdict != "unclear")
    return rows


@pytest.mark.parametrize(
    ("noise", "spreads", "runs"),
    [
        ("normal", [[0.3], [0.3], [0.3]], 5),
        ("normal", [[0.1], [0.3], [1.0]], 11),
        ("skewed", [[0.3], [0.3], [0.3]], 11),
        ("skewed", [[0.2], [0.3], [0.4]], 11),
        ("heavy", [[0.1, 0.1, 2.0]] * 3, 11),
    ],
)
def test_all_intervals_cover_the_truth_at_once_in_about_95_studies_of_100(noise, spreads, runs):
    """So at most about 5 make a false claim. c is far worse on one problem, and else the same."""
    rng, truth = np.random.default_rng(1), np.array([[0, 0, 0], [0, 0, 0], [0, 0, 2.0]])
    true = {"p1": 0, "p2": 0, "p3": 2, "all": 2 / 3}
    covered = []
    for _ in range(300):
        rows = simulated(rng, noise, truth, np.broadcast_to(spreads, (3, 3)), runs)
        covered.append(
            all(r.size.low <= (v == "c") * true[p] <= r.size.high for (v, p), r in rows.items())
        )
    assert 0.92 <= np.mean(covered) <= 0.99
