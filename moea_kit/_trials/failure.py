"""Why an evaluation gave no values."""

import pickle
import signal
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

from .._core.errors import InputError

# How a user or a batch scheduler tells a process to stop.
STOP_SIGNALS = frozenset(
    getattr(signal, name)
    for name in ("SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGXCPU")
    if hasattr(signal, name)
)


class MissingOutput(InputError):
    """A point's outputs lack an objective, as when a solver returns only its status."""


class Failure(NamedTuple):
    """The problem raised an exception, or its worker died or ran out of time."""

    text: str
    error: BaseException | bytes | None = None  # pickled, if it comes from a worker
    where: str = ""  # its traceback in the worker
    ends_run: bool = False  # Ctrl-C or bad input, which is no point's fault
    signalled: bool = False  # a program that it called was told to stop, so it may pass next time

    @staticmethod
    def of(error: BaseException) -> "Failure":
        is_bad_input = isinstance(error, InputError) and not isinstance(error, MissingOutput)
        status = getattr(error, "returncode", None)
        return Failure(
            f"{type(error).__name__}: {error}",
            error,
            ends_run=is_bad_input or isinstance(error, KeyboardInterrupt),
            signalled=isinstance(status, int) and -status in STOP_SIGNALS,
        )

    def pickled(self, dumps: Callable[[Any], bytes]) -> "Failure":
        """A copy that can leave a worker, whatever the exception holds."""
        assert isinstance(self.error, BaseException)
        lines = "In the worker:\n" + "".join(traceback.format_exception(self.error))
        try:
            return self._replace(error=dumps(self.error), where=lines)
        except Exception:
            return self._replace(error=b"", where=lines)

    def exception(self) -> BaseException:
        """The problem's own, or a RuntimeError if there is none or it did not survive pickling."""
        if not isinstance(self.error, bytes):
            return RuntimeError(self.text) if self.error is None else self.error
        try:
            error: BaseException = pickle.loads(self.error)
        except Exception:
            error = RuntimeError(self.text)
        error.add_note(self.where)
        return error
