"""Against a real Dask scheduler and workers of our own, on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import moea_kit as mk

from studies import OWN_PROBLEM, SMALL, scores, study
from support import assert_same, run, wait_until, write

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(monkeypatch):
    """The workers live in another folder, so they cannot import the user's files."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    write("elsewhere/slow", "")
    with ExitStack() as cleanup:

        def launch(program, *arguments):
            line = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            line += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen([*line, "--scheduler-file", "dask.json"], cwd="elsewhere")
            cleanup.callback(process.wait)
            cleanup.callback(process.kill)
            return process

        launch("scheduler", "--port", "0")
        workers = [launch("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        note = Path("elsewhere/dask.json")
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        client = cleanup.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2)
        yield client, address, workers
    sys.modules.pop("helper", None)


def test_a_study_survives_a_killed_worker_and_a_run_can_use_the_executor(cluster):
    client, address, workers = cluster
    write("helper.py", "SLOPE = 1")
    write("own.py", OWN_PROBLEM)
    write("mine.py", "import moea_kit as mk\nclass Mine(mk.learners.RandomGroups): ...")
    changes = {
        "problems": ["own.py:problem"],
        "runs": 8,
        "vary": {"learner": ["mine.py:Mine", "none"]},
    }

    def progress(stage, done, total):
        if (stage, done) == ("runs", 4):
            workers[0].kill()

    report = mk.run_study(
        SMALL | changes, "out", scheduler=address, figures=False, progress=progress
    )
    study("local", **changes)
    assert workers[0].poll() is not None
    assert not report.failures and scores() == scores("local")
    assert_same(run("own.py:problem", executor=client.get_executor()), run("own.py:problem"))
