import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._run import run as run_module
from moea_kit._trials.journal import Journal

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
from support import ROOT, assert_same, problem, run, system, write

LOG = Path("lab.jsonl")


def kinds_of_lines():
    return [next(iter(json.loads(line))) for line in LOG.read_text().splitlines()[1:]]


def a_week(next_optimizer):
    """Each call is made on what `next_optimizer` gives."""
    asked = []
    for day in range(7):
        asked += keys_of(next_optimizer().ask(count=5))
        next_optimizer().tell(measured(next_optimizer().pending[-4 - day // 3 :]))
        if day in (0, 4):
            next_optimizer().add(measured(opened_elsewhere(next_optimizer(), day)))
    return asked, next_optimizer().result()


def opened_elsewhere(optimizer, seed):
    return mk.Optimizer(optimizer._run.table.space, seed=50 + seed).ask(2)


@pytest.mark.parametrize(
    ("kind", "recipe"),
    [("reals", "ocea"), ("mixed", "auto"), ("route", "auto"), system("reals", "frugal")],
)
def test_closing_python_between_any_two_calls_changes_nothing(kind, recipe):
    kept = opened(kind, recipe)
    expected, result = a_week(lambda: kept)
    asked, reopened = a_week(lambda: opened(kind, recipe, log=LOG))
    assert asked == expected and "restart" not in kinds_of_lines()
    assert_same(reopened, result)


def test_slow_steps_are_replayed_only_from_the_last_restart(monkeypatch):
    monkeypatch.setattr(run_module, "SLOW_BATCHES", 2)
    kept = opened(recipe="frugal", log="kept.jsonl")
    expected, result = a_week(lambda: kept)
    asked, reopened = a_week(lambda: opened(recipe="frugal", log=LOG))
    assert asked == expected and len(set(asked)) == 35 and kinds_of_lines().count("restart") > 1
    assert_same(reopened, result)
    assert opened(recipe="frugal", log=LOG)._run.search.batches <= 3
    run_days(opened(log="quick.jsonl"), 5, 8)
    assert "restart" not in Path("quick.jsonl").read_text()


def test_the_same_call_with_starting_rows_and_no_seed_goes_on():
    start = [*measured([{"a": 0.5, "b": 0.5}]), {"a": 0.25, "b": 0.5}]
    asked = [run_days(opened(log=LOG, seed=None, initial=start), 1, 3) for _ in range(4)]
    assert len(set(np.ravel(asked))) == 12 and asked[0][0] == "[0.25, 0.5]"
    assert kinds_of_lines() == ["added", *["asked", "told"] * 4]


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"seed": 2}, "seed and recipe changed"), ({"recipe": "gde3"}, "recipe changed")],
)
def test_other_settings_warm_start_with_all_that_is_known(change, cause):
    first = opened("mixed", log=LOG, size=30)
    asked = run_days(first, 1, 30)
    pending = first.ask(count=4)
    first.tell([pending[0] | {"cost": None, "gain": None}, measured(pending)[1] | {"note": "é"}])
    with pytest.warns(mk.RunWarning, match=cause):
        second = opened("mixed", log=LOG, size=40, **change)
    assert second.pending == pending[2:] and second.evaluations == 32
    assert "restart" not in kinds_of_lines()
    second.tell(measured(pending[2:3]))
    with pytest.warns(mk.RunWarning, match="1 of 33 evaluations failed"):
        assert len(second.result().f) == 32
    assert {"note": "é"} in second.result().extras
    asked += keys_of(pending) + run_days(second, 2, 8)
    third = opened("mixed", log=LOG, size=40, **change)
    assert third.pending == pending[3:] and len(set(asked)) == 50
    with pytest.warns(mk.RunWarning, match="1 of 49"):
        assert_no_value_has_moved(third.result())


def test_a_warm_start_does_not_repair_a_pending_point_again():
    def halving(seed):
        return mk.Optimizer(mk.Space(0, [1, 1], repair=lambda x: x / 2), seed=seed, log=LOG)

    x = halving(1).ask(count=2)
    with pytest.warns(mk.RunWarning, match="diverged"):
        optimizer = halving(2)
    optimizer.tell([[1, 2], [2, 1]])
    assert sorted(optimizer.result().x.tolist()) == sorted(x.tolist())


def test_names_may_come_in_another_order_but_no_other_problem_is_taken():
    def reordered(**changes):
        variables = dict(reversed(KINDS["mixed"].items())) | changes
        space = mk.Space(variables=variables, objective_names=NAMES[::-1], maximize="gain")
        return mk.Optimizer(space, "nsga2", seed=1, overrides={"population": 8}, log=LOG)

    run_days(opened("mixed", log=LOG), 1, 3)
    with pytest.warns(mk.RunWarning, match="diverged"):
        run_days(reordered(), 1, 3)
    with pytest.warns(mk.RunWarning, match="diverged"):
        result = opened("mixed", log=LOG).result()
    assert len(result.f) == 6
    assert_no_value_has_moved(result)
    with pytest.raises(mk.InputError, match="different problem"):
        reordered(b=mk.Real(0, 2))


def test_constraints_failures_and_an_earlier_result_are_read_back():
    earlier = run(problem(constraints=lambda x: {"stress": x[0] - 0.5}), "auto", generations=8)

    def reopened():
        return mk.Optimizer(problem(), seed=3, overrides={"population": 12}, log=LOG)

    unlogged = mk.Optimizer(problem(), seed=3, overrides={"population": 12})
    for next_optimizer in (lambda: unlogged, reopened):
        next_optimizer().add(earlier)
        x = next_optimizer().ask(count=3)
        next_optimizer().tell([[0, 9], None, [9, -1]], {"stress": [-1, 0, -2]}, x=x)
    with pytest.warns(mk.RunWarning, match="failed"):
        a, b = unlogged.result(), reopened().result()
    assert_same(a, b)
    assert (a.g == b.g).all() and b.constraint_names == ("stress",) and [9, -1] in b.f.tolist()


def test_a_kill_at_any_byte_keeps_every_call_that_had_returned():
    optimizer, ends = opened(log=LOG), []
    ends.append((LOG.stat().st_size, 0, 0))
    for _ in range(2):
        designs = optimizer.ask(count=3)
        ends.append((LOG.stat().st_size, optimizer.evaluations, len(optimizer.pending)))
        optimizer.tell(measured(designs[:2]))
        ends.append((LOG.stat().st_size, optimizer.evaluations, len(optimizer.pending)))
    whole = LOG.read_bytes()
    cuts = {*range(ends[0][0], len(whole), 37), *(end + k for end, *_ in ends for k in (-1, 0))}
    for cut in sorted(cuts):
        LOG.write_bytes(whole[:cut])
        _, told, pending = max(each for each in ends if each[0] - 1 <= cut)
        with warnings.catch_warnings(action="ignore", category=mk.RunWarning):  # of the cut line
            optimizer = opened(log=LOG)
        assert (optimizer.evaluations, len(optimizer.pending or ())) == (told, pending)
        run_days(optimizer, 1, 2)
        assert opened(log=LOG).evaluations == told + 2


def test_a_full_disk_loses_nothing_and_hands_out_nothing(monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    optimizer = opened(log=LOG)
    designs = optimizer.ask(count=2)
    with monkeypatch.context() as patch:
        patch.setattr(Journal, "_write", refuse)
        for call in (lambda: optimizer.ask(count=2), lambda: optimizer.tell(measured(designs))):
            with pytest.raises(OSError, match="No space"):
                call()
    assert optimizer.pending == designs
    run_days(optimizer, 1, 3)
    assert opened(log=LOG).pending == designs and opened(log=LOG).evaluations == 3


def test_a_component_that_raises_does_not_lock_the_values_away():
    class Broken:
        def select(self, population, offspring, context):
            raise ZeroDivisionError

    def broken():
        return opened(log=LOG, overrides={"selection": Broken()})

    run_days(optimizer := broken(), 1, 8)
    with pytest.warns(mk.RunWarning, match="ZeroDivisionError"):
        run_days(optimizer, 1, 8)
    with pytest.warns(mk.RunWarning, match="ZeroDivisionError"):
        assert broken().result().evaluations == 16


def test_a_first_population_that_failed_is_followed_by_another():
    first = opened(log=LOG).ask()
    opened(log=LOG).tell([None] * 8)
    second = opened(log=LOG).ask()
    assert len(second) == 8 and not set(keys_of(first)) & set(keys_of(second))


TELLER = """
    import sys, time
    from pathlib import Path
    sys.path.insert(0, sys.argv[1])
    from campaigns import measured, opened

    optimizer = opened(log="lab.jsonl")
    mine = optimizer.pending[int(sys.argv[2]) :: 2]
    Path(f"ready-{sys.argv[2]}").touch()
    while len(list(Path().glob("ready-*"))) < 2:
        time.sleep(0.001)
    for design in mine:
        optimizer.tell(measured([design, *optimizer.ask(count=1)]))
"""


@pytest.mark.system
def test_two_processes_that_ask_and_tell_at_once_lose_nothing():
    watcher = opened(log=LOG)
    watcher.ask(count=60)
    line = [sys.executable, write("teller.py", TELLER), ROOT / "tests"]
    tellers = [subprocess.Popen([*line, half]) for half in "01"]
    assert [teller.wait() for teller in tellers] == [0, 0]
    assert watcher.evaluations == 120 and watcher.pending is None
    assert len(np.unique(watcher._run.table.told().x, axis=0)) == 120
    assert_no_value_has_moved(watcher.result())


def test_values_in_order_are_refused_once_another_has_changed_what_is_pending():
    mine, theirs = opened(log=LOG), opened(log=LOG)
    designs = mine.ask(count=2)
    theirs.tell(measured(designs))
    theirs.ask(count=2)
    assert mine.pending != designs
    with pytest.raises(mk.InputError, match="another Optimizer has changed"):
        mine.tell([values_of(design) for design in designs])
    onlooker = opened(log=LOG)
    theirs.ask(count=1)
    onlooker.tell([values_of(design) for design in onlooker.pending])
    assert_no_value_has_moved(theirs.result())


@pytest.mark.parametrize(
    "edit",
    [
        lambda lines: [lines[0], lines[1][:50], *lines[2:]],
        lambda lines: [lines[0], *lines[2:]],
        lambda lines: [lines[0], lines[2], lines[1]],
        lambda lines: [lines[0], "[1, 2]"],
    ],
)
def test_a_damaged_line_is_refused_with_its_number(edit):
    run_days(opened(log=LOG), 2, 2)
    LOG.write_text(text := "\n".join(edit(LOG.read_text().splitlines())) + "\n")
    with pytest.raises(mk.InputError, match=r"lab\.jsonl, line 2: not a record"):
        opened(log=LOG)
    assert LOG.read_text() == text


def test_an_editor_may_change_the_line_ends_but_not_under_an_open_optimizer():
    run_days(optimizer := opened(log=LOG), 2, 2)
    LOG.write_bytes(b"\xef\xbb\xbf" + LOG.read_bytes().replace(b"\n", b"\r\n\r\n").strip())
    run_days(opened(log=LOG), 1, 2)
    assert opened(log=LOG).evaluations == 6
    for _ in range(2):
        with pytest.raises(mk.InputError, match="changed or removed"):
            optimizer.ask()
        LOG.unlink(missing_ok=True)


def test_other_files_are_refused_and_left_alone_and_an_empty_one_is_used():
    with pytest.raises(mk.InputError, match="not a moea-kit log"):
        opened(log=write("notes.txt", "a,b"))
    assert Path("notes.txt").read_text() == "a,b"
    mk.Optimizer(problem(), log=write(LOG, "\n")).ask()
    assert len(mk.Optimizer(problem(), log=LOG).pending) == 100


def test_a_seed_that_changes_before_any_ask_becomes_the_logs():
    opened(log=LOG, seed=None)
    designs = opened(log=LOG, seed=5).ask(count=2)
    assert opened(log=LOG, seed=None).pending == designs == opened(seed=5).ask(count=2)


def test_a_value_is_corrected_by_editing_the_log():
    optimizer = opened(log=LOG)
    rows = measured(optimizer.ask())
    optimizer.tell([rows[0] | {"cost": -123.25}, *rows[1:]])
    run_days(optimizer, 1, 4)
    LOG.write_text(LOG.read_text().replace("-123.25", repr(rows[0]["cost"])))
    with pytest.warns(mk.RunWarning, match="diverged"):
        assert_no_value_has_moved(opened(log=LOG).result())


def test_a_plan_never_replaces_the_log():
    optimizer = opened(log=LOG)
    optimizer.ask()
    with pytest.raises(mk.InputError, match="campaign's log"):
        optimizer.write_plan("./lab.jsonl", overwrite=True)
    with pytest.raises(mk.InputError, match="a plan is a CSV file"):
        optimizer.write_plan("plan.xlsx")
