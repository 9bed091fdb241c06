import numpy as np
import pytest
from moea_kit._report.contrast import Contrast
from moea_kit._study.scale import Pooled
from scipy import stats

from made_up import pooled_scores


def contrast_of(a, b):
    """On one problem, with losses in standard deviations."""
    losses = {("p1", "a"): np.array(a, float), ("p1", "b"): np.array(b, float)}
    return Contrast(Pooled(losses=losses, problems=["p1"], ratios=False), "a", "b", ["p1"])


def test_the_smaller_mean_loss_leads():
    ahead, behind = contrast_of([1, 2], [3, 4]), contrast_of([3, 4], [1, 2])
    assert ahead.first_leads() and not behind.first_leads()
    assert (ahead.leader_first().first, behind.leader_first().first) == ("a", "b")


@pytest.mark.parametrize(
    ("a", "b"), [([1, 2, 3, 6], [4, 5, 7, 8]), ([4, 5, 7, 8], [1, 2, 3, 6])], ids=["wins", "loses"]
)
def test_p_is_that_of_the_exact_rank_sum_test(a, b):
    assert contrast_of(a, b).p() == pytest.approx(stats.mannwhitneyu(a, b, method="exact").pvalue)


def test_nothing_is_significant_if_an_outlier_turns_the_mean_against_the_ranks():
    assert contrast_of([1, 1, 1, 1, 1, 1, 100], [2] * 7).p() == 1


@pytest.mark.parametrize("chosen_from", [1, 5])
def test_the_gap_has_the_paired_t_interval_with_bonferronis_correction(chosen_from):
    a, b = [1, 2, 3, 6], [4, 5, 9, 8]
    gap = contrast_of(a, b).gap(chosen_from)
    interval = stats.ttest_rel(b, a).confidence_interval(1 - 0.05 / chosen_from)
    assert (gap.value, gap.low, gap.high) == pytest.approx((3.5, *interval))


def test_runs_that_cannot_be_paired_get_no_interval():
    sentence = contrast_of([1, 2, 3], [5, 6]).sentence(0.02)
    assert sentence == "a is 3.5 standard deviations better than b (p = 0.02) on p1."


def test_a_sentence_sorts_the_problems_by_their_own_verdicts():
    scores = pooled_scores(6, a=[1, 1, 3, 1], b=[9, 27, 1, 1])
    sentence = Contrast(scores, "a", "b", scores.problems).sentence(0.0002, label="IGD")
    assert sentence == (
        "a is 3.0 times as good as b by IGD (95% interval 3.0 to 3.0, p < 0.001) over 4 problems: "
        "better on p1 (9.0x) and p2 (27.0x); worse on p3 (3.0x); not distinguishable on p4."
    )


def test_the_verdicts_on_problems_have_holms_correction():
    scores = pooled_scores(4, a=[1, 1], b=[3, 3])
    contrast = Contrast(scores, "a", "b", scores.problems)
    assert contrast.p_by_problem() == pytest.approx({"p1": 2 * 2 / 70, "p2": 2 * 2 / 70})
    assert contrast.sentence(0.001).endswith(
        "p = 0.001) over 2 problems: not distinguishable on p1 and p2."
    )
