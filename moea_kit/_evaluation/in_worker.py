"""What a worker does: it keeps a copy of the problem, and calls it for each job."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

from .._core.values import Floats
from .._transfer.receiving import Copy
from .calls import Answers, Caller
from .values import Failure


class Reply(NamedTuple):
    """The answers, and the names of what has made them differ from those of one process."""

    answers: Answers
    generators: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()


_here = threading.local()  # a worker's threads must not share a problem's scratch state
_for_good = ExitStack()  # never closed


def load_problem(pickled: bytes) -> None:
    """For a process that has no other work: the problem's modules stay in place."""
    _load(pickled, run="")
    _for_good.enter_context(_here.copy.active())


def reply(x: Floats, rows: slice) -> Reply:
    copy = _here.copy
    try:
        answers: Answers = _here.caller.answers(x, rows)
    except SystemExit as error:
        answers = [(rows, Failure.of(error))]
    for k, (part, outcome) in enumerate(answers):
        if isinstance(outcome, Failure):
            answers[k] = part, outcome.pickled(copy.pickled_for_sender)
    return Reply(answers, tuple(copy.new_generators_used()), tuple(copy.new_imports()))


def reply_on_executor(x: Floats, rows: slice, pickled: bytes, run: str, _token: str) -> Reply:
    """`_token` makes each call unlike any other, for an executor that would reuse an answer."""
    _load(pickled, run)
    with _here.copy.active():
        return reply(x, rows)


def cautions(generators: tuple[str, ...], modules: tuple[str, ...]) -> Iterator[str]:
    for name in generators:
        yield (
            f"every worker has its own copy of {name}, so they all draw the same random numbers. "
            "For independent noise, make a new `np.random.default_rng()` in each call"
        )
    for name in modules:
        yield (
            f"a worker has imported {name} from its file, without any change that was made to it "
            f"here. To have it sent as it is, put `import {name}` in the function"
        )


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
