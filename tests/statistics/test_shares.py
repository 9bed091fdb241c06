from itertools import combinations, permutations
from math import factorial

import numpy as np
import pytest

from moea_kit._statistics.comparisons import Pair, compared
from moea_kit._statistics.shares import Change, shapley_effects
from moea_kit._statistics.two_samples import p_value

from made_up import table_from


def effects_between(losses, orders):
    """`losses` has those of each seed, by the sorted changes that a mixture has."""
    changes = [Change(f"key{k}", "old", "new") for k in range(len(orders[0]))]
    table = table_from({("p", str(s)): np.exp(np.resize(row, 11)) for s, row in losses.items()})
    gains = compared(table, [Pair.of_variants(str(max(losses, key=len)), "()")])
    mixtures = {frozenset(subset): str(subset) for subset in losses}
    return shapley_effects(table, changes, mixtures, orders, gains)[: len(changes)]


def random_losses(count):
    rng = np.random.default_rng(0)
    subsets = [subset for size in range(count + 1) for subset in combinations(range(count), size)]
    return {subset: rng.normal(-len(subset), size=11) for subset in subsets}


def with_change(subset, change):
    return tuple(sorted([*subset, change]))


def test_changes_get_their_shapley_values():
    losses = random_losses(4)
    whole = np.mean(losses[()] - losses[0, 1, 2, 3])
    for k, effect in enumerate(effects_between(losses, list(permutations(range(4))))):
        weights = {s: factorial(len(s)) * factorial(3 - len(s)) / 24 for s in losses if k not in s}
        before = sum(weight * losses[s] for s, weight in weights.items())
        after = sum(weight * losses[with_change(s, k)] for s, weight in weights.items())
        assert effect.test.value == pytest.approx(np.mean(before - after))
        assert effect.test.p == pytest.approx(min(4 * p_value(before, after), 1))
        assert effect.share == pytest.approx(effect.test.value / whole)
        assert (effect.factor, effect.best, effect.worst) == (f"key{k}", "new", "old")


def test_sampled_orders_are_averaged():
    losses, orders = random_losses(4), [(0, 1, 2, 3), (3, 2, 1, 0), (1, 0, 3, 2)]
    earlier = [tuple(sorted(order[: order.index(0)])) for order in orders]
    gains = [losses[subset] - losses[with_change(subset, 0)] for subset in earlier]
    assert effects_between(losses, orders)[0].test.value == pytest.approx(np.mean(gains))


@pytest.mark.parametrize(
    ("losses", "values"),
    [({(): 10, (1,): 9, (0, 1): 6}, [3, 1]), ({(): 10, (0, 1): 4}, [3, 3])],
    ids=["orders through a missing mixture do not count", "changes that go together share"],
)
def test_mixtures_that_cannot_be_assembled(losses, values):
    effects = effects_between(losses, [(0, 1), (1, 0)])
    assert [effect.test.value for effect in effects] == pytest.approx(values)


def test_there_are_no_shares_of_no_gain():
    effects = effects_between({(): 5, (0,): 3, (1,): 7, (0, 1): 5}, [(0, 1), (1, 0)])
    assert [effect.test.value for effect in effects] == pytest.approx([2, -2])
    assert np.isnan([effect.share for effect in effects]).all()
