"""Runs with no batches. Threads and events decide the order, so that nothing here is timed."""

import json
import os
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from support import COMMAND, bowls, each_recipe, problem, run, system, wait_until, write
from threads import at_once, uneven

PATIENCE = 60


def logged_points():
    lines = map(json.loads, Path("log").read_text().splitlines())
    return [line["x"] for line in lines if "i" in line]


@pytest.mark.parametrize("recipe", each_recipe())
@pytest.mark.parametrize("workers", [3, 20])
def test_the_budget_is_exact_and_every_point_has_its_own_values(recipe, workers):
    calls = []
    task = problem(uneven(calls), maximize=[False, True], constraints=lambda x: [x[0] - 0.8])
    result = at_once(task, recipe, workers, evaluations=57, history=True)
    assert (result.evaluations, len(calls), result.stop_reason) == (57, 57, "evaluations")
    np.testing.assert_allclose(result.f, bowls(result.x), rtol=1e-12)
    trials = result.trials()
    assert [trial["trial_id"] for trial in trials] == list(range(57))
    assert sorted([t["x1"], t["x2"], t["x3"]] for t in trials) == sorted(calls)
    assert result.history[-1].evaluations == 57 and result.feasible


@pytest.mark.parametrize("workers", [2, 30])
@pytest.mark.parametrize(("generations", "evaluations"), [(0, 12), (3, 48)])
def test_generations_are_so_many_evaluations(workers, generations, evaluations):
    result = at_once(problem(uneven([])), workers=workers, generations=generations)
    assert (result.evaluations, result.stop_reason) == (evaluations, "generations")


@pytest.mark.parametrize("recipe", ["nsga2", "sms-emoa", "frugal"])
@pytest.mark.parametrize("slow_call", [0, 25])
def test_no_worker_waits_for_a_slow_point(recipe, slow_call):
    calls, all_others_are_done = [], threading.Event()

    def function(x):
        calls.append(x)
        if x is calls[min(slow_call, len(calls) - 1)] and len(calls) > slow_call:
            assert all_others_are_done.wait(PATIENCE)
        elif len(calls) == 60:
            all_others_are_done.set()
        return bowls(x)

    assert at_once(problem(function), recipe, 2, evaluations=60).evaluations == 60


def test_values_are_logged_and_workers_are_served_while_a_batch_is_made():
    calls, progress = [], []

    class Slow:
        def vary(self, population, structure, targets, context):
            before = len(calls), len(logged_points())
            time.sleep(0.1)
            progress.append(min(len(calls) - before[0], len(logged_points()) - before[1]))
            return mk.Offspring(context.rng.random((len(targets), 3)), targets)

    task = problem(uneven(calls), version="1")
    at_once(task, workers=2, overrides={"variation": Slow}, log="log")
    assert max(progress) > 2


@pytest.mark.parametrize("recipe", ["nsga2", "frugal"])
def test_failures_count_and_an_error_ends_the_run_with_what_was_under_way_on_record(recipe):
    def function(x):
        return bowls(x) if x[0] > 0.2 else 1 / 0

    calls = []
    task = problem(uneven(calls, function), version="1")
    with pytest.warns(mk.RunWarning, match="evaluations failed"):
        result = at_once(task, recipe, evaluations=50, on_error="skip")
    assert result.failures == sum(x[0] <= 0.2 for x in calls) and len(calls) == 50
    calls.clear()
    with pytest.raises(mk.EvaluationError, match="ZeroDivisionError"):
        at_once(task, recipe, evaluations=50, log="log")
    assert sorted(logged_points()) == sorted(x for x in calls if x[0] > 0.2)


def test_a_function_that_always_fails_does_not_spend_the_budget():
    calls = []
    with pytest.raises(mk.EvaluationError, match="all of the first population failed"):
        at_once(problem(uneven(calls, lambda x: None)), evaluations=1000)
    assert 12 <= len(calls) < 24


def test_failures_that_come_sooner_than_any_value_do_not_end_the_run():
    failures, many_have_failed = [], threading.Event()

    def function(x):
        if x[0] == 0.5:
            assert many_have_failed.wait(PATIENCE)
        elif len(failures) < 30:
            return failures.append(x)
        many_have_failed.set()
        return bowls(x)

    with pytest.warns(mk.RunWarning, match="of 60 evaluations failed"):
        at_once(problem(function), initial=[[0.5] * 3], evaluations=60)


def test_a_components_error_loses_no_evaluation():
    class Failing:
        def vary(self, population, structure, targets, context):
            return None

    calls, keys = [], {"variation": Failing}
    with pytest.raises(mk.ComponentError, match="Failing returned") as raised:
        at_once(problem(uneven(calls), version="1"), overrides=keys, log="log")
    assert len(calls) == len(logged_points()) == raised.value.result.evaluations


def test_a_callback_runs_in_the_callers_thread_and_may_add_rows_and_stop_the_run():
    calls, threads = [], set()

    def callback(optimizer):
        threads.add(threading.current_thread())
        optimizer.add(([[0.5] * 3], [[-1, -1]]))
        return optimizer.result().generations >= 2

    result = at_once(problem(uneven(calls)), callback=callback, evaluations=10**6)
    assert (result.stop_reason, threads) == ("callback", {threading.current_thread()})
    assert result.evaluations == len(calls) and result.f.tolist() == [[-1, -1]]


@pytest.mark.parametrize("limit", [{"seconds": 0.2}, {"stagnation": 2}])
def test_the_other_limits_and_the_progress_bar(limit, capsys):
    calls = []
    result = at_once(problem(uneven(calls, lambda x: [1, 1])), progress=True, **limit)
    assert [result.stop_reason] == list(limit) and result.evaluations == len(calls)
    assert "evaluations" in capsys.readouterr().err


def test_an_interruption_returns_the_best_so_far():
    def callback(optimizer):
        if optimizer.generation == 2:
            raise KeyboardInterrupt

    with pytest.warns(mk.RunWarning, match="interrupted"):
        result = at_once(problem(uneven([])), callback=callback)
    assert result.stop_reason == "interrupted" and result.evaluations == len(result.trials()) >= 36


@pytest.mark.parametrize("recipe", ["auto", "frugal"])
def test_any_driver_goes_on_from_any_others_log_with_no_repeat_and_no_warning(recipe):
    calls, start = [], [[0.25] * 3, [0.75] * 3]
    task, options = problem(uneven(calls), version="1"), {"log": "log", "initial": start}
    for way, budget in [(at_once, 30), (at_once, 30), (at_once, 41), (run, 50), (at_once, 60)]:
        assert way(task, recipe, evaluations=budget, **options).evaluations == budget
        assert len(calls) == len(set(map(tuple, calls))) == budget
    result = run(task, recipe, evaluations=60, log="log")
    optimizer = mk.Optimizer(task, result.recipe, log="log")
    points = optimizer.ask(count=3).tolist()
    assert mk.Optimizer(task, result.recipe, log="log").pending.tolist() == points
    assert at_once(task, recipe, evaluations=63, **options).evaluations == 63
    assert sorted(calls[60:]) == sorted(points) and sorted(logged_points()) == sorted(calls)


def test_with_no_workers_it_is_an_ordinary_run_and_idle_workers_are_warned_of():
    assert run(problem(), asynchronous=True).f.tolist() == run(problem()).f.tolist()
    with ThreadPoolExecutor(8) as threads, pytest.warns(mk.RunWarning, match="4 of the 8 workers"):
        run(problem(), "frugal", executor=threads, evaluations=24)


def hangs_or_crashes(x):
    if x[0] == 0.125:
        time.sleep(PATIENCE)
    if x[0] == 0.375:
        os._exit(3)
    return bowls(x)


@pytest.mark.system
def test_on_processes_a_hang_and_a_crash_are_failures():
    options = {"jobs": 3, "timeout": 3, "on_error": "skip", "initial": [[0.125] * 3, [0.375] * 3]}
    with pytest.warns(mk.RunWarning, match="2 of 40 evaluations failed"):
        run(problem(hangs_or_crashes), asynchronous=True, evaluations=40, **options)


@pytest.mark.system
def test_on_dask():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 3, "dashboard_address": None}
    with distributed.Client(processes=False, **settings) as client:
        options = {"executor": client.get_executor(), "asynchronous": True, "evaluations": 40}
        result = run(problem(vectorized=True), "frugal", **options)
    assert len(result.trials()) == 40
    np.testing.assert_allclose(result.f, bowls(result.x), rtol=1e-12)


SIMULATOR = """
    import time

    import moea_kit as mk

    def simulate(x):
        with open("calls", "a") as calls:
            print(x[0], x[1], file=calls)
        time.sleep(0.2 * x[1])
        return [x[0], 1 - x[0] + x[1]]

    problem = mk.FunctionProblem(simulate, [0, 0.1], [1, 1], version="1")
"""


@pytest.mark.parametrize("sent", [system(signal.SIGKILL), system(signal.SIGINT)])
def test_after_a_kill_the_same_command_repeats_only_what_was_under_way(sent):
    write("model.py", SIMULATOR)
    options = "--jobs 3 --asynchronous --log log --evaluations 60 --set population=10 --seed 1"
    command = [*COMMAND, "run", "auto", "model.py:problem", *options.split()]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen(command, preexec_fn=heed) as process:
        wait_until(lambda: Path("calls").exists() and Path("calls").read_text().count("\n") > 25)
        process.send_signal(sent)
    assert process.returncode == (130 if sent == signal.SIGINT else -sent)
    again = subprocess.run(command, check=True, capture_output=True, text=True)
    assert "after 60 evaluations" in again.stdout and "diverged" not in again.stderr
    assert len(logged_points()) == 60 and Path("calls").read_text().count("\n") <= 63


def test_a_callbacks_calls_mean_the_same_when_the_log_is_opened_again():
    def callback(optimizer):
        if optimizer.generation in (1, 2):
            optimizer.add(([[0.5, 0.5, optimizer.generation / 4]], [[-1, -optimizer.generation]]))
            trials = optimizer.trials()
            pending = [t["trial_id"] for t in trials if t["trial_state"] == "pending"]
            optimizer.cancel([*pending[:1], trials[-1]["trial_id"]])

    task = problem(uneven([]), version="1")
    result = at_once(task, "nsga2", callback=callback, log="log")
    assert result.evaluations == 72 and result.f.min() >= 0
    assert mk.Optimizer(task, result.recipe, log="log").trials() == result.trials()
