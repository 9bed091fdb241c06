import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._trials import journal

from campaigns import opened
from support import (
    HASTY,
    RECIPES,
    assert_same,
    bowls,
    each_recipe,
    problem,
    run,
    system,
    wait_until,
    write,
)

HORIZONS = {recipe: {"selection.horizon": 300} for recipe in ("rvea", "tmoead")}
HORIZONS["smea"] = {"learner.horizon": 300}


def counted(calls, **options):
    return problem(lambda x: calls.append(x) or bowls(x), **options)


@pytest.mark.system
def test_seven_seven_and_six_generations_in_fresh_processes_equal_twenty():
    script = f"""
        import sys
        import moea_kit as mk

        for recipe in {RECIPES}:
            hasty = {HASTY} if recipe == "frugal" else dict()
            hasty |= {HORIZONS}.get(recipe, dict())
            mk.minimize(
                "glt1", recipe, seed=1, generations=int(sys.argv[1]),
                overrides=dict(population=12, **hasty), log=recipe,
            ).save(recipe + ".npz")
    """
    for total in ("7", "14", "20"):
        subprocess.run([sys.executable, write("part.py", script), total], check=True)
    for recipe in RECIPES:
        whole = run("glt1", recipe, overrides=HORIZONS.get(recipe), generations=20)
        assert_same(mk.Result.load(f"{recipe}.npz"), whole)
        assert len(Path(recipe).read_text().splitlines()) == 1 + 12 * 21


@pytest.mark.parametrize("recipe", each_recipe())
def test_a_larger_budget_repeats_nothing(recipe):
    calls, keys = [], HORIZONS.get(recipe)
    run(counted(calls), recipe, overrides=keys, evaluations=41, log="log")
    resumed = run(counted(calls), recipe, overrides=keys, evaluations=100, log="log", seed=None)
    assert len(calls) == 100
    assert_same(resumed, run(problem(), recipe, overrides=keys, evaluations=100))


@pytest.mark.parametrize("recipe", HORIZONS)
def test_a_schedule_over_another_budget_is_warm_started_unless_a_release_logged_it(recipe):
    run(problem(), recipe, generations=6, log="log")
    with pytest.warns(mk.RunWarning, match="a schedule over another budget"):
        assert run(problem(), recipe, generations=40, log="log").evaluations == 12 * 41
    run(problem(), recipe, overrides=HORIZONS[recipe], generations=6, log="old")
    Path("old").write_text(Path("old").read_text().replace(mk.__version__, "0.2.0", 1))
    whole = run(problem(), recipe, overrides=HORIZONS[recipe], generations=9)
    assert_same(run(problem(), recipe, generations=9, log="old"), whole)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize("jobs", [1, system(2)])
def test_kill_9_in_mid_batch(jobs):
    source = """
        import time
        from pathlib import Path
        import moea_kit as mk

        def f(x):
            with open("calls", "a") as calls:
                calls.write(".")
            if Path("calls").stat().st_size > 30 and Path("stall").exists():
                time.sleep(100)
            return x[0], 1 - x[0] + x[1]

        problem = mk.FunctionProblem(f, 0, [1, 1])
    """
    name, calls = f"{write('slow.py', source)}:problem", Path("calls")
    start = f"""import moea_kit as mk
mk.minimize({name!r}, "auto", seed=1, overrides=dict(population=12), log="log", jobs={jobs})"""
    Path("stall").touch()
    with subprocess.Popen([sys.executable, "-c", start]) as process:
        wait_until(lambda: calls.exists() and calls.stat().st_size == 30 + jobs)
        process.send_signal(signal.SIGKILL)
    Path("stall").unlink()
    resumed = run(name, "auto", log="log")
    assert calls.stat().st_size == 72 + jobs
    assert_same(resumed, run(name, "auto"))


@pytest.mark.parametrize(("cut", "again"), [(1, 0), (2, 1), (40, 1)])
def test_a_torn_last_record(cut, again):
    calls, log = [], Path("log")
    whole = run(counted(calls), log=log)
    log.write_bytes(torn := log.read_bytes()[:-cut])
    assert_same(run(counted(calls), log=log), whole)
    assert_same(run(counted(calls), log=log), whole)
    assert len(calls) == 72 + again and log.read_bytes().startswith(torn)


def test_failed_points_and_constraints_are_replayed():
    calls = []

    def function(x):
        calls.append(x)
        return [1 / int(x[0] < 0.8), float("nan") if x[1] > 0.8 else x[1]], x[2] - 0.5

    with pytest.warns(mk.RunWarning):
        results = [
            run(problem(function, constraints=True), log="log", on_error="skip") for _ in "ab"
        ]
    assert_same(*results)
    assert len(calls) == 72 and results[0].failures == results[1].failures > 0


def test_foreign_newer_and_busy_logs():
    newer = json.dumps({"format": "moea-kit log", "format_version": 99}) + "\n"
    for text, message in (("my notes\n", "not a moea-kit log"), (newer, "upgrade")):
        with pytest.raises(mk.InputError, match=message):
            run(problem(), log=write("log", text))
        assert Path("log").read_text() == text
    with pytest.raises(mk.InputError, match="another run is writing"):
        run(problem(), log="busy", callback=lambda _: run(problem(), log="busy"))


def lines_of(path):
    return Path(path).read_text().splitlines()


def test_the_lines_are_as_documented():
    returns = iter(
        [
            ({"a": np.nan, "b": 1, "why": "mesh"}, [0]),
            ({"a": 1, "b": 2.5, "cells": np.arange(2)}, [-np.inf, 3]),
            ([np.inf, 2], [0, 0]),
            ([np.nan, np.nan], [0]),
            None,
        ]
    )
    task = mk.FunctionProblem(
        lambda design: next(returns),
        variables={"n": mk.Integer(0, 5), "metal": mk.Choice(["tin", "iron"])},
        objective_names=["a", "b"],
        maximize="b",
        constraints=True,
    )
    start = [{"n": n, "metal": "iron"} for n in range(6)]
    with pytest.warns(mk.RunWarning, match="5 of 6"):
        run(task, size=6, initial=start, generations=0, on_error="skip", log="new/folder/log")
    header, *lines = lines_of("new/folder/log")
    assert header.startswith('{"format": "moea-kit log", "format_version": 4')
    assert lines == [
        '{"i": 0, "x": [0, "iron"], "f": ["nan", 1.0], "g": [0.0], "extras": {"why": "mesh"}}',
        '{"i": 1, "x": [1, "iron"], "f": [1.0, 2.5], "g": ["-inf", 3.0], '
        '"extras": {"cells": [0, 1]}}',
        '{"i": 2, "x": [2, "iron"], "f": ["inf", 2.0], "g": [0.0, 0.0]}',
        '{"i": 3, "x": [3, "iron"], "error": "it returned no values"}',
        '{"i": 4, "x": [4, "iron"], "error": "it returned no values"}',
        '{"i": 5, "x": [5, "iron"], "error": "StopIteration: "}',
    ]


@pytest.mark.parametrize("vectorized", [False, True])
def test_each_call_is_in_the_file_before_the_next_begins(vectorized):
    logged = []
    task = problem(lambda x: logged.append(len(lines_of("log"))) or bowls(x), vectorized=vectorized)
    run(task, log="log", generations=1)
    assert logged == list(range(1, 25, 12 if vectorized else 1))
    assert [json.loads(line)["i"] for line in lines_of("log")[1:]] == list(range(24))


def test_a_later_line_for_the_same_evaluation_stands():
    run(problem(), log="log")
    corrected = json.loads(lines_of("log")[1]) | {"f": [-1, -1]}
    write("log", "\n".join([*lines_of("log"), '{"code": "of version 1"}', json.dumps(corrected)]))
    assert run(problem(), log="log", generations=0).f.tolist() == [[-1, -1]]


@pytest.mark.parametrize("line", ['{"i": 0}', '{"i": 0, "x": [1]}', "7"])
def test_a_line_that_is_no_record_is_located(line):
    run(problem(), log="log", generations=0)
    write("log", "\n".join([*lines_of("log"), line]))
    with pytest.raises(mk.InputError, match="line 14: not a record"):
        run(problem(), log="log")


@pytest.mark.parametrize("kept", [0, 5, 60])
def test_a_log_whose_header_was_cut_short_starts_afresh(kept):
    calls = []
    run(counted(calls), log="log")
    Path("log").write_bytes(Path("log").read_bytes()[:kept])
    assert_same(run(counted(calls), log="log"), run(counted(calls), log="log"))
    assert len(calls) == 2 * 72


def test_the_file_is_synced_once_a_second_and_at_the_end(monkeypatch):
    calls, synced = [], []
    monkeypatch.setattr(journal, "monotonic", lambda: 100 + 0.3 * len(calls))
    monkeypatch.setattr(os, "fsync", lambda _: synced.append(len(calls)))
    run(counted(calls), size=10, log="log", generations=0)
    assert synced == [4, 8, 10]


def test_a_full_disk_is_reported_with_the_logs_name(monkeypatch):
    calls, faults = [], [OSError(errno.ENOSPC, "No space left")]

    def fsync(_):
        if faults:
            raise faults.pop()

    monkeypatch.setattr(journal, "monotonic", lambda: 9 * len(calls))
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match=r"No space left: 'run\.jsonl'"):
        run(counted(calls), log="run.jsonl", on_error="skip")


def test_a_link_to_a_log_in_use_is_refused():
    def second_writer(_):
        with pytest.raises(mk.InputError, match="another run is writing"):
            run(problem(), log="link")
        return True

    Path("link").symlink_to("folder/log")
    assert run(problem(), log="folder/log", callback=second_writer).stop_reason == "callback"


def test_an_ask_in_a_log_may_skip_numbers_but_not_repeat_one():
    optimizer = opened(log="log")
    optimizer.ask(count=2)
    optimizer.ask(count=1)
    text = Path("log").read_text()
    write("log", text.replace('"i": 2', '"i": 1'))
    with pytest.raises(mk.InputError, match="line 3"):
        opened(log="log")
    write("log", text.replace('"i": 2', '"i": 5'))
    with pytest.warns(mk.RunWarning, match="diverged"):
        assert [trial["trial_id"] for trial in opened(log="log").trials()] == [0, 1, 5]


@pytest.mark.parametrize("line", ['{"cancelled": [0', '{"corrected": [{"i": 0, "x": [0.5'])
def test_an_unreadable_correction_or_cancellation_is_never_dropped_in_silence(line):
    opened(log="log").ask(count=1)
    text = Path("log").read_text()
    write("log", text + line)
    with pytest.warns(mk.RunWarning, match="line 3 cannot be read"):
        opened(log="log")
    write("log", text + line + "\n")
    with pytest.raises(mk.InputError, match="line 3"):
        opened(log="log")
