import sys
import threading
import warnings
from contextlib import ExitStack

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._study.execute import Run, Runner

from studies import plan_of
from support import assert_same, bowls, problem, run


def cell_of(task, **changes):
    (cell,) = plan_of(problems=[task], vary={}, **changes).cells
    return cell


def outcome_of(cell, seed=1):
    with ExitStack() as cleanup:
        runner = Runner(1, None, cleanup)
        runner.prepare([cell])
        ((_, outcome),) = runner.outcomes([Run(cell, seed)])
    return outcome


def test_a_run_is_the_one_that_minimize_gives():
    outcome = outcome_of(cell_of({"use": "zdt1", "n_variables": 4}), seed=7)
    assert_same(outcome.result, run(mk.get_problem("zdt1", n_variables=4), seed=7, generations=4))
    assert (outcome.error, outcome.warnings) == ("", ())


def test_a_run_keeps_no_trials_so_that_stored_runs_stay_small():
    outcome_of(cell_of("zdt1")).result.save("run.npz")
    with np.load("run.npz") as stored:
        assert [name for name in stored if name.startswith("trials")] == []
    with pytest.raises(mk.InputError, match="no trials: it is a study's"):
        mk.Result.load("run.npz").trials()


@pytest.mark.parametrize(("generations", "step"), [(3, 1), (39, 1), (40, 2), (60, 3)])
def test_a_run_has_at_least_twenty_snapshots_or_one_for_each_generation(generations, step):
    history = outcome_of(cell_of("zdt1", generations=generations)).result.history
    assert [past.generation for past in history] == list(range(0, generations + 1, step))


@pytest.mark.parametrize(
    ("objective", "error"),
    [(lambda x: 1 / 0, "ZeroDivisionError"), (lambda x: sys.exit("gave up"), "gave up")],
)
def test_a_run_that_raises_or_exits_gives_its_traceback(objective, error):
    outcome = outcome_of(cell_of(problem(objective, version="1")))
    assert outcome.result is None and "Traceback" in outcome.error and error in outcome.error


def test_an_interrupted_run_is_no_result():
    calls = []

    def interrupted(x):
        calls.append(x)
        if len(calls) > 30:
            raise KeyboardInterrupt
        return bowls(x)

    with pytest.raises(KeyboardInterrupt):
        outcome_of(cell_of(problem(interrupted)))


def test_a_runs_warnings_are_collected_once_each():
    def noisy(x):
        warnings.warn("coarse mesh", mk.RunWarning, stacklevel=1)
        return bowls(x)

    assert outcome_of(cell_of(problem(noisy, version="1"))).warnings == ("coarse mesh",)


@pytest.mark.parametrize(("workers", "scheduler"), [(2, None), (1, "never://contacted")])
def test_what_cannot_be_pickled_runs_only_in_this_process(workers, scheduler):
    lock = threading.Lock()
    cell = cell_of(problem(lambda x: bowls(x) + lock.locked(), version="1"))
    assert outcome_of(cell).result.evaluations == 60
    with ExitStack() as cleanup, pytest.raises(mk.InputError, match="cannot be sent to other"):
        Runner(workers, scheduler, cleanup).prepare([cell])


def test_a_scheduler_is_needed_only_when_there_are_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with ExitStack() as cleanup:
        runner = Runner(1, "never://contacted", cleanup)
        assert list(runner.outcomes([])) == []
        with pytest.raises(mk.InputError, match="a scheduler needs Dask"):
            list(runner.outcomes([Run(cell_of("zdt1"), 1)]))
