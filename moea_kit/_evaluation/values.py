"""What comes of evaluating some points."""

import pickle
import signal
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.values import Bools, Floats

Extras = dict[str, Any]

# How a user or a batch scheduler tells a process to stop.
STOP_SIGNALS = frozenset(
    getattr(signal, name)
    for name in ("SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGXCPU")
    if hasattr(signal, name)
)


class MissingOutput(InputError):
    """A point's outputs lack an objective, as when a solver returns only its status."""


@dataclass(slots=True)
class Values:
    """The outputs of k points. A row of NaN is a point that failed."""

    f: Floats | None  # (k, m), or None if they all failed
    g: Floats | None = None  # (k, c), or None if there are no constraints
    extras: Sequence[Extras | None] | None = None
    boolean: bool = False  # whether a constraint was True or False, which is usually a mistake
    constraint_names: tuple[str, ...] | None = None  # of the columns of `g`, if it came with any

    def all_failed(self) -> bool:
        """Whether no point has finite objectives."""
        return self.f is None or not np.isfinite(self.f).all(axis=1).any()

    def usable(self, count: int) -> Bools:
        """Which of the `count` points did not fail."""
        if self.f is None:
            return np.zeros(count, np.bool_)
        is_finite = np.isfinite(self.f).all(axis=1)
        return np.asarray(
            is_finite if self.g is None else is_finite & (self.g < np.inf).all(axis=1)
        )

    def take(self, rows: Sequence[int]) -> "Values":
        """A copy of those of some points."""
        if self.f is None:
            return self
        return Values(
            self.f.take(rows, axis=0),
            None if self.g is None else self.g.take(rows, axis=0),
            None if self.extras is None else [self.extras[row] for row in rows],
            constraint_names=self.constraint_names,
        )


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


# Takes some consecutive rows of a batch, and what came of them.
Receiver = Callable[[slice, Values | Failure], None]
