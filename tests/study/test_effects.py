from itertools import combinations, permutations, product
from math import factorial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from moea_kit._study.effects import effects_of
from moea_kit._study.indicators import built_in
from moea_kit._study.scores import Scores

RUNS = 5


def welch(weighted, comparisons=1):
    """Of a sum of independent means, each a weight and a sample, with Bonferroni's correction."""
    value = sum(weight * np.mean(sample) for weight, sample in weighted)
    parts = [(weight * stats.sem(sample)) ** 2 for weight, sample in weighted]
    error, freedom = sum(parts) ** 0.5, sum(parts) ** 2 / sum(v**2 / (RUNS - 1) for v in parts)
    half = stats.t.ppf(1 - 0.025 / comparisons, freedom) * error
    p = min(2 * comparisons * stats.t.sf(abs(value) / error, freedom), 1)
    return pytest.approx((value, value - half, value + half, p))


def by_variant(runs, signs):
    """For `welch`: each variant's seeds, under the sign that `signs` gives its a and b."""
    means = runs.groupby(["recipe", "a", "b", "seed"]).loss.mean().unstack()
    chosen = [(signs(a, b), row) for (_, a, b), row in means.iterrows() if signs(a, b)]
    levels = 2 if signs(1, "x") == signs(1, "y") else 4
    return [(sign * levels / len(chosen), row) for sign, row in chosen]


def of_losses(losses):
    return Scores(built_in("igd"), {cell: np.exp(row) for cell, row in losses.items()})


def grid_effects(runs, factors):
    """`runs` has a row for each run, with its problem, recipe, factors, seed and loss."""
    variants, losses = {}, {}
    for (problem, recipe, *levels), rows in runs.groupby(["problem", "recipe", *factors]):
        name, varied = str([recipe, *levels]), dict(zip(factors, levels, strict=True))
        variants[name] = {"name": name, "recipe": recipe, "varied": varied}
        losses[problem, name] = rows.loss.to_numpy()
    manifest = {"variants": list(variants.values()), "runs": RUNS, "between": None}
    effects = effects_of(manifest, of_losses(losses))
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
    assert (effect.kind, effect.best, effect.worst) == ("factor", "2", "3")
    assert effect.size == welch(by_variant(runs, lambda a, b: {3: 1, 2: -1}.get(a)), 3)


def test_an_interaction_is_the_largest_difference_of_differences(runs):
    effect = grid_effects(runs, ["a", "b"])["a x b", None]
    assert (effect.kind, effect.best, effect.worst) == ("interaction", "1 / 3 at x", "1 / 3 at y")
    signs = {(1, "y"): 1, (3, "y"): -1, (1, "x"): -1, (3, "x"): 1}
    assert effect.size == welch(by_variant(runs, lambda *cell: signs.get(cell)), 3 * 6)


def test_unscored_runs_are_left_out_and_so_is_a_problem_where_a_variant_has_none(runs):
    runs = runs.query("recipe == 'r' and b == 'w'").copy()
    runs.loc[(runs.a == 2) & ((runs.problem == "q") | (runs.seed == 0)), "loss"] = np.nan
    effects = grid_effects(runs, ["a"])
    means = runs[runs.problem == "p"].groupby("a").loss.mean()
    assert list(effects) == [("a", None), ("a", "p")]
    assert effects["a", None].size.value == pytest.approx(means[3] - means[2])


def test_scores_below_0_give_an_effect_in_standard_deviations_within_variants():
    variants = [{"name": name, "recipe": "r", "varied": {"k": name}} for name in "ab"]
    samples = {("p", "a"): np.array([-3.0, 0, 3]), ("p", "b"): np.array([297.0, 300, 303])}
    scores = Scores(built_in("epsilon"), samples)
    assert effects_of({"variants": variants, "between": None}, scores)[0].size.value == 100


def test_a_key_with_one_value_is_no_factor(runs):
    effects = grid_effects(runs.query("recipe == 'r' and a == 1"), ["a", "b"])
    assert list(effects) == [("b", None), ("b", "p"), ("b", "q")]


def test_equal_losses_have_no_effect(runs):
    effect = grid_effects(runs.assign(loss=1.0), ["a", "b"])["a", None]
    assert (effect.share, effect.size.value, effect.size.p) == (0, 0, 1)


def test_recipes_alone_a_grid_with_holes_and_no_scores_have_no_effects(runs):
    assert not grid_effects(runs.query("a == 1 and b == 'w'"), [])
    assert not grid_effects(runs.query("a != 1 or b != 'w'"), ["a", "b"])
    assert effects_of({"variants": []}, of_losses({})) == []


def effects_between(losses, orders, exact=True):
    """`losses` has those of each seed, by the sorted changes that a mixture has."""
    keys = [f"key{k}" for k in range(len(orders[0]))]
    names = {" ".join(map(str, changes)): str(changes) for changes in losses}
    manifest = {
        "between": {"differences": keys, "paths": orders, "exact": exact, "variants": names},
        "variants": [
            {"name": str(changes), "varied": dict.fromkeys(keys, "new" if changes else "old")}
            for changes in losses
        ],
    }
    scores = {("p", str(changes)): np.array(loss, float) for changes, loss in losses.items()}
    return effects_of(manifest, of_losses(scores))[: len(keys)]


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
        weights = {  # a mixture is a gain's end if it has the change, and otherwise its start
            s: -factorial(len(s) - 1) * factorial(4 - len(s))
            if k in s
            else factorial(len(s)) * factorial(3 - len(s))
            for s in losses
        }
        assert effect.size == welch([(weights[s] / 24, losses[s]) for s in losses])
        assert effect.share == pytest.approx(value.mean() / whole)
        assert (effect.factor, effect.best, effect.worst) == (f"key{k}", "new", "old")


def test_orders_through_a_missing_mixture_do_not_count():
    effects = effects_between({(): [10], (1,): [9], (0, 1): [6]}, [(0, 1), (1, 0)])
    assert [effect.size.value for effect in effects] == pytest.approx([3, 1])


def test_changes_that_only_go_together_share_their_gain():
    effects = effects_between({(): [10], (0, 1): [4]}, [(0, 1), (1, 0)])
    assert [effect.size.value for effect in effects] == pytest.approx([3, 3])


def test_there_are_no_shares_of_no_gain():
    effects = effects_between({(): [5], (0,): [3], (1,): [7], (0, 1): [5]}, [(0, 1), (1, 0)])
    assert [effect.size.value for effect in effects] == pytest.approx([2, -2])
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
    sampled, exact = (effects_between(losses, orders, exact)[0].size for exact in (False, True))
    assert sampled.value == exact.value == pytest.approx(gains.mean())
    added = stats.sem(gains.mean(axis=(1, 2)))
    assert sampled.high - sampled.value > max(exact.high - exact.value, 1.96 * added)
