"""The evaluation log: JSON lines, only ever appended to, from which a run is replayed.

The first line is a header. Then each line is an evaluation, {"i", "x", "f", "g", "g_names",
"extras"} or {"i", "x", "error"}, or an event: {"restart"} opens a part that is warm-started from
all the lines before it, and {"accepted"} records that a changed problem was accepted as the log's
own. A later line for the same "i" stands. "x" and "f" are in the order of the header's names.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from .._core.designs import Designs
from .._core.errors import InputError
from .._core.values import Floats
from .._files.storage import check_stamp, exclusive, lock_of, stamp
from .values import Failure, Values


class Diverged(Exception):
    """The run asked for another point than the log has in its place."""


class Record(NamedTuple):
    """`x` is as the log shows it, with each choice by its label."""

    x: list[Any]
    values: Values

    @property
    def usable(self) -> bool:
        return bool(self.values.usable(1)[0])


class Order(NamedTuple):
    """Where to find each variable and each objective in a record. None leaves them as they are."""

    variables: list[int] | None = None
    objectives: list[int] | None = None

    def applied(self, record: Record) -> Record:
        x, values = record
        if self.variables is not None:
            x = [x[place] for place in self.variables]
        if self.objectives is not None and values.f is not None:
            values = replace(values, f=values.f[:, self.objectives])
        return Record(x, values)

    def inverse(self) -> "Order":
        return Order(*(None if each is None else np.argsort(each).tolist() for each in self))


class Log:
    def __init__(self, path: Path, designs: Designs, cleanup: ExitStack) -> None:
        self.path, self._designs = path, designs
        self.header: dict[str, Any] = {}
        self.identities: set[str | None] = set()  # of the problems that are known to be its own
        self.earlier: list[Record] = []  # from before the last restart
        self._current: dict[int, Record] = {}
        self.restarts = 0
        self.begun_by: str | None = None  # the release, if the file was there already
        path.parent.mkdir(parents=True, exist_ok=True)
        self._to_file = Order()
        busy = f"{path}: another run is writing to this log"
        cleanup.enter_context(exclusive(lock_of(path), busy))
        self._torn = False  # the last line was cut short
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

    def reorder(self, order: Order) -> None:
        """From now on, take and give records in the problem's order of names."""
        self.earlier = [order.applied(record) for record in self.earlier]
        self._current = {i: order.applied(record) for i, record in self._current.items()}
        self._to_file = order.inverse()

    def forget_failures(self) -> None:
        """Have the failed points evaluated again, instead of replayed."""
        self._current = {i: record for i, record in self._current.items() if record.usable}

    def rows(self, records: Sequence[Record]) -> Floats:
        """Their points, as numbers."""
        return self._designs.from_labelled([record.x for record in records])

    def replay(self, first: int, x: Floats) -> Iterator[tuple[int, Values]]:
        """The logged values of those rows of a batch that the log has."""
        if not self._current:
            return
        for row, shown in enumerate(self._designs.labelled(x)):
            if (record := self._current.get(first + row)) is not None:
                if record.x != shown:
                    raise Diverged(first + row)
                yield row, record.values

    def append(self, first: int, x: Floats, values: Values, failure: Failure | None) -> None:
        """`first` is the first point's number in the run. `failure` is why it has no values."""
        lines = []
        for row, shown in enumerate(self._designs.labelled(x)):
            record = Record(shown, values.take([row]))
            written = self._to_file.applied(record)
            lines.append(
                {"i": first + row, "x": written.x} | values_as_json(written.values, failure)
            )
            if self._current:  # in mid-replay, a divergence must not lose it
                self._current[first + row] = record
        self._write(lines)

    def _write(self, lines: list[dict[str, Any]]) -> None:
        data = "".join(json.dumps(line) + "\n" for line in lines).encode()
        if self._torn:
            data, self._torn = b"\n" + data, False
        try:
            while data:
                data = data[self._file.write(data) :]
            if monotonic() - self._synced > 1:
                os.fsync(self._file.fileno())
                self._synced = monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def _read(self) -> None:
        """A line that was cut short is skipped, and its evaluation is simply done again."""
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
                    self.begun_by = entry.get("versions", {}).get("moea-kit")
                    if "identity" in entry:
                        self.identities.add(entry["identity"])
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
            self.header["problem"] |= entry["accepted"].get("names", {})
        elif "code" not in entry:  # version 1's note of changed code
            problem = self.header["problem"]
            if len(entry["x"]) != len(problem.get("variables") or problem["lower"]):
                raise ValueError
            self._current[int(entry["i"])] = Record(entry["x"], values_from_json(entry))


def values_as_json(point: Values, failure: Failure | None = None) -> dict[str, Any]:
    if point.f is None:
        return {"error": "it returned no values" if failure is None else failure.text}
    entry: dict[str, Any] = {}
    for key, array in (("f", point.f), ("g", point.g)):
        if array is not None:  # JSON has no NaN or infinity, so those are text
            entry[key] = [v if abs(v) < np.inf else str(v) for v in array[0].tolist()]
    if point.constraint_names:
        entry["g_names"] = point.constraint_names
    if point.extras and point.extras[0]:
        entry["extras"] = point.extras[0]
    return entry


def values_from_json(entry: dict[str, Any]) -> Values:
    f, g = (np.array([entry[key]], np.float64) if key in entry else None for key in ("f", "g"))
    extras = [entry["extras"]] if entry.get("extras") else None
    return Values(f, g, extras, constraint_names=tuple(entry.get("g_names", ())) or None)
