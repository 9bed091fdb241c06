import numpy as np
import pytest

import moea_kit as mk

from campaigns import assert_no_value_has_moved, keys_of, measured, opened, run_days
from support import HASTY, assert_same, bowls, each_recipe, problem, run


@pytest.mark.parametrize("recipe", ["auto", "nsga2"])
@pytest.mark.parametrize("argument", ["limit", "count"])
def test_small_asks_give_the_points_of_whole_batches(recipe, argument):
    whole, small = (opened("integers", recipe, size=20) for _ in range(2))
    expected, asked = [], []
    for optimizer, points, options in ((whole, expected, {}), (small, asked, {argument: 4})):
        while len(points) < 200:
            optimizer.tell(measured(designs := optimizer.ask(**options)))
            points += keys_of(designs)
    assert asked == expected and len(set(asked)) == 200
    assert_same(small.result(), whole.result())


@pytest.mark.parametrize("recipe", each_recipe())
def test_a_count_is_exact_and_nothing_repeats_with_any_recipe(recipe):
    optimizer, asked, waiting = opened("reals", recipe, size=12), [], []
    for count in (5, 1, 17, 7, 30, 2, 7):
        designs = optimizer.ask(count=count)
        assert len(designs) == count
        asked += keys_of(designs)
        waiting += designs
        optimizer.tell(measured(waiting[: len(waiting) // 2 + 1]))
        del waiting[: len(waiting) // 2 + 1]
        assert keys_of(optimizer.pending) == keys_of(waiting)
        assert optimizer.evaluations == optimizer.result().evaluations == len(asked) - len(waiting)
    assert len(set(asked)) == len(asked)
    assert_no_value_has_moved(optimizer.result())


@pytest.mark.parametrize("recipe", ["auto", "smpso", "frugal"])
def test_a_budget_that_ends_within_a_batch_gives_the_result_of_minimize(recipe):
    keys = {"population": 12} | (HASTY if recipe == "frugal" else {})
    optimizer = mk.Optimizer(problem(), recipe, seed=1, overrides=keys)
    while optimizer.evaluations < 31:
        optimizer.tell(bowls(optimizer.ask(min(3, 31 - optimizer.evaluations))))
        optimizer.result()
    assert_same(optimizer.result(), run(problem(), recipe, evaluations=31))


def test_the_order_of_telling_and_looking_at_the_result_change_nothing():
    streams = []
    for shuffle in (0, 1, 2):
        optimizer, rng, asked = opened("mixed", "auto"), np.random.default_rng(shuffle), []
        for _ in range(6):
            designs = optimizer.ask(count=11)
            for part in np.array_split(rng.permutation(11), shuffle + 1):
                optimizer.tell(measured([designs[k] for k in part]))
                if shuffle:
                    optimizer.result()
            asked += keys_of(designs)
        streams.append(asked)
    assert streams[0] == streams[1] == streams[2]


def test_real_points_repeat_only_if_that_is_allowed():
    clones = {"variation.crossover": "none", "variation.mutation": "none"}
    clones["variation.mutate_clones"] = False
    assert len(set(run_days(opened(overrides=clones), 4, 6))) == 24
    assert len(set(run_days(opened(overrides=clones | {"repeats": "allow"}), 4, 6))) == 8


def test_the_first_count_drops_the_repeats_of_a_batch_that_is_made_already():
    clones = {"variation.crossover": "none", "variation.mutation": "none"}
    optimizer = opened(overrides=clones | {"variation.mutate_clones": False})
    optimizer.tell(measured(first := optimizer.ask()))
    optimizer.tell(measured(optimizer.ask(1)))
    assert not set(keys_of(optimizer.ask(count=8))) & set(keys_of(first))


class Listening:
    """Random children, and a note of every hook."""

    def __init__(self):
        self.heard = []

    def __deepcopy__(self, memo):
        return self

    def vary(self, population, structure, targets, context):
        self.heard.append(("vary", targets.tolist()))
        return mk.Offspring(context.rng.random((len(targets), 2)), targets)

    def observe_start(self, evaluated, context):
        self.heard.append(("start", len(evaluated)))

    def observe(self, population, replacements, offspring, context):
        self.heard.append(("observe", offspring.index.tolist()))

    def observe_added(self, evaluated, context):
        self.heard.append(("added", len(evaluated)))

    def observe_pending(self, pending, failed, context):
        self.heard.append(("pending", len(pending), len(failed)))


def test_what_a_variation_hears_of_late_pending_and_failed_points():
    spy = Listening()
    optimizer = opened(overrides={"variation": spy, "batch": 3})
    run_days(optimizer, 1, 8)
    a, b, c = optimizer.ask(count=3)
    optimizer.tell([*measured([c]), b | {"cost": None, "gain": None}])
    second = optimizer.ask(count=3)
    optimizer.tell(measured([a, *second]))
    run_days(optimizer, 2, 3)
    assert spy.heard == [
        ("start", 8),
        ("vary", [0, 1, 2]),
        ("observe", [2]),
        ("pending", 1, 1),
        ("vary", [3, 4, 5]),
        ("observe", [0, 1, 2]),
        ("added", 1),
        ("pending", 0, 0),
        ("vary", [6, 7, 0]),
        ("observe", [0, 1, 2]),
        ("vary", [1, 2, 3]),
        ("observe", [0, 1, 2]),
    ]
    assert (optimizer.evaluations, optimizer.generation) == (20, 1)


@pytest.mark.parametrize(("told", "heard"), [(0, []), (3, []), (4, [("start", 4)])])
def test_the_loop_begins_once_as_many_values_are_in_as_are_awaited(told, heard):
    spy = Listening()
    optimizer = opened(overrides={"variation": spy})
    designs = optimizer.ask(count=8)
    if told:
        optimizer.tell(measured(designs[:told]))
    optimizer.ask(count=2)
    assert spy.heard[:1] == heard
    optimizer.tell(measured(optimizer.pending))
    assert optimizer.generation == 0 and optimizer.result().evaluations == 10


def test_points_that_a_surrogate_has_not_handed_out_or_still_awaits_have_not_failed():
    optimizer = opened(recipe="frugal")
    for count in (8, 1, 1, 6, 1, 6):
        run_days(optimizer, 1, count)
    surrogate = optimizer._run.search.evolution.loop._variation
    assert len(surrogate._failed) == 0
    late = optimizer.ask(count=5)
    optimizer.tell([late[0] | {"cost": np.nan, "gain": np.nan}])
    optimizer.ask(count=4)
    assert surrogate._failed.tolist() == [[late[0]["a"], late[0]["b"]]]


def test_a_result_that_a_component_supplies_has_the_late_points_too():
    class Stubborn(Listening):
        def supply_result(self, population):
            return population.take([0])

    optimizer = opened(overrides={"variation": Stubborn()})
    run_days(optimizer, 1, 8)
    optimizer.add([{"a": 0.5, "b": 0.5, "cost": -1, "gain": 99}])
    assert optimizer.result().f.tolist() == [[-1, 99]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "count"),
        ({"count": 2.5}, "count"),
        ({"count": 100_001}, "past the limit"),
        ({"count": 2, "limit": 2}, "at most"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(mk.InputError, match=message):
        opened().ask(**options)


@pytest.mark.parametrize("recipe", each_recipe())
@pytest.mark.parametrize("days_before", [0, 3])
def test_a_late_value_counts_for_good_with_any_recipe(recipe, days_before):
    optimizer = opened(recipe=recipe, size=12)
    run_days(optimizer, days_before, 5)
    (late,) = optimizer.ask(count=1)
    run_days(optimizer, 4, 7)
    optimizer.tell([best := late | {"cost": -1.0, "gain": 99.0}])
    run_days(optimizer, 2, 7)
    assert optimizer.result().records() == [best]


def test_the_loop_begins_with_the_last_value_of_the_first_points_unless_others_are_late():
    for counts, heard in (([8], [("start", 8)]), ([8, 2], [])):
        spy = Listening()
        optimizer = opened(overrides={"variation": spy})
        designs = [design for count in counts for design in optimizer.ask(count=count)]
        optimizer.tell(measured(designs))
        assert spy.heard == heard
        optimizer.ask()
        assert spy.heard[0] == ("start", len(designs))
