from itertools import combinations, permutations, product
from math import factorial

import numpy as np
import pandas as pd
import pytest
from moea_kit._study.scale import Pooled
from scipy import stats

from moea_kit._study.effects import effects_of

RUNS = 5  # so few that intervals are Student's


def student(sample, comparisons=1):
    """The mean, its interval and its p, with Bonferroni's correction."""
    test = stats.ttest_1samp(sample, 0)
    low, high = test.confidence_interval(1 - 0.05 / comparisons)
    return pytest.approx((np.mean(sample), low, high, min(comparisons * test.pvalue, 1)))


def grid_effects(runs, factors):
    """`runs` has a row for each run, with its problem, recipe, factors, seed and loss."""
    variants, losses = {}, {}
    for (problem, recipe, *levels), rows in runs.groupby(["problem", "recipe", *factors]):
        name, varied = str([recipe, *levels]), dict(zip(factors, levels, strict=True))
        variants[name] = {"name": name, "recipe": recipe, "varied": varied}
        losses[problem, name] = rows.loss.to_numpy()
    manifest = {"variants": list(variants.values()), "runs": RUNS, "between": None}
    effects = effects_of(manifest, Pooled(losses, list(runs.problem.unique()), True))
    return {(effect.factor, effect.problem): effect for effect in effects}


@pytest.fixture
def runs():
    """The best a is 2 and the worst 3. With b = "x", a = 1 is at its best against a = 3."""
    rows = product("pq", ["r", "s"], [1, 2, 3], "wxyz", range(RUNS))
    runs = pd.DataFrame(rows, columns=["problem", "recipe", "a", "b", "seed"])
    crossed = runs.a.map({1: 1, 2: 0, 3: -1}) * runs.b.map({"w": 0, "x": -1, "y": 1, "z": 0})
    noise = np.random.default_rng(0).normal(0, 0.5, len(runs))
    main = runs.a.map({1: 1, 2: 0, 3: 3}) + (runs.b == "z") + 100 * (runs.problem == "q")
    return runs.assign(loss=main + crossed + noise)


@pytest.mark.parametrize("problem", [None, "q"])
def test_shares_are_those_of_an_analysis_of_variance(runs, problem):
    effects = grid_effects(runs, ["a", "b"])
    rows = runs if problem is None else runs[runs.problem == problem]
    y = rows.loss - rows.groupby("problem").loss.transform("mean")

    def explained(*factors):
        return y.groupby([rows[factor] for factor in factors]).transform("mean").var() / y.var()

    for factor in ("recipe", "a", "b"):
        assert effects[factor, problem].share == pytest.approx(explained(factor))
    for a, b in combinations(("recipe", "a", "b"), 2):
        share = explained(a, b) - explained(a) - explained(b)
        assert effects[f"{a} x {b}", problem].share == pytest.approx(share)
    assert len(effects) == 6 * 3


def test_a_factors_effect_is_its_worst_level_minus_its_best(runs):
    effect = grid_effects(runs, ["a", "b"])["a", None]
    means = runs.groupby(["a", "seed"]).loss.mean()
    assert (effect.kind, effect.best, effect.worst) == ("factor", "2", "3")
    assert effect.size == student(means[3] - means[2], comparisons=3)


def test_an_interaction_is_the_largest_difference_of_differences(runs):
    effect = grid_effects(runs, ["a", "b"])["a x b", None]
    y = runs.groupby(["a", "b", "seed"]).loss.mean()
    assert (effect.kind, effect.best, effect.worst) == ("interaction", "1 / 3 at x", "1 / 3 at y")
    contrast = (y[1, "y"] - y[3, "y"]) - (y[1, "x"] - y[3, "x"])
    assert effect.size == student(contrast, comparisons=3 * 6)


def test_a_key_with_one_value_is_no_factor(runs):
    effects = grid_effects(runs.query("recipe == 'r' and a == 1"), ["a", "b"])
    assert list(effects) == [("b", None), ("b", "p"), ("b", "q")]


def test_equal_losses_have_no_effect(runs):
    effect = grid_effects(runs.assign(loss=1.0), ["a", "b"])["a", None]
    assert (effect.share, effect.size.value, effect.size.p) == (0, 0, 1)


def test_recipes_alone_a_grid_with_holes_and_no_scores_have_no_effects(runs):
    assert not grid_effects(runs.query("a == 1 and b == 'w'"), [])
    assert not grid_effects(runs.query("a != 1 or b != 'w'"), ["a", "b"])
    assert effects_of({}, Pooled({}, [], True)) == []


def effects_between(losses, orders, exact=True):
    """`losses` has those of each seed, by the sorted changes that a mixture has."""
    keys = [f"key{k}" for k in range(len(orders[0]))]
    names = {" ".join(map(str, changes)): str(changes) for changes in losses}
    manifest = {
        "between": {"differences": keys, "paths": orders, "exact": exact, "variants": names},
        "variants": [{"varied": dict.fromkeys(keys, value)} for value in ("old", "mixed", "new")],
    }
    scores = {("p", str(changes)): np.array(loss, float) for changes, loss in losses.items()}
    return effects_of(manifest, Pooled(scores, ["p"], True))[: len(keys)]


def random_losses(count):
    rng = np.random.default_rng(0)
    subsets = [subset for size in range(count + 1) for subset in combinations(range(count), size)]
    return {subset: rng.normal(-len(subset), size=RUNS) for subset in subsets}


def gain(losses, before, change):
    return losses[tuple(sorted(before))] - losses[tuple(sorted([*before, change]))]


def test_differences_get_their_shapley_values():
    losses = random_losses(4)
    whole = np.mean(losses[()] - losses[0, 1, 2, 3])
    for k, effect in enumerate(effects_between(losses, list(permutations(range(4))))):
        value = sum(
            factorial(len(s)) * factorial(3 - len(s)) / factorial(4) * gain(losses, s, k)
            for s in losses
            if k not in s
        )
        assert effect.size == student(value)
        assert effect.share == pytest.approx(value.mean() / whole)
        assert (effect.factor, effect.best, effect.worst) == (f"key{k}", "new", "old")


def test_orders_through_a_missing_mixture_do_not_count():
    effects = effects_between({(): [10], (1,): [9], (0, 1): [6]}, [(0, 1), (1, 0)])
    assert [effect.share for effect in effects] == [0.75, 0.25]


def test_changes_that_only_go_together_share_their_gain():
    effects = effects_between({(): [10], (0, 1): [4]}, [(0, 1), (1, 0)])
    assert [effect.size.value for effect in effects] == [3, 3]


def test_there_are_no_shares_of_no_gain():
    effects = effects_between({(): [5], (0,): [3], (1,): [7], (0, 1): [5]}, [(0, 1), (1, 0)])
    assert [effect.size.value for effect in effects] == [2, -2]
    assert np.isnan([effect.share for effect in effects]).all()


@pytest.mark.parametrize(
    "samples",
    [
        [[(0, 1, 2, 3), (3, 2, 1, 0)], [(1, 0, 3, 2), (2, 3, 0, 1)]],
        [[(0, 1, 2, 3)], [(1, 0, 3, 2)], [(2, 3, 0, 1)]],
    ],
    ids=["with reverses", "without"],
)
def test_sampled_orders_add_their_error_to_that_of_the_seeds(samples):
    losses = random_losses(4)
    orders = [order for sample in samples for order in sample]
    gains = np.array([[gain(losses, o[: o.index(0)], 0) for o in sample] for sample in samples])
    half_widths = [
        stats.t.ppf(0.975, len(means) - 1) * stats.sem(means)
        for means in (gains.mean(axis=(0, 1)), gains.mean(axis=(1, 2)))
    ]
    size, half_width = effects_between(losses, orders, exact=False)[0].size, np.hypot(*half_widths)
    assert size[:3] == pytest.approx(gains.mean() + np.array([0, -half_width, half_width]))
