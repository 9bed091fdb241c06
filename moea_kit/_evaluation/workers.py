"""Who does the calling: this process, a pool of our own, or the user's executor."""

import math
import os
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import takewhile
from time import monotonic, time
from typing import Any

from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.values import Floats
from .._transfer.sending import pickle_with_code
from .calls import Caller
from .executors import ExecutorWorkers
from .in_worker import Reply, load_problem, reply, reply_on_executor, unless_late
from .pool import Pool
from .process import WorkerLost, WorkersFailed
from .values import Failure, Receiver


class ThisProcess:
    """One worker, with no time limit."""

    count = 1
    timeout = None

    def __init__(self, problem: Any) -> None:
        self._caller = Caller(problem)

    def run(self, x: Floats, jobs: list[slice], receive: Receiver, until: float = math.inf) -> None:
        """A job is the rows of `x` for one call. None starts after `until`, by `monotonic`."""
        for rows in jobs:
            if until != math.inf and monotonic() >= until:
                return
            self._caller.call(x[rows], rows, receive, until)


class ParallelWorkers:
    """`count` workers in other processes or threads.

    `message` turns a job's points and rows into what is sent: a function, then its arguments.
    """

    def __init__(
        self,
        workers: Pool | ExecutorWorkers,
        message: Callable[[Floats, slice], tuple[Any, ...]],
        count: int,
        timeout: float | None = None,
    ) -> None:
        self._workers, self._message, self.count, self.timeout = workers, message, count, timeout
        self._said: set[str] = set()

    def run(self, x: Floats, jobs: list[slice], receive: Receiver, until: float = math.inf) -> None:
        """After an error, or `until`, nothing starts. What is under way is waited for and kept."""
        errors: list[Exception] = []

        def message(rows: slice) -> tuple[Any, ...]:
            call = self._message(x[rows], rows)
            if until == math.inf:
                return call
            return unless_late, time() + until - monotonic(), *call  # a job may wait in a queue

        in_time = takewhile(lambda _: not errors and monotonic() < until, jobs)
        results = self._workers.results(message, in_time)
        try:
            with closing(results):
                for rows, result in results:
                    if isinstance(result, WorkerLost):
                        result = Reply([(rows, Failure(result.reason))])
                    try:
                        for part, outcome in result.answers:
                            receive(part, outcome)
                    except (EvaluationError, InputError) as error:
                        errors.append(error)
                    self._warn_of(result)
        except WorkersFailed as error:
            raise EvaluationError(f"{error}; no point is to blame") from error
        if errors:
            raise errors[0]

    def _warn_of(self, result: Reply) -> None:
        is_alone = isinstance(self._workers, Pool) and self.count == 1
        for message in result.warnings if is_alone else result.warnings + result.of_noise:
            if message not in self._said:
                self._said.add(message)
                warnings.warn(message, RunWarning, stacklevel=2)


Workers = ThisProcess | ParallelWorkers


def start_workers(
    problem: Any, jobs: int, executor: Executor | None, timeout: float | None, cleanup: ExitStack
) -> Workers:
    """For the arguments of `minimize`. `cleanup` ends any processes."""
    cores = os.cpu_count() or 1
    if isinstance(executor, ThreadPoolExecutor):  # its threads share the problem with us
        caller = Caller(problem)

        def in_thread(x: Floats, rows: slice) -> Reply:
            return Reply(caller.answers(x, rows))

        return ParallelWorkers(ExecutorWorkers(executor), lambda *job: (in_thread, *job), cores)
    if executor is None and jobs == 1 and timeout is None:
        return ThisProcess(problem)
    pickled = _pickled(problem)
    if executor is not None:
        run = uuid.uuid4().hex
        return ParallelWorkers(
            ExecutorWorkers(executor),
            lambda *job: (reply_on_executor, *job, pickled, run, uuid.uuid4().hex),
            cores,
        )
    pool = cleanup.enter_context(Pool(jobs, timeout, prepare=(load_problem, pickled)))
    return ParallelWorkers(pool, lambda *job: (reply, *job), jobs, timeout)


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
