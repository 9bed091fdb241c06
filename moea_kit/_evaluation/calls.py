"""Calling a problem, here or in a worker, so that whatever happens comes back as a value."""

import pickle
import threading
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

from .._core.errors import InputError
from .._core.space import Space
from .._core.values import Floats
from .function import FunctionProblem
from .pickling import unpickle
from .returns import Point, Values, read_batch


class Raised(NamedTuple):
    """What the problem raised. From a worker, `error` is its pickle and `where` its traceback."""

    text: str
    error: BaseException | bytes
    where: str = ""

    @staticmethod
    def of(error: BaseException) -> "Raised":
        return Raised(f"{type(error).__name__}: {error}", error)

    def for_travel(self) -> "Raised":
        import cloudpickle

        assert isinstance(self.error, BaseException)
        where = "In the worker:\n" + "".join(traceback.format_exception(self.error))
        try:
            return Raised(self.text, cloudpickle.dumps(self.error), where)
        except Exception:
            return Raised(self.text, b"", where)

    def cause(self) -> BaseException:
        """The exception, or a stand-in for one that does not survive pickling."""
        if isinstance(self.error, BaseException):
            return self.error
        try:
            error: BaseException = pickle.loads(self.error)
        except Exception:
            error = RuntimeError(self.text)
        error.add_note(self.where)
        return error


def point_caller(problem: Any) -> Callable[[Any], Point] | None:
    """A function problem's way of taking one point with no array around it, if it has one."""
    return problem._point if _is_function(problem) and not problem.vectorized else None


def evaluate(problem: Any, x: Floats) -> Values:
    """`x` is a single row, unless the problem is vectorised."""
    if not _is_function(problem):
        returned = problem.evaluate(x.copy())
        f, g = returned if isinstance(returned, tuple) and len(returned) == 2 else (returned, None)
        return read_batch(f, g, getattr(problem, "objective_names", None))
    if problem.vectorized:
        values: Values = problem._batch(x)
        return values
    f, g, extras, boolean = problem._point(problem._points(x)[0])
    f, g = (None if row is None else row[None] for row in (f, g))
    return Values(f, g, [extras] if extras else None, boolean)


def attempt(problem: Any, x: Floats) -> Values | Raised:
    try:
        return evaluate(problem, x)
    except InputError:
        raise
    except Exception as error:
        return Raised.of(error)


_here = threading.local()  # a worker's threads must not share a problem's scratch state


def receive(pickled: bytes) -> None:
    if getattr(_here, "pickled", None) != pickled:
        _here.problem, _here.pickled = unpickle(pickled), pickled


def attempt_in_worker(x: Floats, pickled: bytes | None = None, _token: str = "") -> Values | Raised:
    """`_token` makes each call unlike any other, for an executor that would reuse an answer."""
    if pickled is not None:
        receive(pickled)
    try:
        outcome = attempt(_here.problem, x)
    except SystemExit as error:
        outcome = Raised.of(error)
    return outcome if isinstance(outcome, Values) else outcome.for_travel()


def _is_function(problem: Any) -> bool:
    return isinstance(problem, Space) and getattr(problem.evaluate, "__func__", None) is _EVALUATE  # type: ignore[attr-defined]


_EVALUATE = FunctionProblem.evaluate
