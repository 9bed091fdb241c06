from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from moea_kit._statistics.rank_sum import least_p, rank_sum
from moea_kit._statistics.ranking import holm, ranked

from made_up import table_from

NAN, INF = np.nan, np.inf
SIGNS = {"igd": 1, "hv": -1}


def on_one_problem(indicator="igd", **scores):
    """The first variant is the baseline."""
    samples = {("p", name): np.array(values, float) for name, values in scores.items()}
    return ranked(table_from(samples, SIGNS[indicator]), list(scores), next(iter(scores)))


def friedman_of(table):
    """`table` has a row of scores for each problem, and a column for each variant."""
    problems, variants = [f"p{i}" for i in range(len(table))], list("abcde"[: len(table[0])])
    samples = {
        (problem, variant): np.array([float(score)])
        for problem, row in zip(problems, table, strict=True)
        for variant, score in zip(variants, row, strict=True)
    }
    return ranked(table_from(samples), variants, "a").friedman


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_rank_sum_test_by_enumeration():
    ours, base = np.array([1.0, 2, 3, 6]), np.array([4.0, 5, 7, 8, 9])
    entry = on_one_problem(b=base, a=ours).entries
    as_low = np.mean([sum(ranks) <= 12 for ranks in combinations(range(1, 10), 4)])
    assert entry["p", "a"].p == pytest.approx(2 * as_low)
    assert entry["p", "a"].effect == 18 / 20
    assert (entry["p", "a"].mean, entry["p", "a"].sd) == pytest.approx((3, (14 / 3) ** 0.5))


@pytest.mark.parametrize(("indicator", "marks"), [("igd", ["+", "", "-"]), ("hv", ["-", "", "+"])])
def test_marks_ranks_and_friedman(indicator, marks):
    samples = {(p, v): 10.0 * k + np.arange(6) for p in "pqrs" for k, v in enumerate("abc")}
    comparison = ranked(table_from(samples, SIGNS[indicator]), list("abc"), "b")
    assert [comparison.entries["p", v].mark(False) for v in "abc"] == marks
    assert comparison.entries["p", "a"].rank == (1 if indicator == "igd" else 3)
    assert comparison.friedman == pytest.approx((8, 6 / 6**4))  # all four problems agree


def test_identical_samples_tie():
    samples = {("p", v): np.ones(5) for v in "ab"}
    entry = ranked(table_from(samples, -1), ["a", "b"], "a").entries["p", "b"]
    assert (entry.mark(True), entry.rank, entry.effect) == ("=", 1.5, 0.5)


@pytest.mark.parametrize(
    ("values", "median", "iqr"),
    [([1, 2, 3, 4, INF], 3, 2), ([1, 2, INF, INF], INF, INF), ([INF] * 3, INF, INF)],
)
def test_infinite_scores_have_a_spread(values, median, iqr):
    entry = on_one_problem(a=values).entries["p", "a"]
    assert (entry.median, entry.iqr) == (median, iqr)


def test_friedman_on_two_problems_is_exact():
    samples = {(p, v): np.full(3, k * 1.0) for p in "pq" for k, v in enumerate("abc")}
    assert ranked(table_from(samples), list("abc"), "a").friedman[1] == 1 / 6


def test_holm_stops_at_one():
    assert holm([0.6, 0.01, 0.7]) == pytest.approx([1, 0.03, 1])
    assert holm([]) == []


@pytest.mark.parametrize("sizes", [(3, 7), (7, 3), (6, 6), (11, 11), (30, 12)])
def test_the_rank_sum_test_is_scipys_without_ties(sizes):
    rng = np.random.default_rng(0)
    ours, base = rng.normal(size=sizes[0]), rng.normal(0.7, size=sizes[1])
    p, effect = rank_sum(ours, base)
    assert p == pytest.approx(stats.mannwhitneyu(ours, base).pvalue)
    assert effect == pytest.approx(np.mean(ours[:, None] < base))


def test_the_rank_sum_test_of_few_runs_is_exact_with_ties():
    ours, base = np.array([1.0, 1, 2, 3, INF]), np.array([2.0, 3, 3, INF, INF, INF])

    def distance_from_half(a, b):
        return abs(np.mean(np.less.outer(a, b) + 0.5 * np.equal.outer(a, b)) - 0.5)

    exact = stats.permutation_test(
        (ours, base), distance_from_half, alternative="greater", n_resamples=np.inf
    )
    p, effect = rank_sum(ours, base)
    assert (p, effect) == pytest.approx((exact.pvalue, 0.5 + exact.statistic))


@pytest.mark.parametrize("runs", [4, 20])
def test_equal_scores_give_no_evidence(runs):
    assert rank_sum(np.ones(runs), np.ones(runs)) == (1, 0.5)


def test_no_p_is_below_what_a_permutation_test_could_give():
    assert least_p(3, 2) == 2 / 10
    assert rank_sum(np.zeros(1), np.ones(3)).p == 2 / 4
    assert rank_sum(np.zeros(2), np.ones(300)).p == pytest.approx(2 / (302 * 301 / 2))


@pytest.mark.parametrize("runs", [2, 4, 6, 7, 11])
def test_summaries_are_numpys_and_leave_out_failed_runs(runs):
    scores = np.random.default_rng(0).lognormal(size=runs)
    entry = on_one_problem(a=[NAN, *scores, NAN]).entries["p", "a"]
    assert (entry.runs, entry.failed) == (runs, 2)
    expected = scores.mean(), stats.tstd(scores), np.median(scores), stats.iqr(scores)
    assert (entry.mean, entry.sd, entry.median, entry.iqr) == pytest.approx(expected)


def test_the_sd_of_one_run_is_unknown_and_that_of_an_infinite_score_is_infinite():
    one, infinite, none = on_one_problem(a=[3], b=[1, 2, INF], c=[NAN, NAN]).entries.values()
    assert one.mean == one.median == 3 and np.isnan(one.sd)
    assert infinite.mean == infinite.sd == INF
    assert (none.runs, none.failed) == (0, 2) and np.isnan([none.mean, none.median]).all()


@pytest.mark.parametrize(("indicator", "sign"), [("igd", 1), ("hv", -1)])
def test_ranks_go_by_the_mean_and_median_ranks_by_the_median(indicator, sign):
    scores = {"outlier": [1, 1, 100], "steady": [2, 2, 2], "skewed": [0, 5, 5]}
    comparison = on_one_problem(indicator, **{k: sign * np.array(v) for k, v in scores.items()})
    assert [entry.rank for entry in comparison.entries.values()] == [3, 1, 2]
    assert [entry.median_rank for entry in comparison.entries.values()] == [1, 2, 3]


def test_the_rate_of_failures_ranks_before_the_mean():
    comparison = on_one_problem(
        all=[NAN], half=[1, NAN], third=[2] * 4 + [NAN] * 2, none=[9, 9], other_half=[3, NAN]
    )
    assert [entry.rank for entry in comparison.entries.values()] == [5, 3, 2, 1, 4]


def test_a_tie_in_failures_does_not_let_the_mean_outrank_them():
    comparison = on_one_problem(a=[8], b=[9], c=[1, NAN], d=[2, NAN], e=[0, NAN, NAN])
    assert [entry.rank for entry in comparison.entries.values()] == [1, 2, 3, 4, 5]


def test_failures_count_in_the_median_rank_and_break_its_ties():
    comparison = on_one_problem(a=[2, 2, NAN], b=[2, 2, 2], c=[1, NAN, NAN])
    assert [entry.median_rank for entry in comparison.entries.values()] == [2, 1, 3]


@pytest.mark.parametrize("indicator", ["igd", "hv"])
def test_a_failed_run_loses_to_every_other(indicator):
    entry = on_one_problem(indicator, base=[1, 2, 3, 4], frail=[NAN] * 4).entries["p", "frail"]
    assert (entry.effect, entry.mark(False)) == (0, "-") and entry.p == pytest.approx(2 / 70)


def test_only_corrected_marks_use_holms_p():
    base = np.arange(4.0)
    comparison = on_one_problem(base=base, worse=base + 9, same=base)
    entry = comparison.entries["p", "worse"]
    assert (entry.p, entry.p_holm) == pytest.approx((2 / 70, 4 / 70))
    assert (entry.mark(corrected=False), entry.mark(corrected=True)) == ("-", "=")


def test_too_few_runs_allows_for_the_correction_and_counts_failed_runs():
    four = [1, 2, 3, NAN]  # four against four can reach 2/70, and twice that is above 5%
    assert not on_one_problem(a=four, b=four).too_few_runs(corrected=True)
    assert not on_one_problem(a=four, b=four, c=four).too_few_runs(corrected=False)
    assert on_one_problem(a=four, b=four, c=four).too_few_runs(corrected=True)
    assert on_one_problem(a=four, b=four, c=[1, 2]).too_few_runs(corrected=False)


def test_variants_are_compared_only_where_they_have_runs():
    many = np.arange(9.0)
    samples = {("p", v): many + k for k, v in enumerate("abc")}
    samples |= {("q", "b"): np.array([7.0]), ("q", "c"): np.array([5.0])}
    comparison = ranked(table_from(samples), list("abc"), "a")
    assert comparison.problems == ["p", "q"] and comparison.friedman is None
    assert [entry.rank for entry in comparison.column("c")] == [3, 1]
    assert comparison.entries["q", "b"].mark(False) == ""
    assert not comparison.too_few_runs(corrected=True)


def test_friedman_needs_three_variants_two_problems_and_some_difference():
    assert friedman_of([[1, 2], [1, 2], [1, 2]]) is None
    assert friedman_of([[1, 2, 3]]) is None
    assert friedman_of([[1, 1, 1], [2, 2, 2]]) is None
    assert friedman_of([[1, 1, 1], [1, 2, 3]]).p == 1


def test_friedmans_p_is_the_share_of_arrangements_with_as_large_a_statistic():
    table = [[1, 2, 3], [1, 3, 3], [2, 1, 3]]
    observed = stats.friedmanchisquare(*np.transpose(table)).statistic
    arrangements = np.array(list(product(*map(permutations, stats.rankdata(table, axis=1)))))
    variances = arrangements.sum(axis=1).var(axis=1)  # of the rank sums; the first is observed
    assert friedman_of(table) == pytest.approx(
        (observed, np.mean(variances >= variances[0] - 1e-9))
    )


def test_friedmans_p_on_many_problems_is_near_the_chi_square():
    table = np.random.default_rng(0).normal([0, 0, 0.2, 0.4], size=(40, 4))
    statistic, p = stats.friedmanchisquare(*table.T)
    assert friedman_of(table) == pytest.approx((statistic, p), abs=0.015)


def test_a_sampled_friedman_p_is_never_zero():
    assert friedman_of([[1, 2, 3, 4]] * 12).p == 1 / 20_001


@pytest.mark.parametrize("sign", [1, -1])
def test_a_median_between_a_number_and_an_infinity_is_that_infinity(sign):
    assert on_one_problem(a=[1, sign * INF]).entries["p", "a"].median == sign * INF


@pytest.mark.parametrize(("runs", "ours", "theirs"), [(11, 4, 0), (33, 20, 11), (80, 30, 18)])
def test_two_levels_of_scores_give_fishers_exact_p(runs, ours, theirs):
    samples = (np.where(np.arange(runs) < feasible, 1.0, INF) for feasible in (ours, theirs))
    exact = stats.fisher_exact([[ours, runs - ours], [theirs, runs - theirs]]).pvalue
    assert rank_sum(*samples).p == pytest.approx(exact, abs=0.006 if runs > 55 else 1e-12)


def test_four_feasible_runs_of_eleven_against_none_are_not_significant():
    entry = on_one_problem(a=[INF] * 11, b=[1, 2, 3, 4] + [INF] * 7).entries["p", "b"]
    assert entry.p == pytest.approx(0.090, abs=5e-4) and entry.mark(False) == "="


def test_a_copy_of_a_variant_is_no_evidence_for_friedman():
    table = [[1, 2, 3], [1, 3, 2], [1, 2, 3], [2, 1, 3]]
    assert friedman_of([[*row, row[2], row[2]] for row in table]) == friedman_of(table)


def test_of_infinite_means_the_one_with_fewer_infeasible_runs_ranks_first():
    comparison = on_one_problem(never=[INF] * 3, mostly=[9, 9, INF], once=[1, INF, INF])
    assert [entry.rank for entry in comparison.entries.values()] == [3, 1, 2]


def test_equal_sums_of_many_ranks_give_a_p_of_1():
    ours = np.array([*range(5), *range(15, 20)], float)
    assert rank_sum(ours, np.arange(5.0, 15)) == (1, 0.5)
