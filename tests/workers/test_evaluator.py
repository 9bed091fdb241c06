"""Whoever does the calling, the same points get the same values."""

import os
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk

from support import assert_same, bowls, problem, run, system

START = np.linspace([0, 0, 0], [1, 1, 1], 12)


class AtOnce(Executor):
    """Not a pool of threads, so it is sent the problem as another process would be."""

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


class InThisThread(AtOnce, ThreadPoolExecutor):
    """It shares the problem, as threads do, and does not say how many workers it has."""

    def __init__(self):
        pass


def drawn_problem(seed):
    """Each of four bands of x[0] fails in its own way. The seed's bits choose the form."""
    vectorized, constrained = bool(seed & 1), bool(seed & 2)
    bands = np.random.default_rng(seed).permutation(12)[:4]

    def outputs(x):
        band = int(12 * x[0])
        if band == bands[0]:
            raise ArithmeticError("mesh")
        if band == bands[1]:
            return None
        gain = np.nan if band == bands[2] else x[0] - x[1]
        return {"cost": x[0] + x[2], "gain": gain} | ({} if band == bands[3] else {"band": band})

    return problem(
        (lambda x: [outputs(row) for row in x]) if vectorized else outputs,
        vectorized=vectorized,
        constraints=(lambda x: x[..., 1:] - 0.7) if constrained else None,
        objective_names=["cost", "gain"],
        maximize="gain",
    )


@pytest.mark.parametrize("seed", [*map(system, range(4)), *range(4, 12)])
@pytest.mark.filterwarnings("ignore:this recipe has a batch of 1")
def test_every_way_of_evaluating_gives_the_serial_values(seed):
    def outcome(**way):
        recipe = ["nsga2", "sms-emoa", "ocea"][seed % 3]
        with pytest.warns(mk.RunWarning, match="evaluations failed"):
            return run(drawn_problem(seed), recipe, 13, seed=seed, on_error="skip", **way)

    serial = outcome()
    assert_array_equal(serial.f[:, 0], serial.x[:, 0] + serial.x[:, 2])
    assert_array_equal(serial.f[:, 1], serial.x[:, 0] - serial.x[:, 1])
    with ThreadPoolExecutor(3) as threads:
        ways = [{"log": "log"}, {"log": "log"}, {"executor": threads}, {"executor": AtOnce()}]
        if seed < 4:  # one of each form, since processes are slow to start
            ways += [{"jobs": 2, "log": "other"}, {"log": "other"}, {"timeout": 60}]
        for way in ways:
            result = outcome(**way)
            assert_same(result, serial)
            assert_array_equal(result.g, serial.g)
            assert (result.extras, result.failures) == (serial.extras, serial.failures)


@pytest.mark.parametrize(("cores", "shares"), [(5, [3, 3, 2, 2, 2]), (99, [1] * 12), (None, [12])])
def test_a_vectorised_batch_is_shared_evenly(monkeypatch, cores, shares):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    calls = []
    task = problem(lambda x: calls.append(x) or bowls(x), vectorized=True)
    run(task, executor=InThisThread(), initial=START, generations=0)
    assert list(map(len, calls)) == shares
    assert_array_equal(np.concatenate(calls), START)


@pytest.mark.parametrize(("workers", "shares"), [(1, [32]), (16, [2] * 16)])
def test_an_executor_that_says_how_many_workers_it_has_gets_a_job_for_each(
    monkeypatch, workers, shares
):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    sizes = []
    task = problem(lambda x: sizes.append(len(x)) or bowls(x), vectorized=True)
    with ThreadPoolExecutor(workers) as executor:
        run(task, size=32, executor=executor, generations=0)
    assert sizes == shares


@pytest.mark.parametrize("fault", [lambda: None, lambda: 1 / 0])
def test_a_vectorised_call_that_fails_is_retried_point_by_point_for_that_batch_only(fault):
    sizes = []

    def function(x):
        sizes.append(len(x))
        return fault() if len(sizes) in (1, 5) else bowls(x)

    with pytest.warns(mk.RunWarning, match="1 of 36"):
        run(problem(function, vectorized=True), on_error="skip", generations=2)
    assert sizes == [12] + [1] * 12 + [12, 12]


def test_a_vectorised_problem_is_called_only_for_the_rows_that_the_log_lacks():
    calls = []
    task = problem(lambda x: calls.append(x) or bowls(x), vectorized=True)
    run(task, log="log", initial=START, generations=0)
    lines = Path("log").read_text().splitlines(keepends=True)
    Path("log").write_text("".join(lines[:3] + lines[6:-1]))
    calls.clear()
    run(task, log="log", initial=START, generations=0)
    assert_array_equal(np.concatenate(calls), START[[2, 3, 4, 11]])


@pytest.mark.parametrize("log", [None, "log"])
@pytest.mark.parametrize("vectorized", [False, True])
def test_an_error_names_its_point_and_keeps_those_before_it(vectorized, log):
    def function(x):
        if (x[..., 0] == START[4, 0]).any():
            raise KeyError("mesh")
        return bowls(x)

    with pytest.raises(mk.EvaluationError, match="the problem raised KeyError: 'mesh'") as caught:
        run(problem(function, vectorized=vectorized), initial=START, log=log)
    assert caught.value.x.tolist() == START[4].tolist()
    assert isinstance(caught.value.__cause__, KeyError)
    assert_array_equal(np.unique(caught.value.result.population.x, axis=0), START[:4])
    assert caught.value.result.failures == 0


def test_an_error_names_a_point_by_its_variables():
    task = mk.FunctionProblem(lambda design: 1 / 0, variables={"metal": mk.Choice(["tin", "iron"])})
    with pytest.raises(mk.EvaluationError, match=r"at x = \{'metal': 'iron'\};") as caught:
        run(task, initial=[{"metal": "iron"}])
    assert caught.value.x == {"metal": "iron"}


def test_skipped_errors_cost_one_call_each_and_the_first_is_reported():
    calls = []

    def function(x):
        calls.append(x)
        if len(calls) in (4, 5, 9, 12):
            raise ValueError(f"call {len(calls)}")
        return x[0], -x[0]

    with pytest.warns(mk.RunWarning, match="4 of 12.*first error was ValueError: call 4"):
        result = run(problem(function), initial=START, generations=0, on_error="skip")
    assert_array_equal(calls, START)
    assert_array_equal(result.x, np.delete(START, [3, 4, 8, 11], axis=0))
    assert_array_equal(result.f[:, 0], result.x[:, 0])


@pytest.mark.parametrize("log", [None, "log"])
@pytest.mark.parametrize(("vectorized", "kept"), [(False, 2), (True, 24)])
def test_ctrl_c_is_neither_skipped_nor_retried(vectorized, kept, log):
    calls = []

    def function(x):
        calls.append(x)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return bowls(x)

    with pytest.warns(mk.RunWarning, match="interrupted"):
        result = run(problem(function, vectorized=vectorized), on_error="skip", log=log)
    assert (len(calls), result.evaluations, result.failures) == (3, kept, 0)


def test_after_an_error_the_work_that_was_under_way_is_kept():
    failed = threading.Event()

    def function(x):
        if x[0] == 0:
            failed.set()
            raise ValueError("mesh")
        failed.wait(30)
        return bowls(x)

    with ThreadPoolExecutor(2) as executor, pytest.raises(mk.EvaluationError) as caught:
        run(problem(function), initial=START, executor=executor)
    assert_array_equal(np.unique(caught.value.result.population.x, axis=0), START[1:])
