"""What a worker does: it keeps a copy of the problem, and calls it for each job."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from time import time
from typing import Any, NamedTuple

from .._core.values import Floats
from .._transfer.receiving import Copy
from .calls import Answers, Caller
from .values import Failure


class Reply(NamedTuple):
    """The answers, and warnings of what may make them differ from those of one process."""

    answers: Answers
    of_noise: tuple[str, ...] = ()  # these hold only if there are several workers
    warnings: tuple[str, ...] = ()


_here = threading.local()  # a worker's threads must not share a problem's scratch state
_until_exit = ExitStack()


def load_problem(pickled: bytes) -> None:
    """For a process that has no other work: the problem's modules stay in place."""
    _load(pickled, run="")
    _until_exit.enter_context(_here.copy.active())


def reply(x: Floats, rows: slice) -> Reply:
    copy = _here.copy
    try:
        answers: Answers = _here.caller.answers(x, rows)
    except SystemExit as error:
        answers = [(rows, Failure.of(error))]
    for k, (part, outcome) in enumerate(answers):
        if isinstance(outcome, Failure):
            answers[k] = part, outcome.pickled(copy.pickled_for_sender)
    return Reply(answers, tuple(copy.new_noise_warnings()), tuple(copy.new_warnings()))


def reply_on_executor(x: Floats, rows: slice, pickled: bytes, run: str, _token: str) -> Reply:
    """`_token` makes each call unlike any other, for an executor that would reuse an answer."""
    _load(pickled, run)
    with _here.copy.active():
        return reply(x, rows)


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
