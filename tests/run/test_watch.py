"""Progress, the time limit and the callback, within a batch."""

import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._display import outlets, progress
from moea_kit._run import stopping, watch
from moea_kit._workers import function_calls, in_worker, workers

from support import assert_same, bowls, problem, run


@pytest.fixture
def slow(monkeypatch):
    """A function of which each call takes a second, on a made-up clock."""
    slow = SimpleNamespace(calls=0)
    for module in (outlets, progress, function_calls, workers, watch, stopping):
        monkeypatch.setattr(module, "monotonic", lambda: 1000.0 + slow.calls)
    for module in (workers, in_worker):
        monkeypatch.setattr(module, "time", lambda: 5000.0 + slow.calls)

    def function(x):
        slow.calls += 1
        return None if slow.calls % 10 == 0 and slow.fails else bowls(x)

    slow.function, slow.fails = function, False
    return slow


@pytest.mark.parametrize("way", ["plain", "log", "progress", "executor"])
@pytest.mark.parametrize(("seconds", "evaluations"), [(5, 12), (17, 17), (30.5, 31)])
def test_after_the_first_population_no_call_starts_past_the_limit(slow, way, seconds, evaluations):
    with ThreadPoolExecutor(1) as executor:
        given = {"log": "log.jsonl", "progress": True, "executor": executor}
        options = {way: given[way]} if way in given else {}
        result = run(problem(slow.function), "nsga2", seconds=seconds, **options)
    assert (slow.calls, result.failures, result.stop_reason) == (evaluations, 0, "seconds")
    assert_same(result, run(problem(), "nsga2", evaluations=evaluations))


def test_a_run_that_the_limit_cut_short_resumes_from_its_log(slow):
    task = problem(slow.function, version="1")
    run(task, "nsga2", seconds=17, log="log.jsonl")
    assert_same(run(task, "nsga2", log="log.jsonl"), run(problem(), "nsga2"))
    assert slow.calls == 72


def napping(x):
    time.sleep(0.5)
    return bowls(x)


@pytest.mark.system
def test_worker_processes_start_no_call_past_the_limit():
    start = (x := np.random.default_rng(1).random((100, 3))), bowls(x)
    result = run(problem(napping), "nsga2", 100, seconds=1, jobs=2, initial=start)
    assert result.evaluations <= 4 and result.failures == 0


@pytest.mark.parametrize("options", [{}, {"log": "log.jsonl"}])
def test_progress_moves_within_a_batch_and_counts_failures(slow, capsys, options):
    slow.fails = True
    with pytest.warns(mk.RunWarning, match="6 of 60"):
        result = run(problem(slow.function), "nsga2", 30, generations=1, progress=True, **options)
    out, err = capsys.readouterr()
    *lines, last = err.splitlines()
    numbers = [
        [int(word) for word in line.replace(",", "").split() if word.isdigit()] for line in lines
    ]
    for done, total, left, failed, front in numbers:
        assert (total, left, failed) == (60, 60 - done, done // 10) and (front > 0) == (done > 30)
    assert len(lines) == 3 and not out
    assert last == f"evaluations: 60 of 60, 6 failed, {len(result.f)} on the front"


@pytest.mark.parametrize(
    ("recipe", "limits", "counts"),
    [
        ("frugal", {"generations": 1, "overrides": {"start": 4}}, "24 of 24"),
        ("nsga2", {"generations": 9, "evaluations": 30}, "30 of 30"),
        ("nsga2", {"callback": lambda optimizer: True}, "12 of 72"),
    ],
)
def test_progress_changes_no_result(capsys, recipe, limits, counts):
    assert_same(run(problem(), recipe, progress=True, **limits), run(problem(), recipe, **limits))
    assert capsys.readouterr().err.startswith(f"evaluations: {counts}, 0 failed")


def test_no_infeasible_point_is_on_the_front(slow, capsys):
    run(problem(slow.function, constraints=lambda x: 1.0), "nsga2", progress=True)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) > 2 and all(line.endswith(" 0 on the front") for line in lines)


def test_progress_is_a_flag():
    with pytest.raises(mk.InputError, match="progress"):
        run(problem(), progress=print)


def test_a_callback_follows_each_step_of_a_surrogate():
    seen = []
    run(problem(), "frugal", 100, evaluations=30, callback=lambda o: seen.append(o.evaluations))
    assert seen == [20, 24, 28, 30]


def test_what_a_callback_tells_or_adds_joins_the_run():
    def callback(optimizer):
        if optimizer.evaluations == 12:
            optimizer.tell([[-1, 5]], x=optimizer.ask(count=1))
            optimizer.add(([[0.5, 0.5, 0.5]], [[5, -1]]))
            optimizer.add([[0.25, 0.5, 0.5]])

    result = run(problem(), "nsga2", callback=callback)
    assert [-1, 5] in result.f.tolist() and [5, -1] in result.f.tolist()
    assert [result.trials()[14][name] for name in ("x1", "x2", "x3")] == [0.25, 0.5, 0.5]


def test_history_and_stagnation_count_the_steps_of_a_surrogate():
    history = run(problem(), "frugal", 100, evaluations=42, history=2).history
    assert [past.evaluations for past in history] == [20, 28, 36, 42]
    assert run(problem(lambda x: [1, 1]), "frugal", 100, stagnation=3).evaluations == 32
