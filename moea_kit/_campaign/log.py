"""A campaign's log: JSON lines, only ever appended to, by any number of processes.

After the header, a line is one whole call, so that a kill leaves all of a call or none of it:

    {"asked": [{"i", "x"}...], "limit", "count"}
    {"told": [{"i", "x", "f", "g", "g_names", "extras"} or {"i", "x", "error"}...]}
    {"added": [{"x", "f", "violation", "g", "g_names", "extras"}...], "archived"}
    {"restart": {"seed", "recipe", "budget", "versions"}}

"x" and "f" are in the order of the header's names.
"""

import json
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from .._core.designs import Designs
from .._core.errors import InputError
from .._evaluation.log import Order
from .._files.storage import check_stamp, exclusive, lock_of, stamp, write_text
from .entries import Entries
from .events import Event, Restart

PATIENCE = 600  # seconds to wait for another process's call


class CampaignLog:
    """Its methods are for whoever is inside `locked`."""

    def __init__(self, path: Path, designs: Designs) -> None:
        self.path, self._entries = path.resolve(), Entries(designs)
        self.header: dict[str, Any] = {}
        self.settings: dict[str, Any] = {}  # the header's, or the last restart's
        self._end = self._lines = 0  # of what has been read
        self._tail = b""  # its last bytes

    def locked(self) -> AbstractContextManager[None]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        return exclusive(lock_of(self.path), f"{self.path}: another process holds it", PATIENCE)

    def has_grown(self) -> bool:
        """This needs no lock."""
        return not self.path.exists() or self.path.stat().st_size != self._end

    def read_header(self) -> None:
        """It stays empty if the file is missing or blank. This needs no lock either."""
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            line = file.readline()
            if not line.strip() and not file.read().strip():
                return
        check_stamp(self.path, "campaign", header := _parsed(line))
        self.header = self.settings = header
        self._advance(line)

    def begin(self, header: dict[str, Any]) -> None:
        write_text(self.path, json.dumps(stamp("campaign") | header) + "\n")
        self.read_header()

    def reorder(self, order: Order) -> None:
        """From now on, take and give events in the problem's order of names."""
        self._entries.order = order

    def read(self) -> Iterator[tuple[int, Event]]:
        """The events since the last `read`, with their lines. One that a kill cut short is none."""
        with self._opened("rb") as file:
            for line in file:
                entry = _parsed(line)
                if entry is None and not line.endswith(b"\n"):
                    return
                if line.strip():
                    try:
                        event = self._entries.event(entry)
                    except (KeyError, TypeError, ValueError, IndexError):
                        raise self.damaged(self._lines + 1) from None
                    if isinstance(event, Restart):
                        self.settings = event.settings
                    yield self._lines + 1, event
                self._advance(line)

    def append(self, event: Event, asked: int) -> None:
        """On disk when this returns. All else has been read, and has `asked` for so many points."""
        line = json.dumps(self._entries.entry(event, asked)).encode() + b"\n"
        with self._opened("r+b") as file:
            file.truncate()
            file.write(line if self._tail.endswith(b"\n") else b"\n" + line)
            file.flush()
            os.fsync(file.fileno())

    def damaged(self, line: int) -> InputError:
        return InputError(
            f"{self.path}, line {line}: not a record that can follow the earlier ones"
        )

    @contextmanager
    def _opened(self, mode: str) -> Iterator[Any]:
        """At the end of what has been read."""
        changed = (
            f"{self.path} has been changed or removed since this Optimizer read it; open it again"
        )
        try:
            with self.path.open(mode) as file:
                file.seek(self._end - len(self._tail))
                if file.read(len(self._tail)) != self._tail:
                    raise InputError(changed)
                file.seek(self._end)
                yield file
        except FileNotFoundError:
            raise InputError(changed) from None
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def _advance(self, line: bytes) -> None:
        self._end, self._tail = self._end + len(line), (self._tail + line)[-256:]
        self._lines += line.endswith(b"\n")


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
