"""`minimize` and `Optimizer` share one record, and either goes on from the other's."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from campaigns import NAMES, keys_of, measured, minimized, opened, run_days, values_of
from support import assert_same, bowls, problem, run, write

LOG = Path("lab.jsonl")
CASES = [("reals", "nsga2"), ("mixed", "auto"), ("reals", "sms-emoa"), ("route", "auto")]


def noting(calls):
    return lambda design: calls.append(design) or values_of(design)


def by_hand(optimizer, evaluations):
    while optimizer.evaluations < evaluations:
        optimizer.tell(measured(optimizer.ask(evaluations - optimizer.evaluations)))
    return optimizer.result()


@pytest.mark.parametrize(("kind", "recipe"), CASES)
@pytest.mark.parametrize("turns", [(8, 24, 40), (11, 21, 40)])
def test_changing_drivers_gives_the_run_of_either_alone(kind, recipe, turns):
    whole, calls = minimized(values_of, kind, recipe, evaluations=40), []
    minimized(noting(calls), kind, recipe, evaluations=turns[0], log=LOG)
    by_hand(opened(kind, recipe, log=LOG), turns[1])
    result = minimized(noting(calls), kind, recipe, evaluations=40, log=LOG)
    assert len(calls) == 40 - (turns[1] - turns[0])
    assert result.trials() == whole.trials() == opened(kind, recipe, log=LOG).trials()
    assert result.records() == whole.records()
    assert by_hand(opened(kind, recipe), 40).trials() == whole.trials()


def test_minimize_evaluates_what_was_left_pending_first():
    optimizer, calls = opened(log=LOG), []
    designs = optimizer.ask(count=11)
    optimizer.tell(measured(designs[2:5]))
    assert minimized(noting(calls), evaluations=20, log=LOG).evaluations == 20
    assert calls[:8] == designs[:2] + designs[5:] and len(calls) == 17
    assert optimizer.pending is None and optimizer.evaluations == 20


@pytest.mark.parametrize("is_of_minimize", [True, False])
def test_either_log_serves_as_starting_rows(is_of_minimize):
    if is_of_minimize:
        trials = minimized(values_of, evaluations=16, log=LOG).trials()
    else:
        trials = by_hand(opened(log=LOG), 16).trials()
    calls = []
    result = minimized(noting(calls), "reals", "ocea", initial=LOG, generations=0)
    assert not calls and result.trials() == trials == opened(initial=str(LOG)).trials()


def test_a_repair_that_raises_in_an_ask_moves_no_value():
    calls = []

    def repair(x):
        calls.append(x)
        if len(calls) == 12:
            raise RuntimeError("licence server")
        return x

    space = mk.Space([0] * 3, [1] * 3, repair=repair)
    optimizer = mk.Optimizer(space, "sms-emoa", overrides={"population": 8}, seed=1)
    optimizer.tell(bowls(optimizer.ask()))
    with pytest.raises(Exception, match="licence server"):
        optimizer.ask(count=6)
    assert optimizer.pending is None
    for _ in range(3):
        optimizer.tell(bowls(optimizer.ask(count=3)))
    members = optimizer.result().population
    assert (members.f == bowls(members.x)).all() and optimizer.evaluations == 17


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


def test_trials_have_the_constraints_extras_failures_and_signs_as_they_were_told():
    optimizer = opened(initial=[{"a": 0.5, "b": 0.25, "cost": 7, "gain": 8, "violation": 0}])
    first, second, third = optimizer.ask(count=3)
    rows = [second | {"cost": 1, "gain": 2, "heat": 0.5, "lot": "B"}]
    optimizer.tell([*rows, first | {"cost": None, "gain": None, "heat": None}], "heat")
    nothing = dict.fromkeys([*NAMES, "heat", "violation"])
    own = {"a": 0.5, "b": 0.25, "cost": 7, "gain": 8, "violation": 0}
    assert optimizer.trials() == [
        nothing | {"trial_id": 0, "trial_state": "done"} | own,
        nothing | {"trial_id": 1, "trial_state": "failed"} | first,
        {"trial_id": 2, "trial_state": "done", "violation": 0.5} | rows[0],
        nothing | {"trial_id": 3, "trial_state": "pending"} | third,
    ]


def test_a_results_trials_stay_as_they_were_when_it_was_taken():
    optimizer = opened()
    run_days(optimizer, 2, 8)
    earlier = optimizer.result()
    run_days(optimizer, 1, 8)
    assert earlier.trials() == optimizer.trials()[:16]


def test_a_short_frugal_run_has_each_point_once_in_its_population():
    result = minimized(values_of, "reals", "frugal", 100, evaluations=24)
    assert len(result.population) == len(np.unique(result.population.x, axis=0)) == 24


def test_a_count_that_memory_cannot_hold_is_refused():
    optimizer = mk.Optimizer(mk.Space(0, np.ones(10_000)), "nsga2", seed=1)
    with pytest.raises(mk.InputError, match="100,000 is past the limit of 10,000"):
        optimizer.ask(count=100_000)


def test_a_told_sheets_text_stays_text_unless_its_number_gives_it_back():
    optimizer = opened()
    (design,) = optimizer.ask(count=1)
    cells = f"{design['a']},{design['b']},1,2,20261224183349001,1E5,1.10,2.5,one,two"
    optimizer.tell(write("told.csv", f"a,b,cost,gain,run,lot,version,mass,note,note\n{cells}\n"))
    (trial,) = optimizer.trials()
    assert list(trial.values())[-6:] == ["20261224183349001", "1E5", "1.10", 2.5, "one", "two"]


def test_a_last_line_with_a_typo_draws_a_warning_and_keeps_its_text():
    optimizer = opened(log=LOG)
    optimizer.tell(measured(designs := optimizer.ask(count=3)))
    edited = LOG.read_text().rstrip().replace('{"told": [{', '{"told": [{,')
    LOG.write_text(edited)
    with pytest.warns(mk.RunWarning, match="line 3 cannot be read"):
        optimizer = opened(log=LOG)
    assert optimizer.pending == designs
    optimizer.tell(measured(designs[:1]))
    assert LOG.read_text().startswith(edited) and opened(log=LOG).evaluations == 1


def test_a_torn_evaluation_leaves_no_trace_once_it_is_resumed():
    whole = minimized(values_of, evaluations=16, log=LOG)
    text = LOG.read_text()
    LOG.write_text(text[:-20])
    assert_same(minimized(values_of, evaluations=16, log=LOG), whole)
    assert LOG.read_text() == text and len(pd.read_json(LOG, lines=True)) == 17


def test_a_campaign_is_read_without_writing_beside_it(monkeypatch):
    optimizer = opened(log="shelf/lab.jsonl", initial=[{"a": 0.5, "b": 0.5}])
    asked = run_days(optimizer, 2, 8)
    for name in set(os.listdir("shelf")) - {"lab.jsonl"}:
        Path("shelf", name).unlink()
    monkeypatch.setattr(Path, "mkdir", None)  # which comes before any lock
    again = opened(log="shelf/lab.jsonl", initial=[{"a": 0.5, "b": 0.5}])
    designs = [{name: trial[name] for name in "ab"} for trial in again.trials()]
    assert keys_of(designs) == asked and again.result().evaluations == 16
    assert os.listdir("shelf") == ["lab.jsonl"]
