"""A `concurrent.futures` executor, Dask's among them, behind the interface of `Pool`."""

import os
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from itertools import islice
from typing import Any

from .._core.errors import InputError
from .pool import Call, Job
from .process import WorkerLost, WorkersFailed


class ExecutorWorkers:
    """Jobs report their own failures as values, so any exception is the machinery's.

    At most `window` jobs are submitted at a time or, with `one_per_worker`, as many as it has
    workers just then.
    """

    def __init__(
        self, executor: Executor, window: int | None = None, one_per_worker: bool = False
    ) -> None:
        self._executor, self._window, self._one_per_worker = executor, window, one_per_worker
        self._client = getattr(executor, "_client", None)  # Dask's

    def count(self) -> int:
        """Its workers, if it says how many it has, and otherwise this machine's cores."""
        return self.stated_count() or os.cpu_count() or 1

    def stated_count(self) -> int:
        is_running = getattr(self._client, "status", None) == "running"
        threads = self._client.nthreads().values() if self._client and is_running else ()
        return sum(threads) or getattr(self._executor, "_max_workers", 0)

    def results(
        self, call: Call[Job], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Any], None, None]:
        """Dask blames every job on a worker that died, so each of those is tried again alone."""
        queue, suspects = iter(jobs), list[Job]()
        while True:
            for job, value in self._as_finished(call, queue, suspects):
                if isinstance(value, WorkerLost):
                    suspects.append(job)
                else:
                    yield job, value
            if not suspects:
                return
            while suspects:
                yield from self._as_finished(call, iter([suspects.pop(0)]), [])

    def _as_finished(
        self, call: Call[Job], queue: Iterator[Job], suspects: list[Job]
    ) -> Iterator[tuple[Job, Any]]:
        """It submits no more while there are any `suspects`."""
        running: dict[Future[Any], Job] = {}
        try:
            while True:
                window = self.count() if self._one_per_worker else self._window
                room = None if window is None else max(window - len(running), 0)
                for job in islice(queue, 0 if suspects else room):
                    running[self._submit(*call(job))] = job
                if not running:
                    return
                done = wait(running, 0.5, FIRST_COMPLETED).done
                for future in sorted(done, key=lambda f: f.cancelled() or bool(f.exception())):
                    yield running.pop(future), self._value(future)
                self._check_client()
        finally:
            for future in running:
                future.cancel()

    def _submit(self, function: Any, *arguments: Any) -> Future[Any]:
        self._check_client()
        try:
            return self._executor.submit(function, *arguments)
        except Exception as error:
            raise WorkersFailed(f"the executor refused the work: {error!r}") from error

    def _value(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            if type(error).__name__ == "KilledWorker":
                return WorkerLost("the worker process died, each time that it was tried")
            self._check_client()
            raise WorkersFailed(f"the executor failed: {error!r}") from error

    def _check_client(self) -> None:
        if getattr(self._client, "status", "running") != "running":
            raise WorkersFailed("lost the Dask scheduler")
