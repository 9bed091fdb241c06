from itertools import combinations

import numpy as np
import pytest

from moea_kit._study.indicators import built_in
from moea_kit._study.statistics import compare, holm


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
