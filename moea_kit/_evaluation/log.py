"""The evaluation log: JSON lines, only ever appended to, from which a run is replayed.

The first line is a header. Then each line is an evaluation, {"i", "x", "f", "g", "extras"} or
{"i", "x", "error"}, or an event: {"restart"} opens a part that is warm-started from all the lines
before it, and {"accepted"} records that a changed problem was accepted as the log's own. A later
line for the same "i" stands.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.space import Space
from .._core.values import Floats, Ints
from .._core.variables import labelled
from .._files.storage import check_stamp, exclusive, stamp
from .returns import FAILED, Point

_NO_VALUES = "it returned no values"


class Diverged(Exception):
    """The run asked for another point than the log has in its place."""


class Record(NamedTuple):
    """`x` is as the log shows it, with each choice by its label."""

    x: list[Any]
    point: Point

    @property
    def usable(self) -> bool:
        f, g, *_ = self.point
        return bool(f is not None and np.isfinite(f).all() and (g is None or (g < np.inf).all()))


class Log:
    def __init__(self, path: Path, space: Space, cleanup: ExitStack) -> None:
        self.path, self.space = path, space
        self.header: dict[str, Any] = {}
        self.identities: set[str | None] = set()  # of the problems that are known to be its own
        self.earlier: list[Record] = []  # from before the last restart
        self._current: dict[int, Record] = {}
        self.restarts = 0
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = path.with_name(f".{path.name}.lock")
        cleanup.enter_context(exclusive(lock, f"{path}: another run is writing to this log"))
        self._torn = False
        if path.exists():
            self._read()
        self._file = cleanup.enter_context(path.open("ab", buffering=0))
        cleanup.callback(os.fsync, self._file.fileno())
        self._synced = monotonic()

    def records(self) -> list[Record]:
        return [*self.earlier, *(self._current[i] for i in sorted(self._current))]

    def begin(self, header: dict[str, Any]) -> None:
        self.header = header
        self._write([stamp("log") | header])

    def note(self, event: str, content: dict[str, Any]) -> None:
        self._write([{event: content}])
        self._take({event: content})

    def forget_failures(self) -> None:
        """Have the failed points evaluated again, instead of replayed."""
        self._current = {i: record for i, record in self._current.items() if record.usable}

    def replay(self, first: int, x: Floats) -> Iterator[tuple[int, Point]]:
        """The logged values of those rows of a batch that the log has."""
        for row, shown in enumerate(self._shown(x)) if self._current else ():
            if (record := self._current.get(first + row)) is not None:
                if record.x != shown:
                    raise Diverged(first + row)
                yield row, record.point

    def append(
        self, numbers: Ints, x: Floats, points: Sequence[Point | None], error: str = _NO_VALUES
    ) -> None:
        lines: list[dict[str, Any]] = []
        for i, shown, point in zip(numbers.tolist(), self._shown(x), points, strict=True):
            f, g, extras, _ = point or FAILED
            lines.append({"i": i, "x": shown} | ({"error": error} if f is None else {}))
            for key, array in (("f", f), ("g", g)):
                if array is not None:  # JSON has no NaN or infinity, so those are text
                    lines[-1][key] = [v if abs(v) < np.inf else str(v) for v in array.tolist()]
            lines[-1] |= {"extras": extras} if extras else {}
            if self._current:  # in mid-replay, a divergence must not lose it
                self._current[i] = Record(shown, point or FAILED)
        self._write(lines)

    def _shown(self, x: Floats) -> list[list[Any]]:
        if not self.space._variables:
            return list(x.tolist())
        kinds = self.space._variables.values()
        return [[labelled(*pair) for pair in zip(kinds, row, strict=True)] for row in x.tolist()]

    def _write(self, lines: list[dict[str, Any]]) -> None:
        data = b"\n" * self._torn + "".join(json.dumps(line) + "\n" for line in lines).encode()
        self._torn = False
        try:
            while data:
                data = data[self._file.write(data) :]
            if monotonic() - self._synced > 1:
                os.fsync(self._file.fileno())
                self._synced = monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def _read(self) -> None:
        """A line that was cut short is passed over, and its evaluation is simply done again."""
        opening = json.dumps(stamp("log")).encode()[:20]
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                self._torn = not line.endswith(b"\n")
                try:
                    entry = json.loads(line)
                except ValueError:
                    if self.header or opening.startswith(line.strip()[:20]):
                        continue
                    entry = None
                if not self.header:
                    check_stamp(self.path, "log", entry)
                    self.header = entry
                    self.identities |= {entry["identity"]} if "identity" in entry else set()
                    continue
                try:
                    self._take(entry)
                except (KeyError, TypeError, ValueError):
                    raise InputError(f"{self.path}, line {number}: not a record") from None

    def _take(self, entry: dict[str, Any]) -> None:
        if "restart" in entry:
            self.earlier, self._current = self.records(), {}
            self.header |= entry["restart"]
            self.restarts += 1
        elif "accepted" in entry:
            self.identities.add(entry["accepted"]["identity"])
            self.header["problem"]["version"] = entry["accepted"]["version"]
        elif "code" not in entry:  # version 1's note of changed code
            f, g = (np.array(entry[k], np.float64) if k in entry else None for k in "fg")
            if len(entry["x"]) != len(self.header["problem"]["lower"]):
                raise ValueError
            self._current[int(entry["i"])] = Record(entry["x"], (f, g, entry.get("extras"), False))
