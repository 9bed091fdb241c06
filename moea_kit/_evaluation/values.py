"""What comes of evaluating some points."""

import pickle
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats

Extras = dict[str, Any]


@dataclass(slots=True)
class Values:
    """The outputs of k points. A row of NaN is a point that failed."""

    f: Floats | None  # (k, m), or None if they all failed
    g: Floats | None = None  # (k, c), or None if there are no constraints
    extras: Sequence[Extras | None] | None = None
    boolean: bool = False  # whether a constraint was True or False, which is usually a mistake

    def all_failed(self) -> bool:
        """Whether no point has finite objectives."""
        return self.f is None or not np.isfinite(self.f).all(axis=1).any()

    def row(self, k: int) -> "Values":
        """Those of one point."""
        if self.f is None:
            return self
        return Values(
            self.f[k : k + 1],
            None if self.g is None else self.g[k : k + 1],
            None if self.extras is None else self.extras[k : k + 1],
        )


class Failure(NamedTuple):
    """The problem raised an exception, or its worker died or ran out of time."""

    text: str
    error: BaseException | bytes | None = None  # pickled, if it comes from a worker
    where: str = ""  # its traceback in the worker
    ends_run: bool = False  # Ctrl-C or bad input, which is no point's fault

    @staticmethod
    def of(error: BaseException) -> "Failure":
        ends_run = isinstance(error, InputError | KeyboardInterrupt)
        return Failure(f"{type(error).__name__}: {error}", error, ends_run=ends_run)

    def pickled(self) -> "Failure":
        """A copy that can leave a worker, whatever the exception holds."""
        import cloudpickle

        assert isinstance(self.error, BaseException)
        lines = "In the worker:\n" + "".join(traceback.format_exception(self.error))
        try:
            return self._replace(error=cloudpickle.dumps(self.error), where=lines)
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
