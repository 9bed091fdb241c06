import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import moea_kit as mk

from support import HASTY, RECIPES, assert_same, bowls, problem, run, wait_until, write


def counted(calls, **options):
    return problem(lambda x: calls.append(x) or bowls(x), **options)


def test_seven_seven_and_six_generations_in_fresh_processes_equal_twenty():
    script = f"""
        import sys
        import moea_kit as mk

        for recipe in {RECIPES}:
            hasty = {HASTY} if recipe == "frugal" else dict()
            mk.minimize(
                "glt1", recipe, seed=1, generations=int(sys.argv[1]),
                overrides=dict(population=12, **hasty), log=recipe,
            ).save(recipe + ".npz")
    """
    for total in ("7", "14", "20"):
        subprocess.run([sys.executable, write("part.py", script), total], check=True)
    for recipe in RECIPES:
        assert_same(mk.Result.load(f"{recipe}.npz"), run("glt1", recipe, generations=20))
        assert len(Path(recipe).read_text().splitlines()) == 1 + 12 * 21


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_larger_budget_repeats_nothing(recipe):
    calls = []
    run(counted(calls), recipe, evaluations=41, log="log")
    resumed = run(counted(calls), recipe, evaluations=100, log="log", seed=None)
    assert len(calls) == 100
    assert_same(resumed, run(problem(), recipe, evaluations=100))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize("jobs", [1, 2])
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


@pytest.mark.parametrize("change", [{"seed": 2}, {"recipe": "nsga2"}])
def test_divergence_warm_starts_and_can_be_resumed_in_turn(change):
    calls = []
    first = run(counted(calls), log="log")
    with pytest.warns(mk.RunWarning, match=f"diverged.*{next(iter(change))} changed"):
        warm = run(counted(calls), log="log", evaluations=72, **change)
    assert (warm.f.min(axis=0) == first.f.min(axis=0)).all() and len(calls) == 72
    second = run(counted(calls), log="log", evaluations=120, **change)
    assert len(calls) == second.evaluations == 120
    assert_same(run(counted(calls), log="log", evaluations=120, **change), second)
    assert len(calls) == 120


@pytest.mark.parametrize(
    "other",
    [
        problem(lambda x: 2 * bowls(x)), problem(upper=(1, 1, 2)), problem(maximize=0),
        problem(constraints=sum), problem(version="2"), "zdt1",
    ],
)  # fmt: skip
def test_another_problems_log_is_refused_and_left_alone(other):
    run(problem(), log="log")
    before = Path("log").read_bytes()
    with pytest.raises(mk.InputError, match="different problem"):
        run(other, log="log")
    assert Path("log").read_bytes() == before


def test_a_problem_that_differs_only_in_data_is_refused():
    def scaled(settings):
        return problem(lambda x: bowls(x) * settings["load"])

    run(scaled({"load": 1}), log="log")
    with pytest.raises(mk.InputError, match="different problem"):
        run(scaled({"load": 2}), log="log")


def test_a_tally_is_not_part_of_the_problem():
    tally = {"calls": 0}

    def function(x):
        tally["calls"] += 1
        return bowls(x)

    for _ in range(2):
        run(problem(function), log="log")
    assert tally["calls"] == 72


def test_rewritten_code_with_the_same_values_is_checked_once_and_reported():
    calls = []
    run(problem(), log="log")
    with pytest.warns(mk.RunWarning, match="gives the logged values at 3 points.*`version`"):
        run(counted(calls), log="log")
    calls.clear()
    run(counted(calls), log="log")
    assert calls == []


def test_foreign_newer_and_busy_logs():
    newer = json.dumps({"format": "moea-kit log", "format_version": 99}) + "\n"
    for text, message in (("my notes\n", "not a moea-kit log"), (newer, "upgrade")):
        with pytest.raises(mk.InputError, match=message):
            run(problem(), log=write("log", text))
        assert Path("log").read_text() == text
    with pytest.raises(mk.InputError, match="another run is writing"):
        run(problem(), log="busy", callback=lambda _: run(problem(), log="busy"))


@pytest.mark.parametrize("fault", [lambda: float("nan"), lambda: 1 / 0])
def test_a_first_population_that_all_failed_is_evaluated_again(fault):
    task = problem(lambda x: bowls(x) * (1 if Path("mended").exists() else fault()))
    with pytest.raises(mk.EvaluationError, match="all of the first population failed"):
        run(task, log="log", on_error="skip")
    Path("mended").touch()
    assert_same(run(task, log="log"), run(task))


def test_starting_rows_with_values_outlast_a_divergence():
    start = ([[0.5] * 3], [[-1, -1]])
    run(problem(), log="log", initial=start)
    with pytest.warns(mk.RunWarning, match="diverged"):
        assert run(problem(), log="log", initial=start, seed=2).f.tolist() == [[-1, -1]]
