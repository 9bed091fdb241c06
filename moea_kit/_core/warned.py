"""Catching warnings where other threads may be doing the same, as on a Dask worker.

`warnings.catch_warnings` changes the whole process, so it would catch the other threads' too.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from .errors import RunWarning


class _Recording(NamedTuple):
    messages: dict[str, None]
    ignored: list[type[Warning]]


_lock = threading.Lock()
_recordings: dict[int, _Recording] = {}  # by thread
_while_any_records = ExitStack()


@contextmanager
def recorded() -> Iterator[dict[str, None]]:
    """Yields a dictionary whose keys become this thread's distinct warnings."""
    recording, thread = _Recording({}, []), threading.get_ident()
    with _lock:
        if not _recordings:
            _divert_warnings()
        outer = _recordings.get(thread)
        _recordings[thread] = recording
    try:
        yield recording.messages
    finally:
        with _lock:
            if outer is None:
                del _recordings[thread]
            else:
                _recordings[thread] = outer
            if not _recordings:
                _while_any_records.close()


@contextmanager
def ignored(category: type[Warning]) -> Iterator[None]:
    recording = _recordings.get(threading.get_ident())
    if recording is None or threading.current_thread() is threading.main_thread():
        with warnings.catch_warnings(action="ignore", category=category):
            yield
        return
    recording.ignored.append(category)
    try:
        yield
    finally:
        recording.ignored.pop()


def _divert_warnings() -> None:
    _while_any_records.enter_context(warnings.catch_warnings())
    warnings.simplefilter("always", RunWarning)
    warnings.simplefilter("always", append=True)  # or only the first thread would see it
    show = warnings.showwarning

    def record(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        recording = _recordings.get(threading.get_ident())
        if recording is None:
            show(message, category, *place, **more)
        elif not issubclass(category, tuple(recording.ignored)):
            recording.messages[str(message)] = None

    warnings.showwarning = record
