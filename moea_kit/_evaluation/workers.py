"""Who does the calling: this process, a pool of our own, or the user's executor."""

import os
import uuid
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import takewhile
from typing import Any

from .._core.errors import EvaluationError, InputError
from .._core.values import Floats
from .calls import Caller, answers_in_worker, load_problem
from .executors import ExecutorWorkers
from .pickling import pickle_with_code
from .pool import Pool, WorkerLost, WorkersFailed
from .values import Failure, Receiver


class ThisProcess:
    """One worker, with no time limit."""

    count = 1
    timeout = None

    def __init__(self, problem: Any) -> None:
        self._caller = Caller(problem)

    def run(self, x: Floats, jobs: list[slice], receive: Receiver) -> None:
        """A job is the rows of `x` for one call."""
        for rows in jobs:
            self._caller.call(x[rows], rows, receive)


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

    def run(self, x: Floats, jobs: list[slice], receive: Receiver) -> None:
        """After an error nothing new starts, but what is under way is waited for and kept."""
        errors: list[Exception] = []
        results = self._workers.results(
            lambda rows: self._message(x[rows], rows), takewhile(lambda _: not errors, jobs)
        )
        try:
            with closing(results):
                for rows, result in results:
                    lost = isinstance(result, WorkerLost)
                    try:
                        for part, outcome in [(rows, Failure(result.reason))] if lost else result:
                            receive(part, outcome)
                    except (EvaluationError, InputError) as error:
                        errors.append(error)
        except WorkersFailed as error:
            raise EvaluationError(f"{error}; no point is to blame") from error
        if errors:
            raise errors[0]


Workers = ThisProcess | ParallelWorkers


def start_workers(
    problem: Any, jobs: int, executor: Executor | None, timeout: float | None, cleanup: ExitStack
) -> Workers:
    """For the arguments of `minimize`. `cleanup` ends any processes."""
    cores = os.cpu_count() or 1
    if isinstance(executor, ThreadPoolExecutor):  # its threads share the problem with us
        caller = Caller(problem)
        return ParallelWorkers(
            ExecutorWorkers(executor), lambda *job: (caller.answers, *job), cores
        )
    if executor is None and jobs == 1 and timeout is None:
        return ThisProcess(problem)
    pickled = _pickled(problem)
    if executor is not None:
        return ParallelWorkers(
            ExecutorWorkers(executor),
            lambda *job: (answers_in_worker, *job, pickled, uuid.uuid4().hex),
            cores,
        )
    pool = cleanup.enter_context(Pool(jobs, timeout, prepare=(load_problem, pickled)))
    return ParallelWorkers(pool, lambda *job: (answers_in_worker, *job), jobs, timeout)


def _pickled(problem: Any) -> bytes:
    try:
        return pickle_with_code(problem)
    except Exception as error:
        raise InputError(
            f"the problem cannot be sent to other processes ({error}); pass "
            "executor=ThreadPoolExecutor(), or open such resources inside the function"
        ) from error
