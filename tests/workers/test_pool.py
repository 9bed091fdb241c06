import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import joblib
import numpy as np
import psutil
import pytest

import moea_kit as mk
from moea_kit._workers.pool import Pool, worker_count
from moea_kit._workers.process import WorkerLost, WorkersFailed

from support import wait_until, write

pytestmark = pytest.mark.timeout(60)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
SLEEPER = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def value_of(pool, *message):
    ((_, value),) = pool.results(lambda job: job, [message])
    return value


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as shared:
        yield shared


def test_the_number_of_workers():
    assert [worker_count(jobs) for jobs in (1, np.int64(3), 1024)] == [1, 3, 1024]
    assert worker_count(-1) == joblib.cpu_count()
    for wrong in (0, -2, 1025, 2.0, True, "2", None):
        with pytest.raises(mk.InputError, match="jobs must be from 1"):
            worker_count(wrong)


def test_starmap_keeps_the_order_and_reuses_its_workers(pool, tmp_path):
    def job(k):
        """The first job ends last."""
        (tmp_path / str(k)).touch()
        while k == 0 and not (tmp_path / "4").exists():
            time.sleep(0.01)
        return k, os.getpid()

    order, pids = zip(*pool.starmap(job, [(k,) for k in range(5)]), strict=True)
    assert order == (0, 1, 2, 3, 4) and len(set(pids)) == 2
    assert value_of(pool, os.getpid) in pids


@posix
def test_a_worker_leads_a_process_group_and_leaves_ctrl_c_to_its_parent(pool):
    assert value_of(pool, lambda: os.getpgid(0) == os.getpid())
    assert value_of(pool, signal.getsignal, signal.SIGINT) == signal.SIG_IGN


def test_a_worker_that_died_while_idle_fails_no_job(pool):
    pid = value_of(pool, os.getpid)
    psutil.Process(pid).kill()
    wait_until(lambda: has_ended(pid) and psutil.Process(pid).num_threads() == 1, 10)
    assert value_of(pool, abs, -3) == 3


def test_an_exception_in_a_job_is_raised(pool):
    with pytest.raises(WorkersFailed, match=r"(?s)Traceback.*ZeroDivisionError"):
        value_of(pool, divmod, 1, 0)
    with pytest.raises(mk.InputError, match="jobs must be"):
        value_of(pool, worker_count, 0)


def test_starmap_reports_a_crash(pool):
    with pytest.raises(WorkersFailed, match=r"died \(exit status 7"):
        list(pool.starmap(os._exit, [(7,)]))


def test_a_worker_that_cannot_start_is_no_jobs_fault():
    with Pool(1, prepare=(os._exit, 5)) as pool, pytest.raises(WorkersFailed) as caught:
        value_of(pool, abs, 1)
    assert "could not start (exit status 5)" in str(caught.value)


@pytest.mark.system
def test_the_timeout_is_for_each_job_alone_and_ends_all_that_the_job_started():
    def start_a_child():
        return os.getpid(), subprocess.Popen(SLEEPER, start_new_session=True).pid

    with Pool(1, timeout=1, prepare=(time.sleep, 1.1)) as pool:
        pids = value_of(pool, start_a_child)
        assert [value_of(pool, time.sleep, 0.4) for _ in range(3)] == [None] * 3
        assert value_of(pool, time.sleep, 30) == WorkerLost(
            "timed out: no answer within the timeout of 1 s"
        )
        wait_until(lambda: all(map(has_ended, pids)), 5)


@posix
@pytest.mark.system
def test_a_crashed_workers_children_end_too(pool):
    child = value_of(pool, lambda: subprocess.Popen(SLEEPER).pid)
    assert isinstance(value_of(pool, os._exit, 1), WorkerLost)
    wait_until(lambda: has_ended(child), 5)


@pytest.mark.system
def test_output_is_flushed_and_no_worker_outlives_the_pool(capfd, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with Pool(2) as pool:
        pids = list(pool.starmap(lambda: print("meshed") or os.getpid(), [(), ()]))
        assert capfd.readouterr().out == "meshed\n" * 2
        unfinished = pool.results(lambda seconds: (time.sleep, seconds), [30, 0])
        assert next(unfinished) == (0, None)
        unfinished.close()
        assert sum(map(has_ended, pids)) == 1
    assert not any(map(psutil.pid_exists, pids))


@posix
@pytest.mark.system
def test_a_busy_worker_and_its_children_end_when_the_parent_is_killed():
    source = f"""
        import os, subprocess, time
        from pathlib import Path
        from moea_kit._workers.pool import Pool

        def job():
            child = subprocess.Popen({SLEEPER!r}, start_new_session=True)
            Path("pids").write_text(f"{{os.getpid()}} {{child.pid}}")
            time.sleep(60)

        list(Pool(1).starmap(job, [()]))
    """
    pids = Path("pids")
    with subprocess.Popen([sys.executable, write("parent.py", source)]) as parent:
        try:
            wait_until(lambda: pids.exists() and pids.read_text(), 30)
        finally:
            parent.kill()
    wait_until(lambda: all(has_ended(int(pid)) for pid in pids.read_text().split()), 10)
