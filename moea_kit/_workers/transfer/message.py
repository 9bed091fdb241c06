"""What is sent, and how an answer refers to the sender's own classes and functions."""

import os
import pickle
import uuid
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ..._core.errors import InputError
from ..._core.version import BUILD

_STARTED = uuid.uuid4().hex

originals: WeakValueDictionary[int, Any] = WeakValueDictionary()  # what has been sent, by its id


class CannotRebuild(InputError):
    """A worker cannot make its copy of what was sent."""


class Namespace(NamedTuple):
    """A module, or any other globals. `names` are its keys in `sys.modules`."""

    names: list[str]
    attributes: dict[str, Any]  # `__name__`, `__file__` and the like
    globals: set[str]  # the names of all that the sender has, whether or not they are sent


class Message(NamedTuple):
    """`pickles` share one memo, so an object that two modules hold is still one object.

    The first is the value. Each of the others sets one global that it does not surely need.
    """

    sender: str
    namespaces: list[Namespace]
    imports: list[str]  # the modules that a worker must import before it can unpickle
    late_imports: list[str]  # those that it imports if it can, for their effects on libraries
    unsent: frozenset[str]  # the sender's other modules
    search_path: list[str]
    works_alone: bool  # it may import what was not sent, so it needs `sys.modules` to itself
    reads_globals_by_name: bool  # as with `globals()`, so that a missing one may go unnoticed
    float_errors: dict[str, Any]  # what `np.seterr` has set
    pickles: bytes
    pickle_count: int


def this_process() -> str:
    return f"{_STARTED} {os.getpid()}"


def original(identity: int) -> Any:
    return originals[identity]


def as_bytes(message: Message) -> bytes:
    return pickle.dumps((BUILD, pickle.dumps(message)))


def from_bytes(pickled: bytes) -> Message:
    build, content = pickle.loads(pickled)
    if build != BUILD:
        raise CannotRebuild(
            f"a worker has moea-kit {BUILD}, and this process has {build}; install the same one "
            "everywhere, and restart the workers"
        )
    message: Message = pickle.loads(content)
    return message
