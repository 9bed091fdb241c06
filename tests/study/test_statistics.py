from itertools import combinations

import numpy as np
import pytest

from moea_kit._report.formats import latex, markdown
from moea_kit._report.tables import comparison_grid
from moea_kit._study.indicators import built_in
from moea_kit._study.statistics import compare, holm

NAN, INF = np.nan, np.inf


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_rank_sum_test_by_enumeration():
    ours, base = np.array([1.0, 2, 3, 6]), np.array([4.0, 5, 7, 8, 9])
    entry = compare(
        built_in("igd"), {("p", "a"): ours, ("p", "b"): base}, ["p"], ["a", "b"], "b"
    ).entries
    as_low = np.mean([sum(ranks) <= 12 for ranks in combinations(range(1, 10), 4)])
    assert entry["p", "a"].p == pytest.approx(2 * as_low)
    assert entry["p", "a"].effect == 18 / 20
    assert (entry["p", "a"].mean, entry["p", "a"].sd) == pytest.approx((3, (14 / 3) ** 0.5))


@pytest.mark.parametrize(("indicator", "marks"), [("igd", ["+", "", "-"]), ("hv", ["-", "", "+"])])
def test_marks_ranks_and_friedman(indicator, marks):
    samples = {(p, v): 10.0 * k + np.arange(6) for p in "pqrs" for k, v in enumerate("abc")}
    comparison = compare(built_in(indicator), samples, list("pqrs"), list("abc"), "b")
    assert [comparison.entries["p", v].mark(False) for v in "abc"] == marks
    assert comparison.entries["p", "a"].rank == (1 if indicator == "igd" else 3)
    assert comparison.friedman == pytest.approx((8, 6 / 6**4))  # all four problems agree


def test_identical_samples_tie():
    samples = {("p", v): np.ones(5) for v in "ab"}
    entry = compare(built_in("hv"), samples, ["p"], ["a", "b"], "a").entries["p", "b"]
    assert (entry.mark(True), entry.rank, entry.effect) == ("=", 1.5, 0.5)


def test_marks_follow_holms_correction():
    base = np.arange(6.0)
    samples = {("p", "base"): base, ("p", "a"): base + 3.5, ("p", "b"): base, ("p", "c"): base}
    comparison = compare(built_in("igd"), samples, ["p"], ["base", "a", "b", "c"], "base")
    entry = comparison.entries["p", "a"]
    assert entry.p == pytest.approx(14 / 924) and entry.p_holm == pytest.approx(42 / 924)
    samples["p", "d"] = base
    comparison = compare(built_in("igd"), samples, ["p"], ["base", *"abcd"], "base")
    plain, corrected = (comparison_grid(comparison, robust).rows[0][2] for robust in (False, True))
    assert "] -" in plain.text and "] =" in corrected.text


def table(indicator="igd", robust=False, **samples):
    scores = {("p", name): np.array(values, float) for name, values in samples.items()}
    comparison = compare(built_in(indicator), scores, ["p"], list(samples), next(iter(samples)))
    return comparison, comparison_grid(comparison, robust)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize(("indicator", "lucky"), [("igd", 0.1), ("hv", 9)])
def test_failing_never_improves_a_rank_and_every_form_shows_it(indicator, lucky, robust):
    _, grid = table(indicator, robust, sound=np.linspace(1, 2, 22), frail=[lucky] * 3 + [NAN] * 19)
    _, sound, frail = grid.rows[0]
    assert sound.best and not frail.best and "[2] -" in frail.text
    assert all("19 of 22 failed" in form(grid) for form in (markdown, latex))


def test_a_cell_is_never_both_best_and_worse_without_a_word():
    _, grid = table(base=[*np.linspace(1, 1.1, 10), 50], steady=np.linspace(2, 2.1, 11))
    steady = grid.rows[0][2]
    assert "[1] -" in steady.text and not steady.best and "disagree" in grid.note


def test_so_few_runs_cannot_reach_significance():
    assert "cannot reach 5%" in table(a=[0.886, 0.887, 0.888], b=[0.006, 0.007, 0.008])[1].note
    assert "cannot reach" not in table(a=[1, 2, 3, 4], b=[5, 6, 7, 8])[1].note


@pytest.mark.parametrize(
    ("values", "median", "iqr"),
    [([1, 2, 3, 4, INF], 3, 2), ([1, 2, INF, INF], INF, INF), ([INF] * 3, INF, INF)],
)
def test_infinite_scores_have_a_spread(values, median, iqr):
    entry = table(a=values)[0].entries["p", "a"]
    assert (entry.median, entry.iqr) == (median, iqr)


def test_friedman_on_two_problems_is_exact():
    samples = {(p, v): np.full(3, k * 1.0) for p in "pq" for k, v in enumerate("abc")}
    assert compare(built_in("igd"), samples, ["p", "q"], list("abc"), "a").friedman[1] == 1 / 6
