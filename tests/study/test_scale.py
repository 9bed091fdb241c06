import numpy as np
import pytest
from moea_kit._study.scale import Estimate, Pooled, estimate, pooled
from scipy import stats

from moea_kit._study.indicators import built_in

NAN, INF = np.nan, np.inf


def losses_of(indicator, *scores):
    return pooled(built_in(indicator), {("p", "a"): np.array(scores, float)}).losses["p", "a"]


def test_a_loss_is_the_logarithm_of_a_score():
    assert np.exp(losses_of("igd", 1, 4)) == pytest.approx([1, 4])
    assert np.exp(losses_of("hv", 1, 4)) == pytest.approx([1, 1 / 4])


def test_a_score_with_no_finite_logarithm_is_a_factor_of_two_beyond_the_others():
    assert np.exp(losses_of("igd", 3, 5, NAN, INF, 0)) == pytest.approx([3, 5, 10, 10, 1.5])
    assert np.exp(-losses_of("hv", 3, 5, NAN, 0)) == pytest.approx([3, 5, 1.5, 1.5])


def test_scores_below_zero_are_in_standard_deviations():
    # -2 and 6 have a standard deviation of 4.
    assert losses_of("epsilon", -2, 6, NAN, -INF).tolist() == [-0.5, 1.5, 2.5, -1.5]
    assert losses_of("hv", -2, 6, NAN).tolist() == [0.5, -1.5, 1.5]
    assert losses_of("epsilon", -3, -3, NAN).tolist() == [-3, -3, -2]


def test_a_problem_on_which_every_run_failed_has_equal_finite_losses():
    first, second = losses_of("igd", NAN, INF)
    assert np.isfinite(first) and first == second


def test_one_negative_score_puts_every_problem_in_its_own_standard_deviations():
    scores = {("p", "a"): [-1.0], ("p", "b"): [3.0], ("q", "a"): [100.0], ("q", "b"): [300.0]}
    result = pooled(built_in("epsilon"), {cell: np.array(v) for cell, v in scores.items()})
    assert result.problems == ["p", "q"] and not result.ratios
    assert [loss.item() for loss in result.losses.values()] == [-0.5, 1.5, 1, 3]


def test_an_amount_is_a_ratio_only_on_the_logarithmic_scale():
    assert Pooled({}, [], ratios=True).amount(np.log(3)) == pytest.approx(3)
    assert Pooled({}, [], ratios=True).amount(1e4) == INF
    assert Pooled({}, [], ratios=False).amount(1.5) == 1.5


def test_problems_are_averaged_over_the_seeds_that_all_of_them_have():
    losses = {("p", "a"): np.array([1.0, 2, 3]), ("q", "a"): np.array([3.0, 6])}
    assert Pooled(losses, ["p", "q"], True).by_seed("a", ["p", "q"]).tolist() == [2, 4]


@pytest.mark.parametrize(("runs", "chosen_from"), [(2, 1), (5, 1), (7, 3), (20, 100)])
def test_few_runs_or_a_far_tail_get_students_interval(runs, chosen_from):
    sample = np.random.default_rng(0).normal(-2, size=runs)
    test = stats.ttest_1samp(sample, 0)
    low, high = test.confidence_interval(1 - 0.05 / chosen_from)
    expected = sample.mean(), low, high, chosen_from * test.pvalue
    assert estimate(sample, chosen_from) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("chosen_from", [1, 2])
def test_more_runs_get_the_symmetric_bootstrap_t_interval(chosen_from):
    sample = np.array([0.1, 0.2, 0.3, 0.5, 0.8, 1.3, 2.1, 3.4, 5.5, 8.9])
    resamples = np.random.default_rng(1).choice(sample, (40_000, len(sample)))
    t = stats.ttest_1samp(resamples, sample.mean(), axis=1).statistic
    half_width = np.quantile(abs(t), 1 - 0.05 / chosen_from) * stats.sem(sample)
    size = estimate(sample, chosen_from)
    assert [size.value - size.low, size.high - size.value] == pytest.approx([half_width] * 2, 0.1)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_an_interval_has_the_unit_of_its_sample(unit):
    sample = np.random.default_rng(0).normal(1, size=11)
    plain, scaled = estimate(sample), estimate(sample * unit)
    assert np.divide(scaled[:3], unit) == pytest.approx(plain[:3])
    assert scaled.p == pytest.approx(plain.p)


def test_resamples_with_no_spread_do_not_make_the_interval_infinite():
    size = estimate(np.array([1.0] * 10 + [2.0]))
    assert 0.5 < size.low < size.value < size.high < 1.5


def test_one_seed_gives_no_interval():
    assert estimate(np.array([3.0])) == (3, -INF, INF, 1)


def test_seeds_that_agree_get_the_sign_test():
    sign_test = stats.binomtest(6, 6).pvalue
    assert estimate(np.full(6, -2.0)) == (-2, -2, -2, pytest.approx(sign_test))
    assert estimate(np.full(6, -2.0), chosen_from=3).p == pytest.approx(3 * sign_test)
    assert estimate(np.zeros(6)).p == 1


@pytest.mark.parametrize("size", [1e-6, 1e9])
def test_rounding_errors_are_no_spread(size):
    noise = np.spacing(max(size, 1)) * np.arange(6)
    assert estimate(size + noise).p == pytest.approx(2 / 2**6)


@pytest.mark.parametrize("sample", [[1.0, 1.0], [1.0, -0.9]])
def test_a_corrected_p_stops_at_one(sample):
    assert estimate(np.array(sample), chosen_from=10).p == 1


@pytest.mark.parametrize(
    ("low", "high", "p", "sure"),
    [(1, 3, 0.01, True), (-3, -1, 0.01, True), (-1, 3, 0.01, False), (1, 3, 0.06, False)],
)
def test_an_estimate_is_sure_if_both_interval_and_test_rule_out_zero(low, high, p, sure):
    assert Estimate((low + high) / 2, low, high, p).is_sure == sure
