"""Whole studies, through `run_study`."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
import tomli_w

import moea_kit as mk

from studies import OWN_PROBLEM, SMALL, scores, stored, study
from support import COMMAND, problem, run, system, wait_until, write


@pytest.fixture
def own():
    write("helper.py", "SLOPE = 1")
    return write("own.py", OWN_PROBLEM)


def test_each_row_is_the_run_that_minimize_gives():
    report, done = study()
    table = pd.read_csv("out/results.csv")
    assert done == len(table) == 12 and not report.failures
    for row in table.itertuples():
        task = mk.get_problem(row.problem)
        f = run(task, overrides={"learner": row.learner}, seed=row.seed, generations=4).f
        assert row.igd == pytest.approx(mk.igd(f, task.pareto_front()), rel=1e-12)
        assert row.hv == pytest.approx(moocore.hypervolume(f, ref=task.reference_point), rel=1e-12)
        with np.load(Path("out", row.file)) as run_file:
            assert (run_file["f"] == f).all()
    assert len(pd.read_csv("out/history.csv")) == 12 * 5 and (table.seconds_selection > 0).all()


def test_only_new_or_changed_runs_are_done():
    study()
    assert study()[1] == 0
    assert study(runs=4)[1] == 4
    assert study(vary={"learner": ["none", "random", {"name": "x", "use": "online-addc"}]})[1] == 6
    with pytest.warns(mk.RunWarning, match="'none on glt1'.*the recipe's variation changed"):
        assert study(set={"population": 12, "variation.f": 0.5})[1] == 12
    with pytest.warns(mk.RunWarning, match="the budget changed, from 60 to 72 evaluations"):
        assert study(generations=5)[1] == 12
    assert study()[1] == 0  # back to runs that are stored, so there is nothing to say


@pytest.mark.filterwarnings("ignore:the stored runs")
def test_an_edit_to_a_users_file_or_its_imports_reruns(own):
    problems = ["glt1", "own.py:problem"]
    study(problems=problems)
    assert study(problems=problems)[1] == 0
    write("helper.py", "SLOPE = 2")
    assert study(problems=problems)[1] == 6
    assert json.loads(Path("out/references.json").read_text())["problem"]["origin"][1] > 900
    write(own, OWN_PROBLEM.replace("1000", "2000"))
    assert study(problems=problems)[1] == 6


@pytest.mark.filterwarnings("ignore:the stored runs.*the code or state of a component changed")
def test_an_edit_to_a_users_component_reruns():
    source = "import moea_kit as mk\nclass Mine(mk.learners.RandomGroups):\n    version = {}"
    for version, runs in ((1, 6), (1, 0), (2, 6)):
        write("mine.py", source.format(version))
        assert study(vary={"learner": ["mine.py:Mine"]})[1] == runs


def test_variants_share_the_budget_and_problems_have_their_own_settings():
    problems = [{"use": "dtlz2", "n_variables": 5, "set": {"variation": {"f": 0.25}}}]
    study(problems=problems, vary={"population": [6, 20]})
    results = list(map(mk.Result.load, stored()))
    assert {(r.evaluations, r.x.shape[1], r.recipe["variation"]["f"]) for r in results} == {
        (100, 5, 0.25)
    }


def test_an_unknown_front_gets_one_recorded_reference():
    task = problem(lambda x: (x[0], -1e6 * (1 - x[0] + x[1])), maximize=1)
    study(problems=[{"use": task, "name": "own"}])
    (reference,) = json.loads(Path("out/references.json").read_text()).values()
    assert np.ptp(reference["front"], axis=0) == pytest.approx(1) and reference["scale"][1] < -1e5
    for row in pd.read_csv("out/results.csv").itertuples():
        f = (mk.Result.load(Path("out", row.file)).f - reference["origin"]) / reference["scale"]
        assert row.hv == pytest.approx(mk.hypervolume(f, reference["point"])) and row.hv > 0
        assert row.igd == pytest.approx(mk.igd(f, reference["front"]))


def test_a_front_file_rescores_without_rerunning():
    study()
    write("fronts/GLT1.csv", "0,0\n")
    with pytest.warns(mk.RunWarning, match="no front for zdt1"):
        assert study(options={"fronts": "fronts"})[1] == 0
    row = next(pd.read_csv("out/results.csv").itertuples())
    assert row.igd == pytest.approx(np.hypot(*mk.Result.load(Path("out", row.file)).f.T).min())


@pytest.mark.parametrize(("name", "jobs"), [("raises", 1), system("crashes", 2)])
def test_a_failed_run_loses_no_other(own, name, jobs):
    problems = ["glt1", f"own.py:{name}"]
    report, _ = study(options={"jobs": jobs}, problems=problems, runs=1, vary={})
    (failure,) = report.failures
    assert ("ZeroDivisionError" if jobs == 1 else "process died") in failure
    assert len(scores()) == 1 and "no result" in Path("out/report.html").read_text()


def test_a_damaged_run_is_set_aside_and_done_again():
    study()
    before, victim = scores(), stored()[0]
    victim.write_bytes(victim.read_bytes()[:500])
    assert "damaged" in mk.write_report("out", figures=False).failures[0]
    Path("out/study.json").write_text("{")
    with pytest.warns(mk.RunWarning, match="damaged"):
        assert study()[1] == 1
    assert scores() == before and victim.with_suffix(".damaged").exists()


def test_a_full_disk_stops_cleanly(monkeypatch):
    def fsync(_):
        if len(stored()) == 5:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(OSError, match=r"No space left.*seed-2\.npz"):
            study()
    assert not list(Path("out").rglob("*.partial")) and study()[1] == 7


def test_two_studies_in_one_folder():
    with pytest.raises(mk.InputError, match="another study or report is at work"):
        mk.run_study(SMALL, "out", progress=lambda *_: study())
    study()
    with pytest.raises(mk.InputError, match="holds the study 'Study', not 'Other'"):
        study(title="Other")
    assert study(options={"overwrite": True}, title="Other")[1] == 0
    write("notes/results.csv", "mine")
    with pytest.raises(mk.InputError, match="not a study's"):
        study("notes")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("how", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
@pytest.mark.system
def test_stopped_midway_and_resumed_on_two_workers(own, how, status):
    changes = {"problems": ["own.py:problem"], "runs": 10, "title": "Stopped"}
    write("study.toml", tomli_w.dumps(SMALL | changes))
    Path("slow").touch()
    with subprocess.Popen(
        [*COMMAND, "study", "study.toml", "--out", "out", "--jobs", "1"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        wait_until(lambda: len(stored()) >= 3)
        process.send_signal(getattr(signal, how))
    Path("slow").unlink()
    finished = len(stored())
    assert process.returncode == status and finished < 20
    assert study(options={"jobs": 2}, **changes)[1] == 20 - finished
    study("straight", **changes)
    assert scores() == scores("straight")
