"""A log means the same each time that it is opened, whatever happened while it was written."""

import json
from pathlib import Path

import numpy as np
import pytest
from interruptions import broken_off

import moea_kit as mk

from campaigns import measured, minimized, opened, values_of
from support import assert_same, bowls, problem, run

LOG = Path("lab.jsonl")
X = np.random.default_rng(5).random((4, 3))
F = bowls(X)


def lose(*numbers):
    """As if the workers that had these points were killed."""
    lines = LOG.read_text().splitlines(keepends=True)
    LOG.write_text("".join(line for line in lines if json.loads(line).get("i") not in numbers))


def append(entry):
    LOG.write_text(LOG.read_text() + json.dumps(entry) + "\n")


def as_version_3():
    header, *lines = LOG.read_text().splitlines(keepends=True)
    header = {key: value for key, value in json.loads(header).items() if key != "initial"}
    LOG.write_text(json.dumps(header | {"format_version": 3}) + "\n" + "".join(lines))


@pytest.mark.parametrize("mended", [(X, F), X, None], ids=["values", "points", "none"])
def test_starting_rows_that_were_refused_do_not_stay(mended):
    with pytest.raises(mk.InputError, match="expected objectives of shape"):
        run(problem(), log=LOG, initial=(X, np.hstack([F, F])))
    assert_same(run(problem(), log=LOG, initial=mended), run(problem(), initial=mended))


def test_starting_rows_that_do_not_fit_the_logged_values_change_nothing():
    first, text = run(problem(), log=LOG, initial=(X, F)), LOG.read_text()
    with pytest.raises(mk.InputError, match=r"shape \(4, 2\), not \(4, 4\)"):
        run(problem(), log=LOG, initial=(X, np.hstack([F, F])))
    for initial in (None, (X, F)):
        assert_same(run(problem(), log=LOG, initial=initial), first)
    assert LOG.read_text() == text


def test_corrected_starting_rows_replace_the_mistaken_ones_for_every_reader():
    run(problem(), log=LOG, initial=(X, F - [[50], [0], [0], [0]]))
    watcher = mk.Optimizer(problem(), "ocea", overrides={"population": 12}, log=LOG)
    with pytest.warns(mk.RunWarning, match="diverged"):
        assert run(problem(), log=LOG, initial=(X, F)).f.min() >= 0
    assert run(problem(), log=LOG).f.min() >= 0 and watcher.trials()[0]["f1"] == F[0, 0]


def test_an_earlier_releases_log_is_replayed_after_its_starting_rows():
    first = run(problem(), log=LOG, initial=(X, F))
    as_version_3()
    assert run(problem(), log=LOG, initial=(X, F)).trials() == first.trials()


@pytest.mark.parametrize("rows", [4, 12, 20])
def test_a_warm_start_counts_the_starting_rows_towards_the_first_population(rows):
    x = np.random.default_rng(1).random((rows, 3))
    first = run(problem(), log=LOG, initial=(x, bowls(x)), generations=3)
    with pytest.warns(mk.RunWarning, match="seed changed"):
        again = run(problem(), log=LOG, initial=(x, bowls(x)), generations=3, seed=2)
    assert again.evaluations == first.evaluations == max(12 - rows, 0) + 36
    assert again.generations == 3


@pytest.mark.filterwarnings("ignore:the replay of")
def test_numbers_stay_apart_after_an_earlier_releases_restart_over_a_gap():
    minimized(values_of, evaluations=16, log=LOG)
    lose(12, 13)
    as_version_3()
    header = json.loads(LOG.read_text().splitlines()[0])
    append({"restart": {key: header[key] for key in ("seed", "recipe", "versions")}})
    opened(log=LOG).ask(count=2)
    trials = minimized(values_of, evaluations=24, log=LOG).trials()
    assert opened(log=LOG).trials() == trials and len(trials) == 24


def test_lost_points_stay_pending_and_keep_their_ids_through_a_restart():
    whole = minimized(values_of, evaluations=24, log=LOG).trials()
    lose(20, 21)
    optimizer = opened(log=LOG)
    lost = optimizer.pending
    optimizer.add(measured([{"a": 0.5, "b": 0.5}]))
    optimizer._run.stop_following()  # as it does now and then, if steps are slow
    optimizer.ask(count=1)
    reopened = opened(log=LOG)
    assert reopened.pending[:2] == lost and len(reopened.pending) == 3
    reopened.tell(measured(lost))
    assert reopened.trials()[:24] == whole
    assert [trial["trial_id"] for trial in reopened.trials()] == list(range(26))


def test_a_result_that_leaves_out_pending_points_has_the_same_ids():
    def callback(optimizer):
        optimizer.tell(measured(optimizer.ask(count=4)[-1:]))
        return True

    result = minimized(values_of, log=LOG, callback=callback)
    assert [trial["trial_id"] for trial in result.trials()] == [*range(8), 11]
    result.save("result.npz")
    assert mk.Result.load("result.npz").trials()[-1] == opened(log=LOG).trials()[11]


@pytest.mark.parametrize("kept", [1, 2, 5])
def test_a_kill_before_the_constraints_are_known_leaves_a_log_that_replays(kept):
    calls = []

    def function(x):
        calls.append(x)
        return bowls(x), {"stress": x[0] - 0.7}

    def go():
        task = problem(function, constraints=True, version="1")
        return run(task, "nsga2", log=LOG, initial=rows, generations=2)

    table = np.column_stack([X, F, X[:, 0] - 0.7]).tolist()
    rows = [dict(zip(["x1", "x2", "x3", "f1", "f2", "stress"], r, strict=True)) for r in table]
    assert go().evaluations == 32
    LOG.write_text("".join(LOG.read_text().splitlines(keepends=True)[: 1 + kept]))
    assert_same(go(), go())
    assert len(calls) == 64 - kept


def test_another_function_is_noticed_by_either_driver():
    other = problem(lambda x: bowls(x) + 1)
    optimizer = mk.Optimizer(problem(), "ocea", overrides={"population": 12}, seed=1, log=LOG)
    optimizer.tell(bowls(optimizer.ask()))
    with pytest.raises(mk.InputError, match="log of a different problem"):
        run(other, log=LOG)
    assert_same(run(problem(), log=LOG), run(problem(), log="run.jsonl"))
    with pytest.warns(mk.RunWarning, match="not known to be what run.jsonl was written for"):
        mk.Optimizer(other, "ocea", overrides={"population": 12}, log="run.jsonl")


@pytest.mark.parametrize("budgets", [(40, 40), (21, 22, 40, 40)])
def test_points_that_minimize_took_over_are_not_evaluated_again(budgets):
    calls = []
    minimized(values_of, evaluations=20, log=LOG)
    opened(log=LOG).ask(count=3)
    for budget in (*budgets, 22):
        result = minimized(lambda d: calls.append(d) or values_of(d), evaluations=budget, log=LOG)
        assert result.evaluations == budget
    assert len(calls) == 20


def test_a_lock_that_an_interrupted_call_left_stops_nobody_here():
    optimizer = opened(log=LOG)
    for go_on in (optimizer.ask, lambda: minimized(values_of, evaluations=8, log=LOG)):
        unfinished = optimizer._run.call()
        unfinished.__enter__()
        go_on()
    assert opened(log=LOG).evaluations == 8


def test_an_ask_that_is_interrupted_again_and_again_gives_the_same_points():
    optimizer, undisturbed = opened("mixed"), opened("mixed")
    for each in (optimizer, undisturbed):
        each.tell(measured(each.ask()))
    for _ in range(3):
        optimizer.result()
        with broken_off(40) as was_broken:
            optimizer.ask(count=8)
        assert was_broken and optimizer.pending is None
    assert optimizer.ask(count=8) == undisturbed.ask(count=8)
