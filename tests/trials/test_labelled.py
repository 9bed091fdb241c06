"""Labelled rows mean the same in every form."""

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from campaigns import measured, minimized, opened, values_of
from support import bowls, problem, run, write


def as_sheet(rows):
    return write("rows.csv", pd.DataFrame(rows).to_csv(index=False))


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_starting_rows_with_a_named_constraints_column_are_trusted(form):
    calls, x = [], np.random.default_rng(0).random((12, 3))

    def function(point):
        calls.append(point.tolist())
        return bowls(point), {"stress": point[0] - 0.5}

    values = np.column_stack([x, bowls(x), x[:, 0] - 0.5]).tolist()
    rows = [dict(zip(["x1", "x2", "x3", "f1", "f2", "stress"], v, strict=True)) for v in values]
    result = run(problem(function, constraints=True), "nsga2", initial=form(rows), evaluations=13)
    assert len(calls) == 13 and not any(point in calls for point in x.tolist())
    assert [trial["stress"] for trial in result.trials()[:12]] == (x[:, 0] - 0.5).tolist()
    assert result.x[:, 0].max() <= 0.5


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_values_under_other_names_draw_one_warning_in_every_form(form):
    rows = [{"a": 0.25, "b": 0.5, "values_0": 1.5, "values_1": 2.5}]
    for give in (lambda: opened(initial=form(rows)), lambda: opened().add(form(rows))):
        with pytest.warns(mk.RunWarning, match="'values_0', 'values_1' are not used.*'cost'"):
            give()


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_the_trials_of_one_run_start_another(form):
    first = minimized(lambda d: values_of(d) | {"note": "old"}, "mixed", evaluations=16)
    assert opened("mixed", initial=form(first.trials())).trials() == first.trials()


def test_a_told_sheets_text_stays_text_unless_its_number_gives_it_back():
    optimizer = opened()
    (design,) = optimizer.ask(count=1)
    cells = f"{design['a']},{design['b']},1,2,20261224183349001,1E5,1.10,2.5,one,two"
    optimizer.tell(write("told.csv", f"a,b,cost,gain,run,lot,version,mass,note,note\n{cells}\n"))
    (trial,) = optimizer.trials()
    assert list(trial.values())[-6:] == ["20261224183349001", "1E5", "1.10", 2.5, "one", "two"]


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_a_told_rows_state_says_whether_it_is_pending_or_has_failed(form):
    optimizer = opened()
    optimizer.ask(count=4)
    rows = optimizer.trials()
    rows[0] |= {"cost": 1, "gain": 2}
    rows[1] |= {"trial_state": "failed"}
    rows[2] |= {"trial_state": "failed", "cost": 0, "gain": 0}
    with pytest.warns(mk.RunWarning, match="have values, but are left out"):
        optimizer.tell(form(rows))
    states = [trial["trial_state"] for trial in optimizer.trials()]
    assert states == ["done", "failed", "failed", "pending"]
    with pytest.warns(mk.RunWarning, match="have values, but are left out"):
        optimizer.add(form(rows[2:3]))
    assert len(optimizer.trials()) == 4


@pytest.mark.parametrize("stresses", [(-1, 1), (-1, -2)])
def test_a_constraint_of_the_starting_rows_is_not_taken_for_an_extra(stresses):
    first = opened()
    first.tell([values_of(design) for design in first.ask(count=2)], {"stress": stresses})
    optimizer = opened(seed=2, initial=first.trials())
    rows = [row | {"stress": 3, "lot": 7} for row in measured(optimizer.ask(count=1))]
    with pytest.raises(mk.InputError, match="'stress' looks like a constraint"):
        optimizer.tell(rows)
    optimizer.tell(rows, ["stress"])
    assert [trial["stress"] for trial in optimizer.trials()] == [*stresses, 3]


@pytest.mark.parametrize("is_constrained", [False, True])
@pytest.mark.parametrize("form", ["result", "result.npz", "lab.jsonl"])
def test_a_result_or_a_log_can_be_told(form, is_constrained):
    here, elsewhere = opened(), opened(log="lab.jsonl")
    values = [values_of(design) for design in here.ask(count=3)]
    elsewhere.ask(count=3)
    elsewhere.tell(values, {"stress": [-1, 0, 2]} if is_constrained else None)
    elsewhere.result().save("result.npz")
    here.tell(elsewhere.result() if form == "result" else form)
    assert here.trials() == elsewhere.trials()


def partly_filled():
    optimizer = opened()
    designs = optimizer.ask(count=3)
    rows = optimizer.trials()
    for row in rows[1:]:
        row |= {"cost": 1, "gain": 2}
    return optimizer, designs, pd.DataFrame(rows).drop(columns="trial_id")


def test_a_row_that_is_marked_pending_stays_so_beside_its_point():
    optimizer, designs, rows = partly_filled()
    with pytest.raises(mk.InputError, match="give the rows their variables"):
        optimizer.tell(rows.drop(columns=["a", "b"]))
    optimizer.tell(rows.drop(columns=["a", "b"]), [[7], [8], [9]], x=designs)
    found = [(trial["trial_state"], trial["g1"]) for trial in optimizer.trials()]
    assert found == [("pending", None), ("done", 8), ("done", 9)]


@pytest.mark.parametrize("count", [2, 4])
def test_constraints_beside_a_pending_row_must_be_as_many_as_the_rows(count):
    optimizer, _, rows = partly_filled()
    with pytest.raises(mk.InputError, match="constraints for 3 rows"):
        optimizer.tell(rows, [[1.0]] * count)


def test_constraints_beside_a_result_are_refused():
    first, second = opened(), opened()
    first.tell([row | {"stress": 5} for row in measured(first.ask())])
    second.ask()
    with pytest.raises(mk.InputError, match="has its own constraints"):
        second.tell(first.result(), ["stress"])


def test_a_constraint_is_recognised_beside_a_rounded_violation():
    rows = measured([{"a": 0.1, "b": 0.2}])
    optimizer = opened(initial=[rows[0] | {"violation": 0.33, "stress": 1 / 3}])
    with pytest.raises(mk.InputError, match="'stress' looks like a constraint"):
        optimizer.tell([row | {"stress": 9} for row in measured(optimizer.ask(count=1))])
