"""Whether a log is this problem's, and what happens when it cannot be replayed."""

import json
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._trials.log import Log

from support import assert_same, bowls, problem, run, write


def counted(calls, **options):
    return problem(lambda x: calls.append(x) or bowls(x), **options)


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
        problem(lambda x: 2 * bowls(x)),
        problem(upper=(1, 1, 2)),
        problem(maximize=0),
        problem(constraints=sum),
        problem(version="2"),
        "zdt1",
    ],
)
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


# The least first objective is in row 1 and the greatest in row 2. Row 3 fails.
START = [[0.5] * 3, [0.25] * 3, [0.75] * 3, [1] * 3, [0.375] * 3, [0.625] * 3]
PROBES = [0.625, 0.25, 0.75]
FIRST_POPULATION = {"initial": START, "generations": 0, "log": "log"}


def simulator(edit=0, factor=1, noisy=False, locked=False, version=None):
    """It notes its calls in a file, which its hash does not see. Every argument changes that."""
    held = threading.Lock() if locked else edit

    def function(x):
        with open("calls", "a") as calls:
            print(x[0], file=calls)
        noise = Path("calls").stat().st_size if noisy else 0
        return None if x[0] == 1 or held == "dead" else factor * bowls(x) + noise

    return problem(function, version=version)


def resumed(task):
    """x[0] of each call, and the warnings about the log."""
    calls = write("calls", "")
    with warnings.catch_warnings(record=True, action="always") as seen:
        mk.minimize(task, "nsga2", seed=1, overrides={"population": 6}, **FIRST_POPULATION)
    assert {warning.filename for warning in seen} <= {__file__}
    messages = [str(warning.message) for warning in seen]
    doubts = [message for message in messages if "evaluations failed" not in message]
    return list(map(float, calls.read_text().split())), doubts


def as_format_1():
    header, *lines = Path("log").read_text().splitlines(keepends=True)
    header = json.loads(header) | {"format_version": 1}
    del header["identity"]
    write("log", json.dumps(header) + "\n" + "".join(lines))


@pytest.mark.parametrize(
    ("first", "then", "calls", "warning"),
    [
        ({}, {}, [], None),
        ({"noisy": True}, {"noisy": True}, [], None),
        ({"version": "1"}, {"version": "1", "factor": 2, "locked": True}, [], None),
        ({}, {"edit": 1}, [*PROBES, 1], "gives the logged values at 3 points"),
        ({}, {"factor": 1 + 1e-12}, [*PROBES, 1], "gives the logged values at 3 points"),
        ({"locked": True}, {}, [*PROBES, 1], "gives the logged values at 3 points"),
        ({}, {"edit": 1, "version": "1"}, PROBES, None),
        ({}, {"edit": 1, "version": "None"}, PROBES, None),
        ({"locked": True}, {"locked": True, "version": "1"}, PROBES, None),
        ({}, {"noisy": True, "version": "1"}, [0.625, 0.625], None),
    ],
    ids=str,
)
def test_what_an_accepted_problem_costs_once(first, then, calls, warning):
    resumed(simulator(**first))
    made, doubts = resumed(simulator(**then))
    assert made == calls
    assert [warning in doubt for doubt in doubts] == ([True] if warning else [])
    write("copy", Path("log").read_text())  # under a name that this process knows nothing of
    with pytest.warns(mk.RunWarning, match="1 of 6") as seen:
        run(simulator(**then), "nsga2", 6, **FIRST_POPULATION | {"log": "copy"})
    assert len(seen) == 1 and len(Path("calls").read_text().split()) == len(calls)


@pytest.mark.parametrize(
    ("first", "then", "message"),
    [
        ({"version": "1"}, {"version": "2"}, r"\(version changed\)"),
        ({"version": "1"}, {}, r"\(version changed\)"),
        ({}, {"factor": 1 + 1e-6}, "Use another log file"),
        ({"factor": 1e-20}, {"factor": 2e-20}, "Use another log file"),
        ({}, {"factor": np.nan}, "Use another log file"),
        ({}, {"factor": [1, np.nan], "noisy": True}, "It is noisy"),
        ({}, {"edit": "dead"}, r"this problem gives \[\]\. Use another"),
        ({}, {"factor": 2, "version": "1"}, r"it has \[1.171875, 0.421875\].*\[2.34375, 0.84375\]"),
        ({}, {"noisy": True}, "It is noisy.*`version`"),
        ({"locked": True}, {"locked": True}, "lock, which cannot be hashed.*`version`"),
    ],
    ids=str,
)
def test_why_a_problem_is_refused(first, then, message):
    resumed(simulator(**first))
    before = Path("log").read_bytes()
    with pytest.raises(mk.InputError, match=message):
        resumed(simulator(**then))
    assert Path("log").read_bytes() == before


def test_a_version_does_not_excuse_other_bounds():
    run(problem(), log="log")
    with pytest.raises(mk.InputError, match=r"\(upper changed\)"):
        run(problem(lambda x: bowls(x), upper=(1, 1, 2), version="1"), log="log")


@pytest.mark.parametrize(
    ("then", "calls", "warned"),
    [({}, [0.625], []), ({"locked": True}, [0.625], []), ({"noisy": True}, [0.625, 0.625], [True])],
)
def test_a_log_of_format_1_is_checked_at_its_last_point(then, calls, warned):
    resumed(simulator())
    as_format_1()
    with pytest.raises(mk.InputError, match="different problem"):
        resumed(simulator(factor=2))
    made, doubts = resumed(simulator(**then))
    assert made == calls and ["It is noisy" in doubt for doubt in doubts] == warned


def test_a_log_with_no_usable_point_suits_any_problem_of_its_outline():
    with pytest.raises(mk.EvaluationError):
        resumed(simulator(edit="dead"))
    assert resumed(simulator(locked=True)) == ([x[0] for x in START], [])


def test_a_warm_start_takes_every_usable_point_with_its_constraints_and_extras():
    def function(x):
        g = {0.25: [np.nan, 0], 0.5: [1, -1], 0.75: [0, np.inf]}.get(x[0], [-np.inf, 0])
        return {"a": x[0], "b": np.nan if x[0] == 1 else -x[0], "at": x[0]}, g

    task = problem(function, constraints=True, objective_names=["a", "b"])
    with pytest.warns(mk.RunWarning, match="3 of 6"):
        run(task, size=6, **FIRST_POPULATION)
    Path("log").write_text(Path("log").read_text().replace('"x": [0.25', '"x": [0.3', 1))
    with (
        pytest.warns(mk.RunWarning, match="3 of 7 evaluations failed"),
        pytest.warns(mk.RunWarning, match=r"another machine.*from its 6 eval"),
    ):
        result = run(task, size=6, generations=0, log="log")
    found = {record["a"]: record["at"] for record in result.records()}
    assert found.items() >= {0.375: 0.375, 0.625: 0.625}.items()
    assert not {0.25, 0.5, 0.75, 1} & set(found)


def test_a_point_evaluated_in_mid_replay_outlasts_a_divergence():
    calls = []
    run(counted(calls), log="log", generations=1)
    header, _, *lines = Path("log").read_text().splitlines()
    moved = json.loads(lines[14]) | {"x": [0.5] * 3}
    write("log", "\n".join([header, *lines, json.dumps(moved)]))
    with pytest.warns(mk.RunWarning, match="at evaluation 15 .*from its 24 evaluations"):
        run(counted(calls), log="log", evaluations=24)
    assert len(calls) == 25


def as_of_release_0_2():
    header, *lines = Path("log").read_text().splitlines(keepends=True)
    header = json.loads(header) | {"identity": "0" * 64}
    del header["problem"]["variable_names"], header["problem"]["objective_names"]
    write("log", json.dumps(header) + "\n" + "".join(lines))


@pytest.mark.parametrize(("noisy", "calls"), [(False, PROBES), (True, [0.625, 0.625])])
def test_a_log_with_an_earlier_releases_hash_is_checked_once_by_its_values(noisy, calls):
    resumed(simulator())
    as_of_release_0_2()
    with pytest.raises(mk.InputError, match="different problem"):
        resumed(simulator(factor=2))
    with pytest.raises(mk.InputError, match="cannot be hashed"):
        resumed(simulator(locked=True))
    made, doubts = resumed(simulator(noisy=noisy))
    assert made == calls and len(doubts) == noisy
    assert resumed(simulator(noisy=noisy)) == ([], [])


def test_a_problem_whose_hash_is_partial_is_checked_by_its_values_each_time():
    pygmo = pytest.importorskip("pygmo")
    run(mk.from_pygmo(pygmo.zdt(1)), log="log")
    before = Path("log").read_bytes()
    run(mk.from_pygmo(pygmo.zdt(1)), log="log")
    assert Path("log").read_bytes() == before
    other = mk.from_pygmo(pygmo.zdt(2))
    other.name = "ZDT1"
    with pytest.raises(mk.InputError, match="different problem"):
        run(other, log="log")


def test_a_resumed_log_is_parsed_once(monkeypatch):
    first, parsed, events = run(problem(), log="log"), [], Log.events
    monkeypatch.setattr(Log, "events", lambda *given: parsed.append(1) or events(*given))
    assert_same(run(problem(), log="log"), first)
    assert len(parsed) == 1


def test_starting_rows_are_dropped_from_a_log_that_has_no_evaluation():
    run(problem(), log="log", initial=([[0.5] * 3], [[-1, -1]]))
    write("log", Path("log").read_text().splitlines(keepends=True)[0])
    assert_same(run(problem(), log="log"), run(problem()))


def test_a_noisy_problem_whose_hash_is_partial_resumes_in_silence():
    pygmo = pytest.importorskip("pygmo")
    compiled = pygmo.problem(pygmo.zdt(1, 3))
    task = problem(lambda x: compiled.fitness(x) + np.random.default_rng().random())
    assert_same(run(task, log="log"), run(task, log="log"))


def test_starting_rows_that_the_log_has_from_later_calls_do_not_count_twice():
    x = np.random.default_rng(0).random((6, 3))
    run(problem(), log="log", initial=(x[:4], bowls(x[:4])), evaluations=30)
    keys = {"overrides": run(problem()).recipe, "initial": (x, bowls(x)), "log": "log"}
    trials = mk.Optimizer(problem(), keys.pop("overrides"), **keys).trials()
    assert len(trials) == 36
    for initial in (keys["initial"], trials[6:34]):
        assert run(problem(), log="log", initial=initial, evaluations=30).trials() == trials


def test_an_optimizer_warns_of_another_function_whoever_began_the_log():
    mk.Optimizer(problem(), "nsga2", log="log")
    mk.minimize(problem(), "nsga2", log="log", generations=0)
    mk.Optimizer(problem(), "nsga2", log="log")
    with pytest.warns(mk.RunWarning, match="not known to be"):
        mk.Optimizer(problem(lambda x: 2 * bowls(x)), "nsga2", log="log")


@pytest.mark.parametrize("recipe", ["nsga2", "frugal"])
@pytest.mark.parametrize("budget", [{"evaluations": 48}, {"generations": 3}])
@pytest.mark.parametrize("asynchronous", [False, True])
def test_retry_failed_evaluates_the_logs_failures_and_nothing_else(recipe, budget, asynchronous):
    calls, has_licence = [], False

    def function(x):
        calls.append(x.tolist())
        return bowls(x) if has_licence or x[0] > 0.3 else None

    def trials(**options):
        calls.clear()
        with ThreadPoolExecutor(2) as threads:
            options = (
                {"executor": threads, "asynchronous": asynchronous, "log": "log"} | budget | options
            )
            return run(problem(function, version="1"), recipe, **options).trials()

    with pytest.warns(mk.RunWarning, match="evaluations failed"):
        first = trials()
        assert trials(retry_failed=True) == first
    failed = [[t["x1"], t["x2"], t["x3"]] for t in first if t["trial_state"] == "failed"]
    has_licence = True
    second = trials(
        retry_failed=True, **dict.fromkeys(budget, 1 if "generations" in budget else 24)
    )
    assert sorted(calls) == sorted(failed) and len(second) == len(first)
    for before, after in zip(first, second, strict=True):
        assert (after["x1"], after["trial_state"]) == (before["x1"], "done")
    assert trials() == trials(retry_failed=True) == second and not calls
    with pytest.raises(mk.InputError, match="give `log` too"):
        run(problem(), retry_failed=True)


def test_other_starting_rows_move_no_id_that_a_log_has_cancelled():
    x = np.random.default_rng(0).random((3, 3))
    first = run(problem(), log="log", initial=(x[:1], bowls(x[:1])))
    mk.Optimizer(problem(), first.recipe, log="log").cancel(5)
    trials = run(problem(), log="log", initial=(x, bowls(x)), evaluations=20).trials()
    assert [t["x1"] for t in trials if t["trial_state"] == "cancelled"] == [first.trials()[5]["x1"]]


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_logs_pending_and_failed_points_obey_a_later_allowed(asynchronous):
    optimizer = mk.Optimizer(mk.Space([0] * 3, [1] * 3), "nsga2", seed=1, log="log")
    x = optimizer.ask(count=20)
    optimizer.tell(np.full((10, 2), np.nan), x=x[:10])
    calls, rule = [], {"allowed": lambda x: x[0] > 0.5}
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(2) as threads:
        options = {"executor": threads, "asynchronous": asynchronous, "retry_failed": True}
        trials = run(counted(calls, **rule), log="log", evaluations=40, **options).trials()
    assert min(point[0] for point in calls) > 0.5
    rejected = ["failed"] * 10 + ["cancelled"] * 10
    expected = [state if a <= 0.5 else "done" for a, state in zip(x[:, 0], rejected, strict=True)]
    assert [trial["trial_state"] for trial in trials[:20]] == expected
