"""A journal: a header and then entries, as JSON lines that any number of processes append to."""

import json
import os
import re
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from time import monotonic
from typing import Any, BinaryIO

from filelock import BaseFileLock, FileLock

from .._core.errors import InputError, RunWarning
from .._files.storage import acquire, check_stamp, exclusive, lock_of, stamp

PATIENCE = 600  # seconds to wait for another process's call

Entry = dict[str, Any]

_IS_RUNNING, _IS_HELD = "another run is writing to this log", "another process holds it"
_OPENING = b'{"format": "moea-kit'
CALLS = ("asked", "told", "added", "corrected", "cancelled")  # such a line cannot be made again
_CALL = re.compile(rf"\W*({'|'.join(CALLS)})".encode())
_SKIPPED = b'{"skipped": "the line above"}\n'


class Journal:
    """A line that a kill cut short is dropped, unless it was a user's call: that text is kept.

    `kind` is the format of a new file. `header` is empty until one has been read or written.
    """

    def __init__(self, path: Path, kind: str) -> None:
        self.name, self.path, self._kind = path, path.resolve(), kind
        self._file: BinaryIO | None = None  # while it is `held`
        self._synced = 0.0
        self._warned_of = 0  # a line
        self._forget()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_file": None}

    def rewind(self) -> None:
        """To read it again from the top, provided that it is still the same file."""
        self._new_lines()
        self._forget()

    def _forget(self) -> None:
        self.header: Entry = {}
        self._end = self._lines = 0  # of what has been read
        self._last_bytes = self._torn = b""  # before that end, and after it

    @contextmanager
    def locked(self) -> Iterator[None]:
        """For one call. Meanwhile no other process appends."""
        if self._file is not None:
            yield
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        of_a_run, of_a_call = locks = _locks_of(self.path, threading.get_ident(), os.getpid())
        try:
            _release(locks)  # an earlier call may have been interrupted before it could
            acquire(of_a_run, f"{self.name}: {_IS_RUNNING}", 1)
            of_a_run.release()
            acquire(of_a_call, f"{self.name}: {_IS_HELD}", PATIENCE)
            yield
        finally:
            _release(locks)

    @contextmanager
    def held(self) -> Iterator[None]:
        """For a whole run. The file stays open, and reaches the disk once a second."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        of_a_run, of_a_call = _lock_files(self.path)
        _release(_locks_of(self.path, threading.get_ident(), os.getpid()))
        with (
            exclusive(of_a_run, f"{self.name}: {_IS_RUNNING}", 0.1),
            exclusive(of_a_call, f"{self.name}: {_IS_HELD}", PATIENCE),
            self.path.open("ab", buffering=0) as file,
        ):
            self._file, self._synced = file, monotonic()
            try:
                yield
            finally:
                self._file = None
                os.fsync(file.fileno())

    def has_grown(self) -> bool:
        return not self.path.exists() or self.path.stat().st_size != self._end + len(self._torn)

    def read(self) -> list[tuple[int, Any]]:
        """The entries since the last `read`, each with the number of its line. It needs no lock."""
        lines = self._new_lines()
        if lines and _parsed(lines[-1]) is None and self._file is None:
            time.sleep(0.02)  # another process may be in the middle of writing it
            lines = self._new_lines()
        entries, self._torn = [], b""
        for line, following in zip(lines, [*lines[1:], b""], strict=False):
            entry, number = _parsed(line), self._lines + 1
            if entry is None and line.strip():
                self._check_unreadable(line, number, is_skipped=following == _SKIPPED)
                if not line.endswith(b"\n"):
                    self._torn = line
                    break
            elif entry is not None and not self.header:
                check_stamp(self.name, self._kind, entry)
                self.header = entry
            elif entry is not None and line != _SKIPPED:
                entries.append((number, entry))
            self._advance(line)
        return entries

    def begin(self, header: Entry) -> None:
        self.append([stamp(self._kind) | header])
        self.header = stamp(self._kind) | header

    def append(self, entries: Sequence[Entry]) -> None:
        """For whoever has the lock, and has read all that there is."""
        data = "".join(json.dumps(entry) + "\n" for entry in entries).encode()
        try:
            if self._torn and _is_cut_short(self._torn):
                os.truncate(self.path, self._end)
            elif self._torn:
                self._advance(self._torn)
                data = _SKIPPED + data
            self._torn = b""
            if self._last_bytes[-1:] not in (b"", b"\n"):
                data = b"\n" + data
            self._write(data)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.name)) from None
        self._advance(data)

    def damaged(self, line: int) -> InputError:
        return InputError(
            f"{self.name}, line {line}: not a record that can follow the earlier ones"
        )

    def _write(self, data: bytes) -> None:
        if self._file is None:
            with self.path.open("ab") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            return
        while data:
            data = data[self._file.write(data) :]
        if monotonic() - self._synced > 1:
            os.fsync(self._file.fileno())
            self._synced = monotonic()

    def _new_lines(self) -> list[bytes]:
        changed = f"{self.name} has been changed or removed since it was read; open it again"
        try:
            with self.path.open("rb") as file:
                file.seek(self._end - len(self._last_bytes))
                if file.read(len(self._last_bytes)) != self._last_bytes:
                    raise InputError(changed)
                return file.readlines()
        except FileNotFoundError:
            if self._end:
                raise InputError(changed) from None
            return []

    def _check_unreadable(self, line: bytes, number: int, is_skipped: bool) -> None:
        if not self.header and not _OPENING.startswith(line.strip()[: len(_OPENING)]):
            check_stamp(self.name, self._kind, None)
        if is_skipped or _is_cut_short(line) or number == self._warned_of:
            return
        if _CALL.match(line) and line.endswith(b"\n"):
            raise self.damaged(number)
        self._warned_of = number
        warnings.warn(
            f"{self.name}, line {number} cannot be read, so it does not count, though its text is "
            "kept. If you have edited it, mend it before the next call; if a process was killed "
            "while writing it, make that call again",
            RunWarning,
            stacklevel=2,
        )

    def _advance(self, data: bytes) -> None:
        lines, last_bytes = self._lines + data.count(b"\n"), (self._last_bytes + data[-256:])[-256:]
        self._end, self._lines, self._last_bytes = self._end + len(data), lines, last_bytes


def _lock_files(path: Path) -> tuple[Path, Path]:
    """The one that a whole run holds, and the one that every writer holds."""
    return lock_of(path.with_name(path.name + ".run")), lock_of(path)


@lru_cache(maxsize=64)
def _locks_of(path: Path, thread: int, process: int) -> list[BaseFileLock]:
    """The same objects for each call, so that it can release what the last one left."""
    return [FileLock(file) for file in _lock_files(path)]


def _release(locks: list[BaseFileLock]) -> None:
    for lock in locks:
        lock.release(force=True)


def is_journal(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _OPENING in file.read(len(_OPENING) + 3)  # after any byte order mark
    except OSError:
        return False


def _is_cut_short(line: bytes) -> bool:
    """Whether it is the beginning of a line that a run will simply make again."""
    return line.count(b"{") > line.count(b"}") and not _CALL.match(line)


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
