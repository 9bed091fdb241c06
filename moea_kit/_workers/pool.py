"""Worker processes that outlive a crash or a hang in any one job.

joblib's and the standard library's pools fail every job under way when one worker dies, and cannot
stop one that hangs. pebble's can, but leaves a killed worker's own children running, and needs a
script to guard its main code. So this pool holds loky's processes itself, one job in each.
"""

import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain
from multiprocessing.connection import wait
from typing import Any, TypeVar

from .._core.errors import InputError
from .process import NOTHING, POLL, Worker, WorkerLost, WorkersFailed
from .watchdog import Watchdog

Job = TypeVar("Job")
Call = Callable[[Job], tuple[Any, ...]]  # a job's function, then its arguments

PATIENCE = 5.0  # seconds in which idle workers may end by themselves
_MOST_PIPES = 60 if sys.platform == "win32" else 1024  # that can be waited for at once


def worker_count(jobs: Any) -> int:
    """`jobs`, with -1 meaning every core."""
    whole = hasattr(jobs, "__index__") and not isinstance(jobs, bool)
    if not (whole and (jobs == -1 or 0 < jobs <= 1024)):
        raise InputError(f"jobs must be from 1 to the limit of 1024, or -1 for all cores: {jobs!r}")
    if jobs != -1:
        return int(jobs)
    from joblib import cpu_count

    return int(cpu_count())


class Pool:
    """Processes start when there is work for them, and first call `prepare`, off the clock."""

    def __init__(
        self, size: int, timeout: float | None = None, prepare: tuple[Any, ...] = (int,)
    ) -> None:
        self.size, self._timeout, self._prepare = size, timeout, prepare
        self._idle: list[Worker] = []
        self._watched: list[Worker] = []
        self._watchdog: Watchdog | None = None

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        deadline = time.monotonic() + PATIENCE
        try:
            for worker in self._idle:
                worker.pipe.close()  # so that they all end at once
            for worker in self._idle:
                worker.end(patience=deadline - time.monotonic())
        finally:
            for worker in self._watched:
                if worker.process.is_alive():
                    worker.end()
            if self._watchdog is not None:
                self._watchdog.end()

    def results(
        self, call: Call[Job], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Any], None, None]:
        """Each job and its value, or `WorkerLost`, as it ends. An exception in a job is raised.

        A job whose worker gets a signal from outside is tried once more, on a new worker.
        """
        queue: Iterator[Job] = iter(jobs)
        busy: dict[Worker, Job] = {}
        retried: list[Job] = []
        try:
            while True:
                while len(busy) < self.size and (job := next(queue, NOTHING)) is not NOTHING:
                    worker = self._worker()
                    busy[worker] = job
                    worker.give(call(job))
                if not busy:
                    return
                self._wait_for_any(list(busy))
                for worker in list(busy):
                    if (value := worker.collect(self._timeout)) is NOTHING:
                        continue
                    job = busy.pop(worker)
                    if not isinstance(value, WorkerLost):
                        self._idle.append(worker)
                    elif value.was_told_to_stop or value.was_killed:
                        if not any(job is each for each in retried):
                            retried.append(job)
                            queue = chain([job], queue)
                            continue
                        if value.was_told_to_stop:
                            raise WorkersFailed(f"{value.reason}, twice")
                    yield job, value
        finally:
            for worker in busy:
                worker.end()

    def starmap(
        self, function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Any]:
        """`itertools.starmap`."""
        early, turn = {}, 0  # values that have come in before their turn
        for (place, _), value in self.results(lambda job: (function, *job[1]), enumerate(tasks)):
            if isinstance(value, WorkerLost):
                raise WorkersFailed(value.reason)
            early[place] = value
            while turn in early:
                yield early.pop(turn)
                turn += 1

    def _wait_for_any(self, workers: list[Worker]) -> None:
        longest = POLL if len(workers) <= _MOST_PIPES else 0.01
        left = min(longest, *(worker.time_left(self._timeout) for worker in workers))
        wait([worker.pipe for worker in workers[:_MOST_PIPES]], max(left, 0))

    def _worker(self) -> Worker:
        while self._idle:
            if (worker := self._idle.pop()).process.is_alive():
                return worker
            worker.end()
        self._watchdog = self._watchdog or Watchdog()
        worker = Worker(self._prepare)
        self._watched = [*(each for each in self._watched if not each.pipe.closed), worker]
        self._watchdog.watch([each.process.pid for each in self._watched])
        return worker
