"""A real Dask scheduler and workers of our own, on loopback."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from support import wait_until

distributed = pytest.importorskip("distributed")


@contextmanager
def cluster(*worker_options, workers=1):
    """The workers live in a folder of their own, so they cannot import the user's files.

    Tests that kill none of its processes can share one cluster, through a module's fixture.
    """
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(TemporaryDirectory()))
        (folder / "slow").touch()

        def launch(program, *arguments):
            line = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            line += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(
                [*line, "--scheduler-file", "dask.json"],
                cwd=folder,
                start_new_session=True,
                env=os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"},
            )
            cleanup.callback(process.wait)
            cleanup.callback(os.killpg, process.pid, signal.SIGKILL)
            return process

        processes = [launch("scheduler", "--port", "0")]
        processes += [launch("worker", *worker_options) for _ in range(workers)]
        note = folder / "dask.json"
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        client = distributed.Client(address, set_as_default=False, timeout=5)
        cleanup.enter_context(client).wait_for_workers(workers)
        yield client, address, processes
