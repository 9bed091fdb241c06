from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from moea_kit._statistics.factorial import Factorial
from moea_kit._statistics.factors import factor_effects
from moea_kit._statistics.two_samples import interval, p_value

from made_up import samples_of, table_from


def grid_effects(runs, keys):
    """`runs` has a row for each run, with its problem, levels, seed and loss."""
    settings, samples = {}, {}
    for (problem, *levels), rows in runs.groupby(["problem", *keys]):
        settings[str(levels)] = dict(zip(keys, map(str, levels), strict=True))
        samples[problem, str(levels)] = np.exp(rows.loss.to_numpy())
    table = table_from(samples)
    return {(e.factor, e.problem): e for e in factor_effects(table, Factorial(table, settings))}


@pytest.fixture
def runs():
    """The best a is 2 and the worst 3. With b = "x", a = 1 is at its best against a = 3."""
    rows = product("pq", ["r", "s"], [1, 2, 3], "wxyz", range(11))
    runs = pd.DataFrame(rows, columns=["problem", "c", "a", "b", "seed"])
    crossed = runs.a.map({1: 1, 2: 0, 3: -1}) * runs.b.map({"w": 0, "x": -1, "y": 1, "z": 0})
    noise = np.random.default_rng(0).normal(0, 0.5, len(runs))
    main = runs.a.map({1: 1, 2: 0, 3: 3}) + (runs.b == "z") + 100 * (runs.problem == "q")
    return runs.assign(loss=main + crossed + noise)


def by_seed(runs, query):
    return runs.query(query).groupby("seed").loss.mean().to_numpy()


def expected(first, second, tests, factor=1):
    amounts = first.mean() - second.mean(), *interval(first, second, 0.05 / tests)
    return pytest.approx(
        [*(factor * each for each in amounts), tests * p_value(first, second)], 1e-4
    )


@pytest.mark.parametrize("problem", [None, "q"])
def test_shares_are_those_of_an_analysis_of_variance(runs, problem):
    effects = grid_effects(runs, ["a", "b", "c"])
    rows = runs if problem is None else runs[runs.problem == problem]
    y = rows.loss - rows.groupby("problem").loss.transform("mean")

    def explained(*factors):
        return y.groupby([rows[factor] for factor in factors]).transform("mean").var() / y.var()

    for factor in "abc":
        assert effects[factor, problem].share == pytest.approx(explained(factor))
    for a, b in combinations("abc", 2):
        share = explained(a, b) - explained(a) - explained(b)
        assert effects[f"{a} x {b}", problem].share == pytest.approx(share)
    assert len(effects) == 6 * 3


def test_a_keys_effect_is_its_worst_level_less_its_best_corrected_for_their_choice(runs):
    effect = grid_effects(runs, ["a", "b", "c"])["a", None]
    assert (effect.kind, effect.best, effect.worst) == ("factor", "2", "3")
    assert effect.test[:4] == expected(by_seed(runs, "a == 3"), by_seed(runs, "a == 2"), 18 * 3)
    assert effect.amounts == pytest.approx(np.exp(effect.test[:3]))


def test_an_interaction_is_the_largest_difference_of_differences(runs):
    effect = grid_effects(runs, ["a", "b", "c"])["a x b", None]
    assert (effect.kind, effect.best, effect.worst) == ("interaction", "1 / 3 at x", "1 / 3 at y")
    first = by_seed(runs, "a == 1 and b == 'y' or a == 3 and b == 'x'")
    second = by_seed(runs, "a == 3 and b == 'y' or a == 1 and b == 'x'")
    assert effect.test[:4] == expected(first, second, 18 * 3 * 6, factor=2)


def test_an_interaction_has_no_test_in_ranks(runs):
    runs.loc[0, "loss"] = np.nan
    effects = grid_effects(runs.query("c == 'r' and b < 'y'"), ["a", "b"])
    assert np.isnan(effects["a x b", "p"].test.p) and effects["a", "p"].test.p < 0.05
    assert effects["a x b", "q"].test.p < 0.05


def test_a_problem_on_which_a_variant_has_no_score_is_left_out(runs):
    runs = runs.query("c == 'r' and b == 'w'").copy()
    runs.loc[(runs.a == 2) & ((runs.problem == "q") | (runs.seed == 0)), "loss"] = np.nan
    effects = grid_effects(runs, ["a"])
    means = runs[runs.problem == "p"].groupby("a").loss.mean()
    assert list(effects) == [("a", None), ("a", "p")]
    assert effects["a", None].test.value == pytest.approx(means[3] - means[2])
    assert grid_effects(runs.query("problem == 'q'"), ["a"]) == {}


def of_one_key(**runs):
    table = table_from(samples_of(**runs))
    return factor_effects(table, Factorial(table, {name: {"k": name} for name in runs}))[0]


@pytest.mark.parametrize("least", [0, -3])
def test_without_logarithms_an_effect_is_in_standard_deviations_within_variants(least):
    steps = least + np.array([0, 3, 6])
    assert of_one_key(a=[steps], b=[steps + 300]).amounts[0] == pytest.approx(100)


def test_the_best_level_is_the_one_that_the_test_favours_whatever_one_far_run_does():
    effect = of_one_key(a=[[*np.linspace(1, 1.1, 30), 1e30]], b=[np.linspace(2, 2.1, 31)])
    assert (effect.best, effect.test.direction) == ("a", -1) and effect.amounts[0] < 1


def test_a_key_with_one_value_is_no_factor(runs):
    effects = grid_effects(runs.query("c == 'r' and a == 1"), ["a", "b"])
    assert list(effects) == [("b", None), ("b", "p"), ("b", "q")]


def test_equal_losses_have_no_effect(runs):
    effect = grid_effects(runs.assign(loss=1.0), ["a", "b", "c"])["a", None]
    assert (effect.share, effect.test.value, effect.test.p) == (0, 0, 1)
