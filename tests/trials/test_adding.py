import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from campaigns import assert_no_value_has_moved, key_of, keys_of, measured, opened, run_days
from support import RECIPES, assert_same, crossed, write

OLD = [{"a": 0.25, "b": 0.75}, {"a": 0.5, "b": 0.125}]
BEST = {"a": 0.3, "b": 0.3, "cost": -1.0, "gain": 99.0}


def test_rows_that_are_added_before_any_ask_are_starting_rows():
    given, added = opened(recipe="frugal", initial=measured(OLD)), opened(recipe="frugal")
    added.add(measured(OLD))
    assert len(added.result().f) == 2 and added.evaluations == 0
    assert run_days(given, 3, 4) == run_days(added, 3, 4)


@pytest.mark.parametrize(("recipe", "days"), crossed(RECIPES, [1, 5]))
def test_an_added_row_counts_at_once_and_for_good_with_any_recipe(recipe, days):
    optimizer = opened(recipe=recipe, size=12)
    run_days(optimizer, days, 5)
    pending = optimizer.ask(count=2)
    optimizer.add([BEST, *measured(OLD)])
    assert optimizer.result().records() == [BEST] and optimizer.pending == pending
    run_days(optimizer, 3, 5)
    assert optimizer.result().records() == [BEST]
    assert optimizer.result().evaluations == 5 * days + 15


def test_added_rows_make_the_first_population_shorter():
    optimizer = opened()
    run_days(optimizer, 1, 3)
    optimizer.add(measured(OLD))
    assert len(optimizer.ask()) == 8 - 3 - 2


@pytest.mark.parametrize("days", [0, 1, 4])
def test_rows_without_values_are_asked_for_next_and_once(days):
    optimizer = opened()
    run_days(optimizer, days, 3)
    optimizer.add([OLD[0], BEST, OLD[1]])
    assert run_days(optimizer, 1, 1) == keys_of(OLD[:1])
    with pytest.warns(mk.RunWarning, match="2 of the added rows have been asked for or added"):
        optimizer.add([*OLD, {"a": 0.9, "b": 0.9}])
    asked = run_days(optimizer, 4, 3)
    assert asked[:2] == ["[0.5, 0.125]", "[0.9, 0.9]"] and key_of(OLD[0]) not in asked
    assert len(set(asked)) == 12


def test_a_point_that_is_added_is_no_longer_asked_for():
    twin, optimizer = opened("integers"), opened("integers")
    run_days(twin, 3, 3), run_days(optimizer, 3, 3)
    coming = twin.ask(count=3)
    optimizer.add(measured(coming[1:2]))
    assert optimizer.ask(count=2) == [coming[0], coming[2]]


def test_rows_that_the_campaign_has_are_passed_over_and_other_values_are_not():
    optimizer = opened(size=20)
    optimizer.tell(rows := measured(optimizer.ask(count=3)))
    for _ in range(2):
        optimizer.add(pd.DataFrame([*rows, *measured(OLD)]).round({"a": 3, "b": 3}))
        assert len(optimizer.result().population) == 5
    with pytest.warns(mk.RunWarning, match="1 of the new rows are points that have values"):
        optimizer.add([rows[0] | {"cost": 9}, rows[0] | {"a": 0.99}])
    assert len(optimizer.result().population) == 6 and len(optimizer.trials()) == 7


def test_adding_a_pending_point_warns():
    optimizer = opened()
    designs = optimizer.ask(count=2)
    with pytest.warns(mk.RunWarning, match="1 of the added rows are pending"):
        optimizer.add(measured(designs[:1]))
    assert optimizer.pending == designs


@pytest.mark.parametrize(
    ("kind", "recipe", "size"),
    [
        ("reals", "auto", 100),
        ("reals", "nsga2", 4),
        ("reals", "ocea", 8),
        ("reals", "frugal", 8),
        ("mixed", "auto", 100),
        ("integers", "auto", 100),
    ],
)
@pytest.mark.parametrize("decimals", [3, 20])
def test_a_new_optimizer_each_day_on_the_sheet_so_far_asks_for_new_points(
    kind, recipe, size, decimals
):
    sheet = []
    for _ in range(5):
        optimizer = opened(kind, recipe, size, initial=sheet or None)
        rows = measured(optimizer.ask(count=4))
        sheet += [
            row | {"a": max(round(row["a"], decimals), 1e-3)} if kind != "integers" else row
            for row in rows
        ]
    assert len(set(keys_of(sheet))) == 20
    if kind == "mixed":  # nor are they yesterday's with one variable changed
        assert decimals == 3 or len({row["a"] for row in sheet}) == 20


def test_starting_rows_from_elsewhere_leave_the_points_those_of_minimize():
    optimizer = opened(initial=measured(OLD))
    for _ in range(3):
        optimizer.tell(measured(optimizer.ask()))
    task = mk.FunctionProblem(
        lambda design: measured([design])[0],
        variables={"a": mk.Real(0, 1), "b": mk.Real(0, 1)},
        objective_names=["cost", "gain"],
        maximize="gain",
    )
    keys = {"population": 8}
    expected = mk.minimize(
        task, "nsga2", seed=1, generations=2, overrides=keys, initial=measured(OLD)
    )
    assert_same(optimizer.result(), expected)


def constrained(designs):
    return [row | {"violation": max(row["a"] - 0.4, 0)} for row in measured(designs)]


def test_under_constraints_a_row_needs_its_violation():
    optimizer = opened()
    optimizer.tell(constrained(optimizer.ask()))
    with pytest.raises(mk.InputError, match="need their `violation`"):
        optimizer.add([BEST])
    optimizer.add([BEST | {"violation": 1}, *constrained(OLD)])
    assert_no_value_has_moved(optimizer.result())
    assert key_of(OLD[0]) in keys_of(optimizer.result().records())


@pytest.mark.parametrize("log", [None, "lab.jsonl"])
def test_rows_from_before_the_first_constraints_are_asked_for_unless_added_again(log):
    optimizer = opened(log=log)
    optimizer.add(measured(OLD))
    with pytest.warns(mk.RunWarning, match="without their violation"):
        optimizer.tell(constrained(optimizer.ask(count=2)))
    assert not set(keys_of(OLD)) & set(keys_of(optimizer.result().records()))
    optimizer.add(constrained(OLD[:1]))
    asked = keys_of(optimizer.ask(count=9))
    assert asked[0] == key_of(OLD[1]) and key_of(OLD[0]) not in asked


@pytest.mark.parametrize("log", [None, "lab.jsonl"])
def test_starting_rows_without_a_violation_are_asked_for_once_constraints_appear(log):
    optimizer = opened(initial=measured(OLD), log=log)
    with pytest.warns(mk.RunWarning, match="evaluated again"):
        optimizer.tell(constrained(optimizer.ask()))
    assert keys_of(optimizer.ask(count=len(OLD))) == keys_of(OLD)


def test_rows_of_another_shape_are_refused():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1]), seed=1)
    x = optimizer.ask(count=2)
    optimizer.tell(np.ones((2, 2)), np.ones((2, 1)))
    with pytest.raises(mk.InputError, match=r"shape \(2, 2\), not \(2, 3\)"):
        optimizer.add((x / 2, np.ones((2, 3)), np.zeros(2)))
    with pytest.raises(mk.InputError, match="have 1 constraints, and these have 2"):
        optimizer.add(mk.Population(x / 2, np.ones((2, 2)), g=np.ones((2, 2))))
    with pytest.raises(mk.InputError, match=r"add: row 0.*not within"):
        optimizer.add([[2, 2]])


def test_a_round_number_is_not_taken_for_its_neighbour_nor_one_violation_for_another():
    optimizer = mk.Optimizer(mk.Space(0, [1000, 1000]), seed=1)
    optimizer.add([[104, 204]])
    optimizer.ask(count=1)
    optimizer.add([[100, 200]])
    assert optimizer.ask(count=1).tolist() == [[100, 200]]
    optimizer.add(([[304, 404]], [[1, 2]], [3]))
    optimizer.add(([[300, 400]], [[1, 2]], [3]))
    assert len(optimizer.result().population) == 2
    with pytest.warns(mk.RunWarning, match="values already"):
        optimizer.add(([[304, 404]], [[1, 2]], [0]))
    assert optimizer.result().violation.tolist() == [1.5]


def test_a_row_that_repair_makes_a_known_point_is_not_asked_for():
    optimizer = mk.Optimizer(
        mk.Space(0, [1, 1], repair=np.sort), seed=1, overrides={"population": 4}
    )
    optimizer.tell(x := optimizer.ask(count=4))
    with pytest.warns(mk.RunWarning, match="not asked for again"):
        optimizer.add(x[:1, ::-1])
    optimizer.add([[0.75, 0.25]])
    assert optimizer.ask(count=1).tolist() == [[0.25, 0.75]]


@pytest.mark.parametrize(
    "rows",
    [
        [{"a": 0.5, "b": 0.5, "cost": -1, "gain": 99, "stress": -1.5, "note": "old"}, OLD[0]],
        pd.DataFrame(
            [{"a": 0.5, "b": 0.5, "cost": -1, "gain": 99, "stress": -1.5, "note": "old"}, OLD[0]]
        ),
        "a;b;cost;gain;stress;note\n0,1;0,1;failed;;;\n0,5;0,5;-1;99;-1,5;old\n0,25;0,75;;;;",
    ],
)
def test_other_columns_are_kept_as_the_constraints_that_were_told_or_as_extras(rows):
    optimizer = opened(log="lab.jsonl")
    optimizer.tell([row | {"stress": 0} for row in measured(optimizer.ask())], ["stress"])
    optimizer.add(write("old.csv", rows) if isinstance(rows, str) else rows)
    result = opened(log="lab.jsonl").result()
    assert (result.f.tolist(), result.g.tolist()) == ([[-1, 99]], [[-1.5]])
    assert result.extras == ({"note": "old"},) and optimizer.ask(count=1) == OLD[:1]
    with pytest.raises(mk.InputError, match="numbers under 'stress'"):
        optimizer.add([BEST | {"stress": np.inf}])
    optimizer.add([OLD[1] | {"cost": None, "gain": None}])


def test_objectives_with_no_names_are_f1_and_f2_and_others_get_a_warning():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1]), seed=1)
    optimizer.add([{"x1": 0.5, "x2": 0.5, "f2": 2, "f1": 1}])
    assert optimizer.result().f.tolist() == [[1, 2]]
    with pytest.warns(mk.RunWarning, match="'cost', 'mass' are not used.*columns 'f1', 'f2'"):
        optimizer.add([{"x1": 0.2, "x2": 0.5, "cost": 2, "mass": 1, "note": "old"}])


def test_rows_that_are_alike_after_repair_are_asked_for_once():
    optimizer = opened("repaired")
    optimizer.add([{"a": 9, "b": 3}])
    with pytest.warns(mk.RunWarning, match="2 of the added rows have been"):
        optimizer.add([{"a": 3, "b": 9}, {"a": 8, "b": 1}, {"a": 1, "b": 8}])
    asked = keys_of(optimizer.ask(count=8))
    assert asked[:2] == ["[3, 9]", "[1, 8]"] and len(set(asked)) == 8
