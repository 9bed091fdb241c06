"""Worker processes that outlive a crash or a hang in any one job.

joblib's and the standard library's pools fail every job under way when one worker dies, and cannot
stop one that hangs. pebble's can, but leaves a killed worker's own children running, and needs a
script to guard its main code. So this pool holds loky's processes itself, one job in each.
"""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any, NamedTuple, TypeVar

from .._core.errors import InputError

Job = TypeVar("Job")
Call = Callable[[Job], tuple[Any, ...]]  # a job's function, then its arguments

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_POLL = 0.5


class WorkerLost(NamedTuple):
    """In place of a job's value: it killed its worker, or ran out of time."""

    reason: str


class WorkersFailed(Exception):
    """The machinery failed, and no job is to blame."""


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
        self._idle: list[_Worker] = []

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._idle:
            worker.pipe.close()  # so that they all end at once
        while self._idle:
            self._idle.pop().end(patience=0.2)

    def results(
        self, call: Call[Job], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Any], None, None]:
        """Each job and its value, or `WorkerLost`, as it ends. An exception in a job is raised."""
        queue: Iterator[Job] = iter(jobs)
        busy: dict[_Worker, Job] = {}
        try:
            while True:
                while len(busy) < self.size and (job := next(queue, _NOTHING)) is not _NOTHING:
                    worker = self._worker()
                    busy[worker] = job
                    worker.give(call(job))
                if not busy:
                    return
                left = min(_POLL, *(worker.time_left(self._timeout) for worker in busy))
                wait([worker.pipe for worker in busy], max(left, 0))
                for worker in list(busy):
                    if (value := worker.collect(self._timeout)) is not _NOTHING:
                        if not isinstance(value, WorkerLost):
                            self._idle.append(worker)
                        yield busy.pop(worker), value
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

    def _worker(self) -> "_Worker":
        while self._idle:
            if (worker := self._idle.pop()).process.is_alive():
                return worker
            worker.end()
        return _Worker(self._prepare)


_NOTHING: Any = object()  # no job, or no value yet


class _Worker:
    def __init__(self, prepare: tuple[Any, ...]) -> None:
        from joblib.externals.loky.backend import get_context

        context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, os.getpid()), env=_ONE_THREAD)
        self.process.start()
        theirs.close()
        self._messages: list[tuple[Any, ...]] = [prepare]  # sent one at a time, as it answers
        self._ready = False  # it has started and been prepared, so its next answer is a job's
        self._began = 0.0

    def give(self, message: tuple[Any, ...]) -> None:
        self._messages.append(message)
        if self._ready:
            self._send()

    def time_left(self, timeout: float | None) -> float:
        return self._began + timeout - time.monotonic() if timeout and self._ready else _POLL

    def collect(self, timeout: float | None) -> Any:
        """The job's value, `WorkerLost`, or _NOTHING while it is under way."""
        try:
            if self.pipe.poll():
                value, error = pickle.loads(self.pipe.recv_bytes())
                if error is not None:
                    raise error
                if self._ready:
                    return value
                self._send()
            elif not self.process.is_alive() and not self.pipe.poll():
                raise EOFError
        except (EOFError, ConnectionError):
            self.end(patience=1)
            status = f"exit status {self.process.exitcode}"
            if not self._ready:
                raise WorkersFailed(f"a worker process could not start ({status})") from None
            return WorkerLost(f"the worker process died ({status}: a crash, or out of memory)")
        if self.time_left(timeout) > 0:
            return _NOTHING
        self.end()
        return WorkerLost(f"timed out: no answer within the timeout of {timeout:g} s")

    def end(self, patience: float = 0) -> None:
        """End the process, and all that it has started."""
        self.pipe.close()
        if patience:
            self.process.join(patience)
        if self.process.is_alive():
            _kill_descendants(self.process.pid)
        with suppress(OSError, AttributeError):
            os.killpg(self.process.pid, signal.SIGKILL)
        if self.process.is_alive():
            with suppress(OSError):
                os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self.process.join()

    def _send(self) -> None:
        import cloudpickle

        message = self._messages.pop(0)
        self._ready, self._began = not self._messages, time.monotonic()
        with suppress(ConnectionError):  # `collect` will find it dead
            self.pipe.send_bytes(cloudpickle.dumps(message))


def _kill_descendants(pid: int) -> None:
    """This reaches those that have left the process group, and all of them on Windows."""
    with suppress(ImportError):
        import psutil

        with suppress(psutil.Error):
            for child in psutil.Process(pid).children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()


def _serve(pipe: Any, parent: int) -> None:
    """A worker leads a process group, leaves Ctrl-C to its parent, and ends when that does."""
    import cloudpickle

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL)
        _kill_descendants(os.getpid())
        with suppress(AttributeError):
            os.killpg(0, signal.SIGKILL)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError):
        os.setsid()
    threading.Thread(target=watch, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        pipe.send_bytes(pickle.dumps((None, None)))
        while message := pipe.recv_bytes():
            try:
                function, *arguments = pickle.loads(message)
                answer = cloudpickle.dumps((function(*arguments), None))
            except InputError as error:
                answer = pickle.dumps((None, InputError(str(error))))
            except Exception:
                answer = pickle.dumps((None, WorkersFailed(traceback.format_exc())))
            sys.stdout.flush()
            pipe.send_bytes(answer)
