"""Comparisons of scores that are made up. test_simulation.py has their rates of error."""

import numpy as np
import pytest

from moea_kit._statistics.comparisons import Pair, compared
from moea_kit._statistics.table import table_of
from moea_kit._statistics.two_samples import interval, p_value

from made_up import around, samples_of, table_from
from support import system

NAN, INF = np.nan, np.inf


def rows_of(sign=1, pools=None, families=1, **runs):
    pairs = [Pair.of_variants(name, "a") for name in list(runs)[1:]]
    rows = compared(table_from(samples_of(**runs), sign), pairs, pools, families)
    return {(row.pair.name, row.problem): row for row in rows}


def numbers(row):
    return [row.ratio, row.low, row.high, row.test.p]


def expected(ours, baseline, tests):
    """From the logarithms."""
    ends = interval(ours, baseline, 0.05 / tests)
    p = min(tests * p_value(ours, baseline), 1)
    return pytest.approx([*np.exp([ours.mean() - baseline.mean(), *ends]), p], rel=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_row_tests_each_seeds_mean_logarithm_with_bonferronis_correction(sign):
    rng = np.random.default_rng(0)
    a, b, c = (rng.normal(k, 1 + k, (2, 10 + k)) for k in range(3))
    rows = rows_of(sign, a=np.exp(a), b=np.exp(b), c=np.exp(c))
    for name, logs in (("b", b), ("c", c)):
        assert numbers(rows[name, "p2"]) == expected(logs[1], a[1], 6)
        assert numbers(rows[name, "all"]) == expected(logs.mean(axis=0), a.mean(axis=0), 6)
    assert numbers(rows_of(sign, families=2, a=np.exp(a), b=np.exp(b))["b", "p1"]) == expected(
        b[0], a[0], 6
    )


def test_a_pool_of_one_problem_a_copy_and_a_single_run_do_not_enlarge_the_family():
    a, b = around(1, spread=1), around(2, spread=1)
    rows = rows_of(a=[a, a], b=[b, None], again=[b, None], same=[a, a], c=[[5], [5]])
    assert numbers(rows["b", "p1"]) == expected(np.log(b), np.log(a), 1)
    assert numbers(rows["again", "all"]) == numbers(rows["b", "p1"])
    assert numbers(rows["c", "all"]) == pytest.approx([5, NAN, NAN, NAN], nan_ok=True)
    assert (rows["c", "all"].verdict, rows["b", "p2"].problems) == ("unclear", [])


def test_a_problem_listed_twice_adds_no_evidence():
    a, b = around(1, spread=1), around(2, spread=1)
    twice = rows_of(a=[a, a], b=[b, b])
    assert twice["b", "all"].test.p == twice["b", "p1"].test.p < 1


def test_zeros_are_scores():
    row = rows_of(a=[0.02], b=[[0] * 9 + [0.040, 0.041]])["b", "p1"]
    assert (row.verdict, row.scored, row.unscored) == ("better", 11, 0) and np.isnan(row.ratio)
    assert row.win_probability == pytest.approx(9 / 11)
    assert row.difference == pytest.approx(0.081 / 11 - 0.02, abs=1e-6)
    assert rows_of(a=[[0] * 11], b=[1])["b", "all"].verdict == "worse"
    assert rows_of(-1, a=[2], b=[np.linspace(0, 0.009, 11)])["b", "all"].verdict == "worse"


def test_a_ratio_is_kept_where_another_variant_or_problem_has_a_zero():
    rows = rows_of(a=[1, 1], b=[2, [0] * 11], c=[3, 3])
    assert [rows["b", "p1"].ratio, rows["c", "all"].ratio] == pytest.approx([2, 3])
    assert np.isnan([rows["b", "all"].ratio, rows["b", "all"].difference]).all()


@pytest.mark.parametrize("missing", [NAN, INF])
def test_failed_and_infeasible_runs_lose_however_good_the_others_are(missing):
    row = rows_of(a=[1], b=[[0.5] + [missing] * 10])["b", "p1"]
    assert (row.verdict, row.scored, row.baseline_scored, row.unscored) == ("worse", 1, 11, 10)
    assert numbers(row)[:3] == pytest.approx([0.5, NAN, NAN], nan_ok=True)
    assert rows_of(a=[1], b=[[missing] * 11])["b", "all"].verdict == "worse"
    assert rows_of(a=[[missing] * 11], b=[[missing] * 11])["b", "all"].problems == []


def test_a_run_with_no_score_is_left_out():
    samples = samples_of(a=[1, 1], b=[[*around(0.5, 9), NAN, NAN], 0.5])
    table = table_of(samples, {cell: np.zeros(11, bool) for cell in samples}, 1, {})
    one, _, both = compared(table, [Pair.of_variants("b", "a")])
    assert (one.verdict, one.unscored, one.win_probability) == ("better", 2, 1)
    assert one.low < one.ratio == pytest.approx(0.5) and both.verdict == "better"


@pytest.mark.parametrize(("sign", "verdict"), [(1, "worse"), (-1, "better")])
def test_the_verdict_follows_the_indicators_direction(sign, verdict):
    assert rows_of(sign, a=[1], b=[2])["b", "all"].verdict == verdict
    steps = np.linspace(-1, 1, 11)
    rows = rows_of(sign, a=[steps, 9 * steps], b=[steps + 50, 9 * steps + 30])
    one, both = rows["b", "p1"], rows["b", "all"]
    assert (one.verdict, both.verdict) == (verdict, verdict)
    assert [one.difference, both.difference] == pytest.approx([50, 40])
    assert 49 < one.low < 50 < one.high < 51 and np.isnan(both.low)


def test_a_pool_is_mixed_if_its_problems_disagree_however_large_one_gain_is():
    rows = rows_of(pools={"two": ["p2", "p3"]}, a=[1, 1, 1], b=[1e-6, 1.1, 1.1])
    assert (rows["b", "all"].verdict, rows["b", "two"].verdict) == ("mixed", "worse")


def test_a_pool_is_mixed_if_a_problems_uncorrected_mark_points_against_it():
    rows = rows_of(a=[1, 1], b=[1e-6, 1.007])
    assert (rows["b", "p2"].verdict, rows["b", "p2"].test.mark) == ("unclear", -1)
    assert rows["b", "all"].verdict == "mixed"


def test_too_few_runs_for_any_verdict_are_known_as_such():
    def test(runs):
        return rows_of(a=[[0.1] * runs], b=[[0.2] * runs])["b", "all"].test

    assert test(3).runs_needed == 4 and test(3).p == pytest.approx(0.1)
    assert not test(4).runs_needed and test(4).direction == -1


def test_a_pool_tests_only_the_seeds_that_a_side_has_on_every_problem():
    many = around(0.5, 31)
    assert np.isnan(rows_of(a=[1, 1, 1], b=[many, [10], [10]])["b", "all"].test.p)
    row = rows_of(a=[1, 1, 1], b=[many, around(10, 10), 10])["b", "all"]
    assert (row.test.direction, row.ratio) == (-1, pytest.approx(50 ** (1 / 3)))


def test_an_indicator_with_any_score_below_0_has_differences_on_every_problem():
    row = rows_of(a=[1, [-1, 1]], b=[3, [-1, 1]])["b", "p1"]
    assert np.isnan(row.ratio) and row.low < row.difference < row.high == pytest.approx(2, abs=0.05)


def test_there_is_no_interval_if_only_the_ranks_show_the_difference():
    row = rows_of(a=[1], b=[[*around(0.9, 30), 1e9]])["b", "p1"]
    assert row.verdict == "better" and row.ratio > 1 and np.isnan(row.low)


@pytest.mark.parametrize(
    ("stuck", "spread"), [system(0, 0.3), (0, 2), (0.15, 0.3), system(0.5, 0.3)]
)
def test_an_interval_covers_the_true_ratio(stuck, spread):
    """A share of the variant's runs are `stuck` at 30 times the score."""
    rng, covered = np.random.default_rng(0), []
    for _ in range(100):
        b = rng.lognormal(0, spread, 31) * np.where(rng.random(31) < stuck, 30, 1)
        row = rows_of(a=[rng.lognormal(0, 0.3, 31)], b=[b])["b", "p1"]
        covered.append(not (row.low > 30**stuck or row.high < 30**stuck))
    assert np.mean(covered) >= 0.9
