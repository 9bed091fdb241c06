import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._trials import table as table_module

from campaigns import (
    KINDS,
    NAMES,
    assert_no_value_has_moved,
    keys_of,
    measured,
    opened,
    run_days,
    values_of,
)
from support import bowls

FORMS = {
    "dictionaries": lambda table: table.to_dict("records"),
    "frame": lambda table: table,
    "columns": lambda table: {name: list(table[name]) for name in table},
    "series": lambda table: [row for _, row in table.iterrows()],
    "tuples": lambda table: list(table.itertuples(index=False)),
    "structured": lambda table: table.to_records(index=False),
    "headers": lambda table: table.rename(columns={"a": "A (mm)", "cost": "Cost [EUR]"}),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", FORMS)
def test_sorted_rows_in_parts_reach_their_own_points(kind, form):
    optimizer = opened(kind, size=20)
    table = pd.DataFrame(measured(optimizer.ask())).sort_values("cost")
    optimizer.tell(FORMS[form](table[:13]))
    assert (optimizer.evaluations, len(optimizer.pending)) == (13, 7)
    assert len(optimizer.result().f) == table.cost[:13].nunique()
    optimizer.tell(FORMS[form](table[13:]))
    assert optimizer.pending is None and not optimizer.result().extras
    assert_no_value_has_moved(optimizer.result())


@pytest.mark.parametrize("kind", KINDS)
def test_a_single_row_with_a_note(kind):
    optimizer = opened(kind)
    _, design, _ = optimizer.ask(count=3)
    optimizer.tell(design | values_of(design) | {"note": [1, 2]})
    assert optimizer.result().records() == [design | values_of(design) | {"note": [1, 2]}]


def arrays(n=3, **options):
    return mk.Optimizer(mk.Space(0, np.ones(n)), seed=1, overrides={"population": 10}, **options)


@pytest.mark.parametrize(
    "altered",
    [
        lambda x: x,
        lambda x: x.round(2),
        lambda x: x.astype(np.float32),
        np.vectorize(lambda value: float(f"{value:.15g}")),
        np.vectorize(lambda value: float(f"{value:.2g}")),
        lambda x: np.vstack([x[:1].round(2), x[1:].round(5)]),
    ],
)
def test_rounded_points_get_their_values_as_they_were_asked_for(altered):
    optimizer = arrays()
    x = optimizer.ask()[::-1][:6]
    optimizer.tell(bowls(x), x=altered(x))
    members = optimizer.result().population
    assert sorted(members.x.tolist()) == sorted(x.tolist())
    assert (members.f == bowls(members.x)).all()


def test_x_may_be_one_point_dictionaries_or_a_frame_that_is_in_the_same_order():
    optimizer = opened()
    designs = optimizer.ask()
    optimizer.tell(list(values_of(designs[5]).values()), x=designs[5])
    optimizer.tell(values_of(designs[4]), x=[designs[4]["a"], designs[4]["b"]])
    optimizer.tell([values_of(design) for design in designs[6:]], x=designs[6:])
    table = pd.DataFrame(measured(designs[:4]))
    points = table[["b", "a"]].sort_values("a")
    with pytest.raises(mk.InputError, match="same index in different orders"):
        optimizer.tell(table[NAMES], x=points)
    optimizer.tell(table[NAMES].loc[points.index], x=points)
    assert len(optimizer.result().f) == 8
    assert_no_value_has_moved(optimizer.result())


def test_a_lone_variable_and_columns_with_no_names_of_their_own():
    optimizer = arrays(1)
    x = optimizer.ask(count=4)
    optimizer.tell(bowls(x[2:]), x=x[2:, 0])
    with pytest.raises(mk.InputError, match="which columns are the objectives"):
        optimizer.tell([{"x1": x[0, 0], "cost": 1, "mass": 2}])
    optimizer.tell([{"id": 7, "f2": bowls(x[1])[1], "f1": bowls(x[1])[0], "x1": x[1, 0]}])
    members = optimizer.result().population
    assert (members.f == bowls(members.x)).all() and optimizer.pending.tolist() == x[:1].tolist()


def test_an_unknown_a_changed_or_an_ambiguous_row_refuses_the_whole_call():
    start = [{"a": 0.501, "b": 0.251}, {"a": 0.502, "b": 0.252}]
    optimizer = opened(initial=start)
    rows = measured(optimizer.ask(count=6))
    optimizer.tell(rows[5:])
    rounded = rows[0] | {"a": 0.5, "b": 0.25}
    for wrong, message in [
        (rows[3] | {"a": rows[3]["a"] + 1e-4}, f"none of the 5 .* has a = {rows[3]['a']}"),
        (rows[3] | {"a": np.nan}, "matches none"),
        (rows[5] | {"cost": 7}, "told already"),
        (rounded, "fits 2 pending points"),
    ]:
        with pytest.raises(mk.InputError, match=rf"row 1 \(counting from 0\) .*{message}"):
            optimizer.tell([rows[2], wrong])
        assert keys_of(optimizer.pending) == keys_of(rows[:5]) and optimizer.evaluations == 1
    optimizer.tell(rows[:1])


@pytest.mark.parametrize("way", ["told", "failed", "added"])
def test_a_row_that_fits_a_known_point_too_goes_to_a_pending_one_only_if_it_is_surely_its(way):
    def between(known, pending, values, others=()):
        optimizer = arrays(1)
        if way == "added":
            optimizer.add(([[known]], [[1, 2]]))
        else:
            optimizer.add([[known]])
            optimizer.ask(1)
            optimizer.tell([[1, 2] if way == "told" else [np.nan, np.nan]])
        optimizer.add(x := [[pending], *others])
        optimizer.ask(count=len(x))
        optimizer.tell([values] + [[5, 6]] * len(others), x=[[0.5], *others])
        return optimizer.pending is None

    same = [np.nan, np.nan] if way == "failed" else [1, 2]
    with pytest.raises(mk.InputError, match=r"told already.*more digits"):
        between(0.501, 0.502, [3, 4])
    assert not between(0.502, 0.501, same) and not between(0.502, 0.501, same, [[0.75]])
    assert between(0.502, 0.501, [3, 4]) and between(0.501, 0.502, [3, 4], [[0.75]])


def test_names_that_differ_only_in_case_and_objectives_that_are_called_as_variables_are():
    space = mk.Space(0, [1, 1], variable_names=["T", "p"], objective_names=["t", "P"])
    optimizer = mk.Optimizer(space, seed=1)
    x = optimizer.ask(2)
    optimizer.tell([{"t": -a, "P": a} for a, _ in x])
    x = optimizer.ask(2)
    optimizer.tell([{"t": -a, "P": a, "T": a, "p": b} for a, b in x[::-1]])
    assert (optimizer.result().f == optimizer.result().x[:, :1] * [-1, 1]).all()
    optimizer = arrays(2)
    optimizer.tell(pd.DataFrame(1 - optimizer.ask(), columns=["x1", "x2"]))
    assert (optimizer.result().f == 1 - optimizer.result().x).all()


def test_objectives_may_equal_the_variables():
    optimizer = arrays(2, log="lab.jsonl")
    x = optimizer.ask(3)
    optimizer.tell(x, x[:, :1] - 1)
    x = optimizer.ask(3)
    optimizer.tell(x, x[:, 0] - 1, x=x)
    assert (optimizer.result().f == optimizer.result().x).all()
    with pytest.raises(mk.InputError, match="nor is any other point"):
        optimizer.tell([[1, 2]], [-1], x=[[0.123, 0.456]])


def test_points_that_only_a_seventh_digit_tells_apart_each_take_the_nearest_row():
    optimizer = arrays(1, initial=[[0.30000001], [0.30000002], [0.7], [0.7]])
    optimizer.ask(4)
    optimizer.tell([[1, 4], [2, 3], [3, 2], [4, 1]], x=[[0.3], [0.7], [0.3], [0.7]])
    told = [(trial["x1"], trial["f1"]) for trial in optimizer.trials()]
    assert told == [(0.30000001, 1), (0.30000002, 3), (0.7, 2), (0.7, 4)]


def test_old_points_are_forgotten_without_a_log(monkeypatch):
    monkeypatch.setattr(table_module, "REMEMBERED", 10)
    monkeypatch.setattr(table_module, "MOST_TRIALS", 36)
    optimizer, logged = opened(), opened(log="lab.jsonl")
    for each in (optimizer, logged):
        run_days(each, 9, 4)
        assert len(each.trials()) == 36
        run_days(each, 1, 4)
    assert optimizer._run.table.told().numbers == list(range(28, 40))
    assert optimizer.evaluations == len(logged.trials()) == 40
    with pytest.raises(mk.InputError, match=r"at most 36 trials .* it had 40; pass log="):
        optimizer.trials()


def test_constraints_come_as_values_as_named_columns_or_as_a_violation():
    def table_of(optimizer):
        table = pd.DataFrame(measured(optimizer.ask())).sort_values("cost")
        return table.assign(stress=table.a - 0.5)

    for tell in (
        lambda o, table: o.tell(table, ["stress"]),
        lambda o, table: o.tell(table, "stress"),
        lambda o, table: o.tell(table, table.stress.to_numpy()),
        lambda o, table: o.tell(table, table.stress),
        lambda o, table: o.tell(table[[*NAMES, "stress"]], ["stress"], x=table[["a", "b"]]),
        lambda o, table: o.tell(table[[*NAMES, "stress"]].sort_index(), ["stress"]),
        lambda o, table: o.tell(table[NAMES].assign(violation=table.stress), x=table[["a", "b"]]),
        lambda o, table: (o.tell(table[:3], ["stress"]), o.tell(table[3:])),
        lambda o, table: o.tell(table.assign(violation=table.stress.clip(lower=0))),
    ):
        tell(optimizer := opened(), table_of(optimizer))
        members = optimizer.result().population
        assert (members.violation == np.maximum(members.x[:, 0] - 0.5, 0)).all()
    with pytest.raises(mk.InputError, match="'strain' are not among"):
        optimizer.tell(table := table_of(optimizer), ["strain"])
    with pytest.raises(mk.InputError, match="earlier values came with 'violation'"):
        optimizer.tell(table)
    with pytest.raises(mk.InputError, match="same index in different orders"):
        optimizer.tell(table, table.stress.sort_index())


def test_a_violation_counts_for_nothing_only_if_it_is_0():
    optimizer = opened()
    rows = measured(optimizer.ask())
    optimizer.tell(rows[:1])
    optimizer.tell([rows[1] | {"violation": 0}])
    optimizer.tell([rows[3] | {"violation": "none"}])
    assert {"violation": "none"} in optimizer.result().extras
    with pytest.raises(mk.InputError, match="came with no constraints"):
        optimizer.tell([rows[2] | {"violation": 0.5}])


def test_a_refused_call_teaches_no_shapes():
    optimizer = arrays()
    x = optimizer.ask(count=2)
    with pytest.raises(mk.InputError, match="matches none"):
        optimizer.tell(np.ones((2, 3)), np.ones((2, 1)), x=x / 2)
    with pytest.raises(mk.InputError, match=r"tell\(y, x=x\)"):
        optimizer.tell(bowls(x[:1]))
    with pytest.raises(mk.InputError, match="x of shape"):
        optimizer.tell(bowls(x), x=x[:, :2])
    optimizer.tell(bowls(x))
    assert optimizer.result().f.shape[1] == 2


def test_points_before_values_get_a_warning_that_shows_the_right_call():
    optimizer = arrays()
    x = optimizer.ask()
    with pytest.warns(mk.RunWarning, match=r"tell\(y, x=x\)"):
        optimizer.tell(x, bowls(x))
    optimizer = opened("mixed")
    designs = optimizer.ask()
    with pytest.warns(mk.RunWarning, match=r"tell\(y, x=x\)"), pytest.raises(mk.InputError):
        optimizer.tell(designs, [values_of(design) for design in designs])
    optimizer = arrays(log="lab.jsonl")
    with pytest.raises(mk.InputError, match=r"tell\(y, x=x\)"):
        optimizer.tell(x := optimizer.ask(), bowls(x))


def test_rows_with_only_some_variables_must_be_in_order():
    optimizer = opened()
    table = pd.DataFrame(measured(optimizer.ask())).drop(columns="b").round({"a": 3})
    with pytest.raises(mk.InputError, match="'a' shows that the rows are not in the order"):
        optimizer.tell(table.sort_values("cost", ignore_index=True))
    optimizer.tell(table.assign(a=table.a + 5))
    assert (optimizer.result().f[:, 0] == optimizer.result().x @ [1, np.pi]).all()


def test_a_function_may_return_its_inputs_coarsely_rounded_or_in_other_units():
    optimizer = opened()
    table = pd.DataFrame(measured(optimizer.ask()))
    with pytest.raises(mk.InputError, match="matches none"):
        optimizer.tell(table.assign(a=0.5, b=0.5))
    with pytest.warns(mk.RunWarning, match="taken in order"):
        optimizer.tell(table.round({"a": 1, "b": 1}))
    table = pd.DataFrame(measured(optimizer.ask())).eval("a = 1000 * a")
    with pytest.raises(mk.InputError, match="matches none"):
        optimizer.tell(table[::-1])
    with pytest.warns(mk.RunWarning, match="taken in order"):
        optimizer.tell(table)
    for limit in (3, 5):
        with pytest.warns(mk.RunWarning, match="taken in order"):
            optimizer.tell(pd.DataFrame(measured(optimizer.ask(limit))).eval("a = 1000 * a"))
    assert_no_value_has_moved(optimizer.result())
    table = pd.DataFrame(measured(optimizer.ask()))
    table.loc[2, "a"] += 0.001
    with pytest.raises(mk.InputError, match="row 2"):
        optimizer.tell(table)
    optimizer = opened()
    with pytest.raises(mk.InputError, match="matches none"):
        optimizer.tell(pd.DataFrame(measured(optimizer.ask(count=8))).round({"a": 1, "b": 1}))
    optimizer = arrays(2, initial=[[0.7, 0.2]])
    optimizer.ask(1)
    with pytest.raises(mk.InputError, match="matches none"):
        optimizer.tell([{"x1": 1, "x2": 0, "f1": 1, "f2": 2}])


def test_only_a_violation_of_zero_may_follow_values_that_had_no_constraints():
    optimizer = opened()
    first, second = measured(optimizer.ask(count=2))
    optimizer.tell([first])
    with pytest.raises(mk.InputError, match="came with no constraints"):
        optimizer.tell([second | {"stress": -1}], "stress")
    optimizer.tell([second | {"violation": 0}])
    assert optimizer.pending is None
