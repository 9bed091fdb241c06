import os
from concurrent.futures import Executor, Future
from types import SimpleNamespace

import pytest

import moea_kit as mk
from moea_kit._workers.executors import ExecutorWorkers
from moea_kit._workers.process import WorkerLost, WorkersFailed

from support import run


class KilledWorker(Exception):
    """Dask's has this name."""


class Scripted(Executor):
    """Each submission gets the next outcome at once. One of None is never done."""

    def __init__(self, *outcomes):
        self.outcomes, self.jobs, self.futures = list(outcomes), [], []
        self._client = SimpleNamespace(status="running")

    def submit(self, function, job):
        future, outcome = Future(), self.outcomes.pop(0)
        if isinstance(outcome, Exception):
            future.set_exception(outcome)
        elif outcome is not None:
            future.set_result(outcome)
        self.jobs.append(job)
        self.futures.append(future)
        return future


def results(executor, jobs, window=None):
    return ExecutorWorkers(executor, window).results(lambda job: (str, job), jobs)


@pytest.mark.parametrize(("window", "submitted"), [(None, "abcd"), (2, "abc")])
def test_a_window_limits_what_is_submitted_and_closing_cancels_the_rest(window, submitted):
    executor = Scripted(None, 2, 3, None)
    found = results(executor, "abcd", window)
    assert dict([next(found), next(found)]) == {"b": 2, "c": 3}
    assert "".join(executor.jobs) == submitted
    found.close()
    assert executor.futures[0].cancelled()


@pytest.mark.parametrize(
    ("status", "threads", "count"),
    [("running", {"a": 4, "b": 12}, 16), ("running", {}, 3), ("closed", {"a": 4}, 3)],
)
def test_a_cluster_has_a_worker_for_each_thread_once_it_has_any(
    monkeypatch, status, threads, count
):
    monkeypatch.setattr(os, "cpu_count", lambda: 3)
    executor = Scripted()
    executor._client = SimpleNamespace(status=status, nthreads=lambda: threads)
    assert ExecutorWorkers(executor).count() == count


def test_only_the_job_that_kills_a_worker_when_alone_is_lost():
    executor = Scripted(KilledWorker(), 2, 1, KilledWorker(), KilledWorker())
    found = {}
    for jobs in ("ab", "c"):
        found |= results(executor, jobs)
    assert executor.jobs == list("abacc")
    assert (found["a"], found["b"], type(found["c"])) == (1, 2, WorkerLost)


def test_values_that_are_done_come_before_the_executors_failure():
    found = results(Scripted(*range(10), OSError("down"), *range(10)), range(21))
    assert len([next(found) for _ in range(20)]) == 20
    with pytest.raises(WorkersFailed, match=r"the executor failed: OSError\('down'\)"):
        next(found)


def test_bad_input_is_not_the_executors_failure():
    with pytest.raises(mk.InputError, match="another build"):
        list(results(Scripted(mk.InputError("another build")), "a"))


def test_a_refusal_is_the_executors_failure():
    with pytest.raises(WorkersFailed, match="refused the work"):
        list(results(Scripted(), "a"))


def test_nothing_is_submitted_to_a_lost_scheduler():
    executor = Scripted(1)
    executor._client.status = "closed"
    with pytest.raises(WorkersFailed, match="lost the Dask scheduler"):
        list(results(executor, "a"))
    assert executor.jobs == []


@pytest.mark.timeout(10)
@pytest.mark.parametrize("outcome", [None, OSError("down")])
def test_a_scheduler_that_is_lost_in_mid_job_is_named(outcome):
    executor = Scripted(outcome)

    def jobs():
        yield "a"
        executor._client.status = "closed"

    with pytest.raises(WorkersFailed, match="lost the Dask scheduler"):
        list(results(executor, jobs()))


@pytest.mark.system
def test_a_vectorised_problem_gets_a_job_for_each_thread_of_a_real_cluster(monkeypatch):
    from clusters import cluster

    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    task = mk.FunctionProblem(
        lambda x: [[row[0], -row[0] * len(x)] for row in x], 1, [2], vectorized=True
    )
    with cluster("--nthreads", "4", "--no-nanny") as (client, _, _):
        members = run(task, "nsga2", 12, generations=0, executor=client.get_executor()).population
    assert members.f[:, 1].tolist() == (-3 * members.x[:, 0]).tolist()
