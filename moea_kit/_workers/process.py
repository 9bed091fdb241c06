"""One worker process: the parent's end of it, and the loop that it runs."""

import gc
import io
import multiprocessing
import os
import pickle
import signal
import sys
import time
import traceback
from contextlib import suppress
from typing import Any, NamedTuple

from .._core.errors import InputError
from .._trials.failure import STOP_SIGNALS
from .watchdog import descendants, kill

POLL = 0.5
NOTHING: Any = object()  # no job, or no value yet

_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_SIGKILL = 9


class WorkerLost(NamedTuple):
    """In place of a job's value: its worker died, or it ran out of time."""

    reason: str
    exit_status: int | None = None

    @property
    def was_told_to_stop(self) -> bool:
        return self.exit_status is not None and -self.exit_status in STOP_SIGNALS

    @property
    def was_killed(self) -> bool:
        """By somebody else, or by the system for the memory that this job took."""
        return self.exit_status == -_SIGKILL


class WorkersFailed(Exception):
    """The machinery failed, and no job is to blame."""


class Worker:
    """It first calls `prepare`, off the clock."""

    def __init__(self, prepare: tuple[Any, ...]) -> None:
        from joblib.externals.loky.backend import get_context

        context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(
            target=_serve,
            args=(theirs, multiprocessing.get_start_method(allow_none=True)),
            env={name: os.environ.get(name, "1") for name in _THREAD_LIMITS},
        )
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
        return self._began + timeout - time.monotonic() if timeout and self._ready else POLL

    def collect(self, timeout: float | None) -> Any:
        """The job's value, `WorkerLost`, or NOTHING while it is under way."""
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
            return self._death()
        if self.time_left(timeout) > 0:
            return NOTHING
        self.end()
        return WorkerLost(f"timed out: no answer within the timeout of {timeout:g} s")

    def end(self, patience: float = 0) -> None:
        """Let it end by itself for so many seconds. Then kill it, and all that it has started."""
        started = descendants(self.process.pid) if self.process.is_alive() else []
        self.pipe.close()
        if patience > 0:
            self.process.join(patience)
        kill(self.process.pid, started, self.process.is_alive())
        self.process.join()

    def _death(self) -> WorkerLost:
        status = self.process.exitcode
        cause = f"exit status {status}: a crash, or out of memory"
        lost = WorkerLost(f"the worker process died ({cause})", status)
        if lost.was_told_to_stop:
            return WorkerLost(f"a worker was stopped by {signal.Signals(-status).name}", status)
        if not self._ready:
            raise WorkersFailed(f"a worker process could not start (exit status {status})")
        return lost

    def _send(self) -> None:
        import cloudpickle

        message = self._messages.pop(0)
        self._ready, self._began = not self._messages, time.monotonic()
        with suppress(ConnectionError):  # `collect` will find it dead
            self.pipe.send_bytes(cloudpickle.dumps(message))


def _serve(pipe: Any, start_method: str | None) -> None:
    """A worker leads a process group, leaves Ctrl-C to its parent, and ends with its pipe."""
    import cloudpickle

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError):
        os.setsid()
    multiprocessing.set_start_method(start_method, force=True)  # for any that the job starts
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
    _flush_open_files()


def _flush_open_files() -> None:
    """At exit, Python may close a file that is held in a cycle before it empties the buffer."""
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            with suppress(OSError, ValueError):
                each.flush()
