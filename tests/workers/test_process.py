"""A worker's life: how it starts, what stops it, and how it ends."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from textwrap import dedent

import psutil
import pytest

import moea_kit as mk
from moea_kit._workers.pool import Pool
from moea_kit._workers.process import Worker, WorkerLost, WorkersFailed

from support import assert_same, bowls, problem, python, run, wait_until, write

pytestmark = [
    pytest.mark.system,
    pytest.mark.skipif(sys.platform == "win32", reason="needs signals"),
]

RUN = """
options = dict(seed=1, generations=1, overrides=dict(population=6), jobs=2)
result = mk.minimize(mk.FunctionProblem(f, 0, [1, 1]), "nsga2", **options)
"""


def script(source):
    """It defines the objective `f`, which is then run on two workers."""
    return python(f"import os, warnings\nimport moea_kit as mk\n{dedent(source)}{RUN}")


def test_the_users_thread_limits_are_kept_and_the_others_are_one(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    monkeypatch.delenv("VECLIB_MAXIMUM_THREADS", raising=False)
    with Pool(1) as pool:
        names = [("OMP_NUM_THREADS",), ("VECLIB_MAXIMUM_THREADS",)]
        assert list(pool.starmap(os.getenv, names)) == ["8", "1"]


def test_workers_end_normally_so_that_files_and_exit_handlers_are_done(monkeypatch):
    monkeypatch.setenv("COLLECT_AT_EXIT", "1")
    source = """
        import atexit, time
        class Trace:
            def __call__(self, x):
                if not hasattr(self, "file"):
                    self.file, self.cycle = open(f"trace-{os.getpid()}", "w"), self
                    atexit.register(lambda: time.sleep(0.7) or print("done"))
                self.file.write(".")
                return x
        f = Trace()
    """
    done = script(source).count("done")
    traces = [file.read_text() for file in Path().glob("trace-*")]
    assert "".join(traces) == "." * 12 and done == len(traces)


def test_a_worker_that_will_not_end_is_killed(monkeypatch):
    monkeypatch.setattr(sys.modules[Pool.__module__], "PATIENCE", 0.2)
    hang = "import atexit, time; atexit.register(time.sleep, 99)"
    with Pool(1, prepare=(exec, hang, {})) as pool:
        (pid,) = pool.starmap(os.getpid, [()])
    assert not psutil.pid_exists(pid)


def test_an_objective_may_give_its_scripts_functions_to_processes_of_its_own():
    source = """
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context
        def part(value): return 2 * value
        def f(x):
            with ProcessPoolExecutor(1, get_context("fork")) as pool:
                values = list(pool.map(part, x))
            assert values == list(2 * x)
            print(end=".")
            return values
    """
    assert script(source) == "." * 12


def test_a_progress_bar_in_the_objective_is_named_as_the_cause():
    source = "from tqdm import tqdm\nbar = tqdm()\ndef f(x): return bar.update() and x or x\n"
    with pytest.raises(AssertionError, match=r"cannot be sent to other processes.*`bar`"):
        script(source)


def test_noise_that_every_worker_repeats_is_warned_of():
    write(
        "noisy.py",
        "import numpy as np\nrng = np.random.default_rng(1)\nf = lambda x: rng.random(2)",
    )
    sys.path.insert(0, os.getcwd())
    task = problem(__import__("noisy").f)
    with pytest.warns(mk.RunWarning, match="own copy of `noisy.rng`.*same random") as caught:
        run(task, jobs=2, generations=1)
    assert len(caught) == 1
    assert_same(run(task, timeout=60), run(task))


def test_a_module_that_only_a_library_imports_is_warned_of():
    write("hidden_model.py", "class Beam: load = 1")
    source = """
        import pickle, hidden_model
        with open("beam.pickle", "wb") as file:
            pickle.dump(hidden_model.Beam(), file)
        warnings.showwarning = lambda message, *_: print(message)
        def f(x): return x * pickle.load(open("beam.pickle", "rb")).load
    """
    assert script(source).count("a worker has imported hidden_model from its file") == 1


def signalled(number, times):
    """It sends itself the signal, the first so many times that it is called."""
    with open("calls", "a") as calls:
        calls.write(".")
    if Path("calls").stat().st_size <= times:
        os.kill(os.getpid(), number)
    return "done"


@pytest.mark.parametrize("number", ["SIGTERM", "SIGKILL"])
def test_a_job_whose_worker_gets_a_signal_is_tried_again(number):
    with Pool(1) as pool:
        assert list(pool.starmap(signalled, [(getattr(signal, number), 1)])) == ["done"]


def test_a_second_kill_is_the_jobs_own_and_a_second_stop_is_not():
    with Pool(1) as pool:
        ((_, lost),) = pool.results(lambda job: job, [(signalled, signal.SIGKILL, 2)])
        assert isinstance(lost, WorkerLost) and "out of memory" in lost.reason
        with pytest.raises(WorkersFailed, match="stopped by SIGTERM, twice"):
            list(pool.starmap(signalled, [(signal.SIGTERM, 4)]))
    assert Path("calls").read_text() == "...."


def test_a_point_whose_program_was_stopped_is_evaluated_on_resuming():
    def function(x):
        if x[0] == 0.5 and not Path("later").exists():
            subprocess.run(["sh", "-c", "kill -TERM $$"], check=True)
        return bowls(x)

    options = {"initial": [[0.5] * 3], "on_error": "skip", "generations": 0}
    with pytest.warns(mk.RunWarning, match="1 of 12"):
        run(problem(function), log="log", **options)
    Path("later").touch()
    assert_same(run(problem(function), log="log", **options), run(problem(), **options))


def test_a_worker_that_holds_the_gil_ends_when_its_parent_is_killed():
    source = """
        import ctypes, os, time
        from pathlib import Path
        from moea_kit._workers.pool import Pool

        def job():
            Path("pid").write_text(str(os.getpid()))
            ctypes.PyDLL(None).sleep(60)

        with Pool(1) as pool:
            list(pool.starmap(int, [()]))
            if os.fork() == 0:  # it keeps every pipe open
                time.sleep(8)
                os._exit(0)
            list(pool.starmap(job, [()]))
    """
    pid = Path("pid")
    with subprocess.Popen([sys.executable, write("parent.py", source)]) as parent:
        try:
            wait_until(lambda: pid.exists() and pid.read_text(), 30)
        finally:
            parent.kill()
    worker = psutil.Process(int(pid.read_text()))
    wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE, 6)


def die_leaving_a_child():
    """The child holds the worker's pipe open, so no end of file shows the death."""
    if os.fork() == 0:
        time.sleep(60)
    os._exit(3)


def test_a_worker_is_known_to_be_dead_while_its_child_lives():
    with Pool(1, timeout=20) as pool:
        ((_, lost),) = pool.results(lambda job: job, [(die_leaving_a_child,)])
    assert isinstance(lost, WorkerLost) and "exit status 3" in lost.reason


def test_an_ended_worker_leaves_no_pipe_open():
    worker = Worker((int,))
    worker.end()
    assert worker.pipe.closed and not worker.process.is_alive()
