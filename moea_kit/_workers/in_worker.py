"""What a worker does: it keeps a copy of the problem, and calls it for each job."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from time import time
from typing import Any, NamedTuple

from .._trials.failure import Failure
from .._trials.trials import Trials
from .calls import Caller
from .transfer.receiving import Copy


class Reply(NamedTuple):
    """The results, and warnings of what may make them differ from those of one process."""

    results: list[Trials]
    of_noise: tuple[str, ...] = ()  # these hold only if there are several workers
    warnings: tuple[str, ...] = ()


_here = threading.local()  # a worker's threads must not share a problem's scratch state
_until_exit = ExitStack()


def load_problem(pickled: bytes) -> None:
    """For a process that has no other work: the problem's modules stay in place."""
    _load(pickled, run="")
    _until_exit.enter_context(_here.copy.active())


def reply(points: Trials) -> Reply:
    copy = _here.copy
    try:
        results = list(_here.caller.results(points))
    except SystemExit as error:
        results = [Trials(points.x, points.numbers, failure=Failure.of(error))]
    for trials in results:
        if trials.failure is not None:
            trials.failure = trials.failure.pickled(copy.pickled_for_sender)
    return Reply(results, tuple(copy.new_noise_warnings()), tuple(copy.new_warnings()))


def reply_on_executor(points: Trials, pickled: bytes, run: str, _token: str) -> Reply:
    """`_token` makes each call unlike any other, for an executor that would reuse an answer."""
    _load(pickled, run)
    with _here.copy.active():
        return reply(points)


def unless_late(deadline: float, function: Callable[..., Reply], *arguments: Any) -> Reply:
    """`deadline` is by the wall clock, which machines share."""
    return function(*arguments) if time() < deadline else Reply([])


def _load(pickled: bytes, run: str) -> None:
    if getattr(_here, "run", None) == run:
        return
    if hasattr(_here, "copy"):
        _here.copy.close()
    vars(_here).clear()
    copy = Copy(pickled)
    with copy.active():
        _here.caller = Caller(copy.value)
    _here.copy, _here.run = copy, run
