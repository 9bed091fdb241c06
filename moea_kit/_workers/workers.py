"""Who does the calling: this process, a pool of our own, or the user's executor."""

import math
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import chain, takewhile
from time import monotonic, time
from typing import Any

from .._core.errors import EvaluationError, InputError, RunWarning
from .._trials.failure import Failure
from .._trials.trials import Trials
from .calls import Caller
from .executors import ExecutorWorkers
from .in_worker import Reply, load_problem, reply, reply_on_executor, unless_late
from .pool import Pool
from .process import WorkerLost, WorkersFailed
from .transfer.sending import pickle_with_code


class ThisProcess:
    """One worker, with no time limit. Values come at least every `interval` seconds."""

    count = 1
    timeout = None

    def __init__(self, problem: Any, interval: float = math.inf) -> None:
        self._caller, self._interval = Caller(problem), interval

    def results(self, jobs: Iterable[Trials], deadline: float) -> Iterable[Trials]:
        """A job is the points for one call. None starts after the `deadline`, by `monotonic`."""
        if type(jobs) is list and len(jobs) == 1:
            return self._caller.results(jobs[0], deadline, self._interval)
        in_time = takewhile(lambda _: monotonic() < deadline, jobs)
        return chain.from_iterable(map(self._caller.results, in_time))

    def fail(self, error: Exception) -> None:
        raise error


class ParallelWorkers:
    """`count` workers in other processes or threads.

    `message` turns a job into what is sent: a function, then its arguments.
    """

    def __init__(
        self,
        workers: Pool | ExecutorWorkers,
        message: Callable[[Trials], tuple[Any, ...]],
        count: int,
        timeout: float | None = None,
    ) -> None:
        self._workers, self._message, self.count, self.timeout = workers, message, count, timeout
        self._said: set[str] = set()
        self._error: Exception | None = None

    def results(self, jobs: Iterable[Trials], deadline: float) -> Iterator[Trials]:
        def message(job: Trials) -> tuple[Any, ...]:
            if deadline == math.inf:
                return self._message(job)
            return unless_late, time() + deadline - monotonic(), *self._message(job)  # in a queue

        in_time = takewhile(lambda _: self._error is None and monotonic() < deadline, jobs)
        try:
            with closing(self._workers.results(message, in_time)) as replies:
                for job, result in replies:
                    if isinstance(result, WorkerLost):
                        result = Reply([Trials(job.x, job.numbers, failure=Failure(result.reason))])
                    yield from result.results
                    self._warn_of(result)
        except WorkersFailed as error:
            raise EvaluationError(f"{error}; no point is to blame") from error
        if self._error is not None:
            raise self._error

    def fail(self, error: Exception) -> None:
        """Start no more jobs. `results` yields those that are under way, and then raises this."""
        self._error = self._error or error

    def _warn_of(self, result: Reply) -> None:
        is_alone = isinstance(self._workers, Pool) and self.count == 1
        for message in result.warnings if is_alone else result.warnings + result.of_noise:
            if message not in self._said:
                self._said.add(message)
                warnings.warn(message, RunWarning, stacklevel=2)


Workers = ThisProcess | ParallelWorkers


def start_workers(
    problem: Any,
    jobs: int,
    executor: Executor | None,
    timeout: float | None,
    interval: float,
    asynchronous: bool,
    cleanup: ExitStack,
) -> Workers:
    """For the arguments of `minimize`. `cleanup` ends any processes."""
    if executor is None and jobs == 1 and timeout is None:
        return ThisProcess(problem, interval)
    if executor is None:
        pool = cleanup.enter_context(Pool(jobs, timeout, prepare=(load_problem, _pickled(problem))))
        return ParallelWorkers(pool, lambda job: (reply, job), jobs, timeout)
    workers = ExecutorWorkers(executor, one_per_worker=asynchronous)
    if isinstance(executor, ThreadPoolExecutor):  # its threads share the problem with us
        caller = Caller(problem)

        def in_thread(job: Trials) -> Reply:
            return Reply(list(caller.results(job)))

        return ParallelWorkers(workers, lambda job: (in_thread, job), workers.count())
    pickled, run = _pickled(problem), uuid.uuid4().hex
    return ParallelWorkers(
        workers,
        lambda job: (reply_on_executor, job, pickled, run, uuid.uuid4().hex),
        workers.count(),
    )


def _pickled(problem: Any) -> bytes:
    try:
        return pickle_with_code(problem)
    except Warning:  # the user has made it an error
        raise
    except Exception as error:
        raise InputError(
            f"the problem cannot be sent to other processes ({error}); pass "
            "executor=ThreadPoolExecutor(), or open such resources inside the function"
        ) from error
