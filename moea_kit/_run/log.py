"""The evaluation log: JSON lines, only ever appended to, from which a run is replayed.

The first line is a header. Then each line is an evaluation, {"i", "x", "f", "g"} or {"i", "x",
"error"}, or an event: {"restart"} opens a part that is warm-started from all the lines before it,
and {"code"} records that the problem's code changed and still gave the logged values.
"""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .._files.storage import check_stamp, exclusive, stamp


class Diverged(Exception):
    """The run asked for another point than the log has in its place."""


class Record(NamedTuple):
    x: Floats
    f: Floats | None
    g: Floats | None


class Log:
    def __init__(self, path: Path, cleanup: ExitStack) -> None:
        self.path = path
        self.header: dict[str, Any] = {}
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

    def note_code(self, digest: str) -> None:
        self._write([{"code": digest}])

    def restart(self, run: dict[str, Any]) -> None:
        self._write([{"restart": run}])
        self._take({"restart": run})

    def replay(self, first: int, x: Floats) -> Iterator[tuple[int, Floats | None, Floats | None]]:
        """The logged values of those rows of a batch that the log has."""
        for row in range(len(x)) if self._current else ():
            if (record := self._current.get(first + row)) is not None:
                if not np.array_equal(record.x, x[row]):
                    raise Diverged(first + row)
                yield row, record.f, record.g

    def append(
        self,
        numbers: Ints,
        x: Floats,
        values: tuple[Floats, Floats | None] | None,
        error: str | None,
    ) -> None:
        lines = [{"i": i, "x": row} for i, row in zip(numbers.tolist(), x.tolist(), strict=True)]
        for k, line in enumerate(lines):
            if values is None:
                line["error"] = error
                continue
            for key, array in zip("fg", values, strict=True):
                if array is not None:  # JSON has no NaN or infinity, so those are text
                    line[key] = [v if abs(v) < np.inf else str(v) for v in array[k].tolist()]
        self._write(lines)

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
        elif "code" in entry:
            self.header["code"] = entry["code"]
        else:
            x, f, g = (np.array(entry[k], np.float64) if k in entry else None for k in "xfg")
            if x is None or len(x) != len(self.header["problem"]["lower"]):
                raise ValueError
            self._current[int(entry["i"])] = Record(x, f, g)
