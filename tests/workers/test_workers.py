"""A crash or a hang is one point's failure, and the machinery's failure is no point's."""

import ctypes
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest
from pymoo.core.problem import ElementwiseProblem

import moea_kit as mk

from support import assert_same, bowls, problem, python, run, wait_until

START = np.linspace([0, 0, 0], [1, 1, 1], 12)
FATAL = START[4].tolist()


class Unpicklable(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} {second}")


def raises():
    raise Unpicklable("mesh", "failed")


def hangs():
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"])
    Path("pid").write_text(str(child.pid))
    time.sleep(99)


def failing(fault, **options):
    return problem(lambda x: fault() if FATAL in np.atleast_2d(x).tolist() else bowls(x), **options)


def has_ended(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@pytest.mark.system
@pytest.mark.parametrize(
    ("fault", "vectorized", "options", "reason"),
    [
        (lambda: ctypes.string_at(0), False, {"jobs": 2}, "process died"),
        (lambda: sys.exit(3), True, {"jobs": 2}, "SystemExit"),
        (raises, False, {"jobs": 2}, "Unpicklable: mesh failed"),
        (hangs, True, {"timeout": 2}, "timed out"),
    ],
)
def test_only_that_point_fails_and_the_result_is_the_serial_one(fault, vectorized, options, reason):
    task, common = failing(fault, vectorized=vectorized), {"initial": START, "on_error": "skip"}
    with pytest.warns(mk.RunWarning, match="1 of 72"):
        serial = run(failing(lambda: None), **common)
        result = run(task, log="log", **common | options)
        replayed = run(task, log="log", **common)
    assert_same(result, serial)
    assert_same(replayed, serial)
    (failure,) = (line for line in Path("log").read_text().splitlines() if '"error"' in line)
    assert json.loads(failure)["x"] == FATAL and reason in failure
    if fault is hangs:
        wait_until(lambda: has_ended(int(Path("pid").read_text())), 10)


@pytest.mark.system
def test_without_skip_a_hang_names_its_point():
    with pytest.raises(mk.EvaluationError, match=r"timed out.*on_error='skip'") as caught:
        run(failing(lambda: time.sleep(99)), initial=START, timeout=1)
    assert caught.value.x.tolist() == FATAL and caught.value.result.evaluations == 4


def test_without_skip_a_crash_names_its_point_and_nothing_new_starts():
    with pytest.raises(mk.EvaluationError, match=r"^the worker process died") as caught:
        run(failing(lambda: os._exit(1)), initial=START, timeout=60)
    assert caught.value.x.tolist() == FATAL and caught.value.__cause__ is None
    assert caught.value.result.evaluations == 4


def test_an_executor_that_breaks_ends_the_run_and_blames_no_point():
    with ThreadPoolExecutor(2) as executor, pytest.raises(mk.EvaluationError) as caught:
        run(
            problem(),
            executor=executor,
            log="log",
            on_error="skip",
            callback=lambda run: run.generation == 2 and executor.shutdown(),
        )
    assert "no point is to blame" in str(caught.value) and caught.value.result.evaluations == 36
    assert_same(run(problem(), log="log"), run(problem()))


@pytest.mark.system
def test_workers_end_with_neither_pgrep_nor_psutil():
    script = """
        import os, sys
        sys.modules["psutil"], os.environ["PATH"] = None, ""
        import moea_kit as mk
        print(mk.minimize("zdt1", "ocea", generations=1, jobs=2).evaluations)
    """
    assert python(script) == "200\n"


def test_pymoos_runner_and_pygmos_batches_get_whole_batches():
    pytest.importorskip("pygmo")
    sizes = []

    class Pymoo(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = bowls(x)

    class Pygmo:
        def batch_fitness(self, x):
            sizes.append(len(x) // 3)
            return bowls(x.reshape(-1, 3)).ravel()

        def fitness(self, x):
            return bowls(x)

        def get_bounds(self):
            return [0] * 3, [1] * 3

        def get_nobj(self):
            return 2

    def runner(function, points):
        sizes.append(len(points))
        return list(map(function, points))

    theirs = Pymoo(n_var=3, n_obj=2, xl=0, xu=1, elementwise_runner=runner)
    for task in (mk.from_pymoo(theirs), mk.from_pygmo(Pygmo())):
        assert_same(run(task), run(problem()))
    assert sizes == [12] * 12
