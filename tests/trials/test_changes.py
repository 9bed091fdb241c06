"""A laboratory's data as it comes: other settings, growing sheets, typos and replicates."""

from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from support import HASTY, run, write

VARIABLES = {"heat": mk.Real(100, 200, step=5), "glue": mk.Real(0, 4)}
PLAN = [{"heat": 110, "glue": 1.23456}, {"heat": 150, "glue": 2.0}, {"heat": 190, "glue": 3.0}]
HEADER = "heat,glue,cost,gain,trial_id\n"


def lab(recipe="nsga2", variables=VARIABLES, log="lab.jsonl", **options):
    space = mk.Space(variables=variables, objective_names=["cost", "gain"], maximize="gain")
    keys = {"population": 4} | (HASTY | {"start": 3} if recipe == "frugal" else {})
    return mk.Optimizer(space, recipe, seed=1, overrides=keys, log=log, **options)


def planned(**options):
    optimizer = lab(initial=PLAN, **options)
    assert optimizer.ask(count=3) == PLAN
    return optimizer


def rows_of(optimizer):
    """The same whether the campaign is open or is opened again."""
    trials = optimizer.trials()
    if Path("lab.jsonl").exists():
        assert lab().trials() == trials
    return [(t["trial_state"], t["heat"], t["glue"], t["cost"], t["gain"]) for t in trials]


def front_of(optimizer):
    records = optimizer.result().records()
    return sorted((r["heat"], r["glue"], r["cost"], r["gain"]) for r in records)


def as_sheet(text):
    return write("sheet.csv", text)


def as_frame(text):
    return pd.read_csv(as_sheet(text))


def as_records(text):
    return as_frame(text).to_dict("records")


every_form = pytest.mark.parametrize("form", [as_sheet, as_frame, as_records])


@every_form
@pytest.mark.parametrize("log", [None, "lab.jsonl"])
def test_a_row_with_an_id_gives_its_trial_the_real_settings(form, log):
    optimizer = planned(log=log)
    optimizer.tell(form(HEADER + "150,2,3,30,1\n113,1.3,2,20,0\n205,3,0,99,2"))
    done = [("done", 113, 1.3, 2, 20), ("done", 150, 2, 3, 30), ("done", 205, 3, 0, 99)]
    assert rows_of(optimizer) == done
    assert front_of(optimizer) == [(113, 1.3, 2, 20), (150, 2, 3, 30)]
    assert (optimizer.result().evaluations, optimizer.result().failures) == (3, 0)
    assert all(design["heat"] in range(100, 201, 5) for design in optimizer.ask(count=30))


def test_rounding_alone_takes_no_variable_off_its_step_or_past_a_bound():
    variables = {"heat": mk.Real(0, 1, step=1 / 3), "glue": mk.Real(0, 0.996)}
    optimizer = lab(variables=variables, initial=[{"heat": 1 / 3, "glue": 0.9959}])
    optimizer.ask(count=1)
    optimizer.tell(as_sheet(HEADER + "0.333,1.00,1,2,0"))
    assert front_of(optimizer) == [(1 / 3, 0.9959, 1, 2)]


@every_form
def test_ids_alone_name_the_trials(form):
    optimizer = planned()
    for text, message in [
        ("9,1,2\n0,1,2", "no trial has the trial_id 9"),
        (",1,2\n0,1,2", "no trial_id"),
    ]:
        with pytest.raises(mk.InputError, match=message):
            optimizer.tell(form("trial_id,cost,gain\n" + text))
    optimizer.tell(form("trial_id,cost,gain\n2,5,50\n0,1,10"))
    assert [row[3] for row in rows_of(optimizer)] == [1, None, 5]


@pytest.mark.parametrize("numbers", [[1, 2, 3], ["A", "B", "C"]])
@pytest.mark.parametrize("has_variables", [False, True])
def test_a_users_own_numbering_under_that_name_is_left_aside(numbers, has_variables):
    optimizer = planned()
    rows = [{"trial_id": each, "cost": k, "gain": k} for k, each in enumerate(numbers)]
    optimizer.tell([row | (d if has_variables else {}) for row, d in zip(rows, PLAN, strict=True)])
    assert [row[1:4] for row in rows_of(optimizer)] == [(*PLAN[k].values(), k) for k in range(3)]


@pytest.mark.parametrize("has_ids", [False, True])
def test_one_sheet_is_told_again_and_again_as_it_fills_up(has_ids):
    def tell(*lines):
        text = HEADER + "\n".join(lines)
        optimizer.tell(as_sheet(text if has_ids else text.replace("trial_id", "#")))
        return [row[0] for row in rows_of(optimizer)]

    optimizer = planned()
    assert tell("110,1.235,1,,0", "150,2,,,1", "190,3,,,2") == ["pending"] * 3
    first = ["110,1.235,1,10,0", "150,2,failed,,1"]
    for _ in range(2):
        assert tell(*first, "190,3,,30,2") == ["done", "failed", "pending"]
    assert tell("190,3,3,30,2", *first) == ["done", "failed", "done"]
    with pytest.raises(mk.InputError, match=r"line 2 has been told already.*`correct`"):
        tell("190,3,3,31,2", *first)
    assert optimizer.evaluations == 3


def test_a_row_whose_constraint_is_still_to_come_stays_pending():
    optimizer = planned()
    optimizer.tell(as_sheet("cost,gain,stress,trial_id\n1,2,,0\n1,2,-1,1"), "stress")
    assert optimizer.pending == [PLAN[0], PLAN[2]]


def by_one_sheet(optimizer):
    optimizer.tell(as_sheet(HEADER + "150,2,1,50,1\n150,2,1,50,1\n150,2,4,80,1"))


def by_a_growing_sheet(optimizer):
    told = []
    for count in (1, 2, 3, 3):
        lines = ["150,2,1,50,1", "150,2,1,50,1", "150,2,4,80,1"][:count]
        is_further = told and lines != told
        with pytest.warns(mk.RunWarning, match="`correct`") if is_further else nullcontext():
            optimizer.tell(as_sheet(HEADER + "\n".join(told := lines)))


def by_add(optimizer):
    rows = [PLAN[1] | {"cost": cost, "gain": gain} for cost, gain in [(1, 50), (1, 50), (4, 80)]]
    optimizer.tell(rows[:1])
    with pytest.warns(mk.RunWarning, match="replicates"):
        optimizer.add(rows)
    optimizer.add(rows)
    optimizer.add(optimizer.result())


@pytest.mark.parametrize("way", [by_one_sheet, by_a_growing_sheet, by_add])
@pytest.mark.parametrize("has_begun", [False, True])
def test_readings_of_one_point_count_as_their_mean(way, has_begun):
    optimizer = planned()
    if has_begun:
        others = [PLAN[0], PLAN[2], *optimizer.ask(count=1)]
        optimizer.tell([design | {"cost": 9, "gain": 0} for design in others])
        optimizer.ask(count=1)
    way(optimizer)
    assert front_of(optimizer) == front_of(lab()) == [(150, 2, 2, 60)]
    assert [row[4] for row in rows_of(optimizer) if row[1:3] == (150, 2)] == [50, 50, 80]


@pytest.mark.parametrize("recipe", ["nsga2", "auto", "frugal"])
@pytest.mark.parametrize("driver", ["minimize", "ask and tell"])
def test_a_point_that_is_asked_for_three_times_counts_as_its_mean(recipe, driver):
    readings = iter([50, 80, 50])

    def measure(x):
        return [0, -next(readings)] if x[0] == 0.5 else [1 + x[0], 0]

    task, keys = mk.FunctionProblem(measure, [0], [1]), {"population": 4}
    keys |= HASTY | {"start": 4} if recipe == "frugal" else {}
    options = {"seed": 1, "overrides": keys, "initial": [[0.5]] * 3}
    if driver == "minimize":
        result = mk.minimize(task, recipe, evaluations=4, **options)
    else:
        optimizer = mk.Optimizer(task, recipe, **options)
        for _ in range(4):
            optimizer.tell([measure(optimizer.ask(1)[0])])
        result = optimizer.result()
    assert result.f.tolist() == [[0, -60]] and result.evaluations == 4


def test_the_violation_of_replicates_is_that_of_their_mean_constraints():
    optimizer = planned()
    optimizer.tell(as_sheet("cost,gain,stress,trial_id\n1,2,3,0\n1,2,-5,0\n0,9,1,1"), "stress")
    for result in (optimizer.result(), lab().result()):
        assert result.g.tolist() == [[-1]] and result.feasible


@every_form
@pytest.mark.parametrize("row", ["110,1.235,1,81.3,", "110,1.23456,1,81.3,0"])
def test_a_typo_is_corrected_and_the_old_sheet_does_not_bring_it_back(form, row):
    optimizer, old = planned(), write("old.csv", HEADER + "110,1.23456,1,813,0\n150,2,2,90,1")
    optimizer.tell(old)
    optimizer.correct(form(HEADER + row + "\n150,2,2,90,1"))
    optimizer.tell(old)
    optimizer.add(old)
    assert front_of(optimizer) == front_of(lab()) == [(110, 1.23456, 1, 81.3), (150, 2, 2, 90)]
    assert len(rows_of(optimizer)) == 3
    assert 813 not in mk.Optimizer(optimizer._run.table.space, initial="lab.jsonl").result().f


@pytest.mark.parametrize("told", [{}, {"glue": 1.23}, {"glue": 1.23, "trial_id": 0}])
@pytest.mark.parametrize("glue", [1.23, 1.235, 1.23456])
def test_adding_the_right_row_beside_a_typo_names_correct(told, glue):
    optimizer, right = planned(), [{"heat": 110, "glue": glue, "cost": 1, "gain": 81.3}]
    optimizer.tell([PLAN[0] | {"cost": 1, "gain": 813} | told])
    with pytest.warns(mk.RunWarning, match="`correct`"):
        optimizer.add(right)
    optimizer.cancel(3)
    optimizer.correct(right)
    assert front_of(optimizer) == [(110, 1.23 if "trial_id" in told else 1.23456, 1, 81.3)]


def test_settings_failures_extras_and_added_rows_can_be_corrected():
    optimizer = lab(initial=[PLAN[0] | {"cost": 1, "gain": 1, "violation": 2, "lot": "A"}, PLAN[1]])
    optimizer.ask(count=1)
    optimizer.tell([PLAN[1] | {"cost": None, "gain": None, "violation": 0}])
    optimizer.correct([{"trial_id": 1, "cost": 5, "gain": 6, "violation": 0}])
    with pytest.raises(mk.InputError, match="need their `violation`"):
        optimizer.correct([{"trial_id": 0, "cost": 2, "gain": 3}])
    row = {"trial_id": 0, "heat": 115, "glue": 1, "cost": 2, "gain": 3, "violation": 0, "by": "Jo"}
    optimizer.correct([row])
    assert optimizer.trials()[0] == row | {"trial_state": "done", "lot": "A"}
    assert front_of(optimizer) == front_of(lab()) == [(115, 1, 2, 3), (150, 2, 5, 6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("190,3,1,2,2", "is pending"),
        ("190,3,1,2,", "is pending"),
        ("150,2,1,2,1", "any of the readings.*trials 1, 3, 4"),
        ("150,2,1,2,0", "trial_id 0, but the settings of trial 1"),
        ("170,3,1,2,", "matches no trial"),
        ("150,2,1,2,9", "no trial has the trial_id 9"),
        ("150,2,1,2,", "fits several trials; give its trial_id, one of 1, 3, 4"),
        ("150,2,1,nan,3", "cannot be corrected to a failure"),
        ("110,1,7,7,0\n110,1,8,8,0", "same trial as another row"),
    ],
)
def test_a_correction_that_is_not_clear_is_refused(text, message):
    by_one_sheet(optimizer := planned())
    optimizer.tell([PLAN[0] | {"cost": 1, "gain": 1}])
    before = rows_of(optimizer)
    with pytest.raises(mk.InputError, match=message):
        optimizer.correct(as_sheet(HEADER + text))
    assert rows_of(optimizer) == before


def test_a_changed_replicate_in_the_sheet_is_refused_by_tell_and_taken_by_correct():
    by_one_sheet(optimizer := planned())
    sheet = as_sheet(HEADER + "150,2,1,50,1\n150,2,1,50,1\n150,2,1,20,1")
    with pytest.raises(mk.InputError, match="line 4 has been told already"):
        optimizer.tell(sheet)
    optimizer.correct(sheet)
    assert front_of(optimizer) == [(150, 2, 1, 40)]


def test_two_points_under_one_id_are_refused():
    with pytest.raises(
        mk.InputError, match="line 3 has the trial_id of a trial that was made at other"
    ):
        planned().tell(as_sheet(HEADER + "150,2,1,50,1\n170,2,1,50,1"))


@pytest.mark.parametrize("log", [None, "lab.jsonl"])
def test_a_cancelled_trial_counts_nowhere_and_is_no_failure(log):
    optimizer = planned(log=log)
    sheet = write("old.csv", HEADER + "110,1.23456,0,99,0")
    optimizer.tell(sheet)
    optimizer.add([{"heat": 120, "glue": 1, "cost": 0, "gain": 98}])
    for wrong in ([1, 7], "1", [2, True], [[1]], [1.5]):
        with pytest.raises(mk.InputError, match="trial_id"):
            optimizer.cancel(wrong)
    optimizer.cancel(np.array([0, 1, 3, 3]))
    optimizer.cancel(0)
    optimizer.tell(sheet)
    with pytest.raises(mk.InputError, match="was cancelled"):
        optimizer.tell([PLAN[1] | {"cost": 1, "gain": 1}])
    optimizer.tell([[3, 4]])
    assert [row[0] for row in rows_of(optimizer)] == ["cancelled", "cancelled", "done", "cancelled"]
    result = optimizer.result()
    assert (result.f.tolist(), result.evaluations, result.failures) == ([[3, 4]], 1, 0)
    result.save("result.npz")
    assert mk.Result.load("result.npz").trials() == optimizer.trials()
    assert len(lab(log=None, initial=optimizer.trials()).trials()) == 1


@pytest.mark.parametrize("recipe", ["nsga2", "auto", "frugal"])
@pytest.mark.parametrize("source", ["lab.jsonl", "result.npz", "front.csv"])
def test_a_range_is_narrowed_by_a_new_log_with_the_old_data(recipe, source):
    optimizer = planned()
    optimizer.tell([[1, 10], [2, 20], [3, 30]])
    optimizer.result().save("result.npz")
    optimizer.result().to_csv("front.csv")
    narrow = {"heat": mk.Real(120, 180, step=20), "glue": mk.Real(1, 2.5, log=True)}
    again = lab(recipe, narrow, "new.jsonl", initial=source)
    assert len(again.trials()) == 3 and front_of(again) == [(150, 2, 2, 20)]
    for _ in range(3):
        designs = again.ask(count=4)
        assert all(d["heat"] in (120, 140, 160, 180) and 1 <= d["glue"] <= 2.5 for d in designs)
        again.tell([[9, 0]] * 4)
    again.add([{"heat": 100, "glue": 1, "cost": 0, "gain": 99}])
    assert front_of(again) == front_of(lab(recipe, narrow, "new.jsonl")) == [(150, 2, 2, 20)]


@pytest.mark.parametrize(
    ("kind", "value", "is_data"),
    [
        (mk.Integer(0, 20, step=5), 7, True),
        (mk.Integer(0, 20), 7.5, False),
        (mk.Integer(1, 1000, log=True), 7, True),
        (mk.Real(1, 100, log=True, step=3), 7.7, True),
        (mk.Real(1, 100, log=True), 0, False),
        (mk.Real(0, 1, step=0.1), 0.37, True),
        (mk.Real(0, 1), np.inf, False),
        (mk.Binary(), 2, False),
    ],
)
def test_a_measured_value_off_its_step_is_returned_as_it_was(kind, value, is_data):
    optimizer = lab(variables={"heat": kind, "glue": mk.Real(0, 1)})
    with nullcontext() if is_data else pytest.raises(mk.InputError, match="heat"):
        optimizer.add([{"heat": value, "glue": 0.5, "cost": 0, "gain": 9}])
        optimizer.tell([[1, 1]] * len(optimizer.ask(count=9)))
        assert front_of(optimizer) == [(value, 0.5, 0, 9)]


def test_rows_that_cannot_be_asked_for_are_refused_and_a_table_in_other_units_warns():
    measured = {"heat": 50, "glue": 1, "cost": 1, "gain": 1}
    with pytest.raises(mk.InputError, match=r"row 1.* is 113"):
        lab(initial=[measured, {"heat": 113, "glue": 1}])
    with pytest.warns(mk.RunWarning, match="all 2 rows are outside"):
        lab(initial=[measured, measured | {"heat": 60}])


@pytest.mark.parametrize(
    "line",
    [
        '{"cancelled": [0, 7]}',
        '{"cancelled": ["0"]}',
        '{"corrected": [], "added_rows": [{"id": 0, "x": [110, 1], "f": [1, 2]}]}',
    ],
)
def test_a_log_that_revises_no_trial_of_its_own_is_damaged(line):
    planned()
    with open("lab.jsonl", "a") as log:
        print(line, file=log)
    with pytest.raises(mk.InputError, match="line 4"):
        lab()


def test_a_row_that_is_not_allowed_is_data_if_it_is_measured_and_otherwise_changes_nothing():
    space = mk.Space([0], [1], allowed=lambda x: x[0] < 0.5)
    optimizer = mk.Optimizer(space, seed=1, log="rule.jsonl")
    with pytest.raises(mk.InputError, match="`allowed` rejects"):
        optimizer.add([[0.75]])
    optimizer.add(([[0.75], [0.25]], [[0, 0], [1, 1]]))
    assert optimizer.ask(count=20).max() < 0.5 and optimizer.result().f.tolist() == [[1, 1]]


@pytest.mark.parametrize("size", [2, 12])
def test_a_campaign_in_a_used_up_space_gives_its_means_and_a_quick_run_keeps_its_history(size):
    rng, keys = np.random.default_rng(0), {"seed": 1, "overrides": {"population": size}}
    task = mk.FunctionProblem(lambda x: [x[0] + rng.random(), -x[0]], [0], [2], integer=True)
    optimizer = mk.Optimizer(task, "nsga2", **keys)
    for _ in range(6):
        optimizer.tell(task.evaluate(optimizer.ask(count=3)))
    means, result = pd.DataFrame(optimizer.trials()).groupby("x1").f1.mean(), optimizer.result()
    np.testing.assert_allclose(result.f[:, 0], means[result.x[:, 0]])
    assert len(mk.minimize(task, "nsga2", generations=5, history=True, **keys).history) == 6


@pytest.mark.parametrize("form", [list, pd.DataFrame])
def test_a_row_with_an_id_need_have_only_the_settings_that_changed(form):
    optimizer = planned()
    optimizer.tell(form([{"trial_id": 1, "heat": 155, "cost": 1, "gain": 2}]))
    optimizer.correct(form([{"trial_id": 1, "glue": 2.5, "cost": 1, "gain": 2}]))
    assert front_of(optimizer) == [(155, 2.5, 1, 2)]
    with pytest.raises(mk.InputError, match="no column 'glue'"):
        optimizer.tell(as_sheet("trial_id,heat,cost,gain\n0,115,1,2"))


def test_a_sheet_with_a_mended_a_cancelled_and_a_new_row_goes_to_correct_and_then_to_tell():
    optimizer = planned()
    optimizer.tell(as_sheet(HEADER + "110,1,1,813,0\n150,2,0,900,1"))
    optimizer.cancel(1)
    sheet = as_sheet(HEADER + "110,1,1,81.3,0\n150,2,0,900,1\n190,3,2,90,2")
    with pytest.warns(mk.RunWarning, match="1 of the rows are for pending"):
        optimizer.correct(sheet)
    optimizer.tell(sheet)
    assert front_of(optimizer) == [(110, 1, 1, 81.3), (190, 3, 2, 90)]


def test_a_mistyped_id_is_named():
    with pytest.raises(mk.InputError, match="no trial has the trial_id 11"):
        planned().tell(as_sheet(HEADER + "115,1,1,1,0\n150,2,1,1,11"))


def test_a_mistyped_id_shifts_no_values():
    with pytest.raises(mk.InputError, match="no trial has the trial_id 30"):
        planned().tell([{"trial_id": k, "cost": 1, "gain": 1} for k in (1, 2, 30)])


def test_rows_that_are_numbered_from_1_go_by_their_settings():
    optimizer = planned()
    optimizer.tell([PLAN[k] | {"trial_id": k + 1, "cost": k, "gain": k} for k in (0, 1)])
    assert optimizer.pending == PLAN[2:]


def test_the_sheet_of_an_earlier_log_takes_over_no_trial():
    sheet = as_sheet(HEADER + "190,3,1,1,2")
    planned().tell(sheet)
    again = lab(log="new.jsonl", initial="lab.jsonl")
    pending = again.ask(count=3)
    again.tell(sheet)
    assert again.pending == pending


@every_form
def test_a_correction_with_a_blank_objective_is_refused(form):
    optimizer = planned()
    optimizer.tell([[1, 813], [2, 2], [3, 3]])
    with pytest.raises(mk.InputError, match=r"a value is missing|lacks some objectives"):
        optimizer.correct(form("trial_id,cost,gain\n1,2,3\n0,,81.3"))


def test_rounding_alone_takes_no_point_out_of_the_allowed_region():
    optimizer = mk.Optimizer(mk.Space([0], [1], allowed=lambda x: x[0] < 0.5), initial=[[0.4999]])
    optimizer.ask(count=1)
    optimizer.tell([{"trial_id": 0, "x1": 0.5, "f1": 1, "f2": 2}])
    assert optimizer.result().x.tolist() == [[0.4999]]


def test_a_whole_sheet_undoes_no_correction_or_cancellation_but_a_row_alone_does():
    optimizer, rows = planned(), ["110,1.23456,1,813,0", "150,2,2,90,1", "190,3,3,95,2"]
    optimizer.tell(as_sheet(HEADER + "\n".join(rows)))
    optimizer.add([{"heat": 120, "glue": 1, "cost": 0, "gain": 1}])
    optimizer.correct([{"trial_id": 0, "cost": 1, "gain": 81.3}])
    optimizer.cancel([1, 3])
    with pytest.warns(mk.RunWarning, match="line 2 is as it was before a correction"):
        optimizer.correct(as_sheet(HEADER + "\n".join([*rows[:2], "190,3,3,96,2"])))
    assert [row[4] for row in rows_of(optimizer)] == [81.3, None, 96, None]
    for row in [*rows, "120,1,0,1,3"]:
        optimizer.correct(as_sheet(HEADER + row))
    assert [row[4] for row in rows_of(optimizer)] == [813, 90, 95, 1]
    assert optimizer.evaluations == 3


def test_no_failure_is_retried_at_a_point_that_could_not_be_asked_for():
    planned().tell(as_sheet(HEADER + "113,1,failed,,0\n150,2,failed,,1\n190,9,failed,,2"))
    calls, names = [], {"objective_names": ["cost", "gain"], "maximize": "gain"}
    task = mk.FunctionProblem(lambda d: calls.append(d) or [1, 1], variables=VARIABLES, **names)
    with pytest.warns(mk.RunWarning, match="2 of 9 evaluations failed"):
        run(task, "nsga2", 4, log="lab.jsonl", retry_failed=True, evaluations=9)
    assert calls[0] == PLAN[1] and all(d["heat"] % 5 == 0 and d["glue"] <= 4 for d in calls)


def test_settings_that_no_trial_can_have_are_refused_with_their_line():
    variables = {"heat": mk.Integer(100, 200), "glue": mk.Real(0, 4)}
    with pytest.raises(mk.InputError, match=r"line 3, column 'heat' is 150\.5"):
        planned(variables=variables).tell(as_sheet(HEADER + "110,1,1,1,0\n150.5,2,1,1,1"))


def test_replicates_that_lack_the_constraints_are_refused_as_any_told_row_is():
    optimizer = planned()
    optimizer.tell(as_sheet("cost,gain,stress,trial_id\n1,2,-1,0"), "stress")
    with pytest.raises(mk.InputError, match="earlier values came with 'stress'"):
        by_one_sheet(optimizer)
