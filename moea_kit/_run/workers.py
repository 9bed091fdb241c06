"""Running calls on an executor, a bounded number at a time."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import Any, TypeVar

from .._core.errors import InputError

Job = TypeVar("Job")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def worker_count(jobs: Any) -> int:
    """`jobs`, with -1 meaning every core."""
    if (
        isinstance(jobs, bool)
        or not hasattr(jobs, "__index__")
        or not (jobs == -1 or 0 < jobs <= 1024)
    ):
        raise InputError(f"jobs must be from 1 to the limit of 1024, or -1 for all cores: {jobs!r}")
    if jobs != -1:
        return int(jobs)
    from joblib import cpu_count

    return int(cpu_count())


def process_pool(workers: int) -> Any:
    """joblib's processes. They leave Ctrl-C to their parent, and end when it does."""
    from joblib.externals.loky import ProcessPoolExecutor

    return ProcessPoolExecutor(workers, initializer=_follow_parent, env=_ONE_THREAD)


def _follow_parent() -> None:
    import os
    import signal
    import threading
    import time

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


def as_finished(
    executor: Executor, call: Callable[[Job], tuple[Any, ...]], jobs: Iterable[Job], window: int
) -> Iterator[tuple[Job, Future[Any]]]:
    """Submit `call(job)`, a function and its arguments, for each job; yield each as it ends."""
    queue = iter(jobs)
    flying: dict[Future[Any], Job] = {}
    try:
        while True:
            for job in islice(queue, window - len(flying)):
                flying[_submitted(executor, *call(job))] = job
            if not flying:
                return
            for future in wait(flying, return_when=FIRST_COMPLETED).done:
                yield flying.pop(future), future
    finally:
        for future in flying:
            future.cancel()


def _submitted(executor: Executor, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    """A broken executor's refusal is reported like any other failure, through the future."""
    try:
        return executor.submit(function, *arguments)
    except RuntimeError as error:
        refused: Future[Any] = Future()
        refused.set_exception(error)
        return refused
