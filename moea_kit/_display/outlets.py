"""Where progress is shown: in a notebook, on a terminal, or as plain lines."""

import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from time import monotonic
from typing import Any, NamedTuple, Protocol

from . import html

FIRST_LINE = 10  # seconds; each wait is then as long as all before it
LONGEST_WAIT = 3600


class Line(NamedTuple):
    """One stage of the work."""

    done: int
    total: int | None
    text: str


class Outlet(Protocol):
    def show(self, lines: Sequence[Line]) -> None: ...

    def close(self, lines: Sequence[Line], is_finished: bool) -> None:
        """`is_finished` is False if an error ended the work."""


def outlet() -> Outlet:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return Notebook()
    with if_writable():
        if sys.stderr is not None and sys.stderr.isatty():
            return Terminal()
    return PlainLines()


def if_writable() -> AbstractContextManager[None]:
    """Standard error may be closed or full, and no work is to be lost for that."""
    return suppress(OSError, ValueError)


class Notebook:
    """One output, which is updated in place. It needs no widgets."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, lines: Sequence[Line]) -> None:
        from IPython.display import display

        forms = {
            "text/html": html.box("<br>".join(html.bar(*line) for line in lines)),
            "text/plain": "\n".join(line.text for line in lines),
        }
        if self._handle is None:
            self._handle = display(forms, raw=True, display_id=True)
        else:
            self._handle.update(forms, raw=True)

    def close(self, lines: Sequence[Line], is_finished: bool) -> None:
        self.show(lines)


class Terminal:
    def __init__(self) -> None:
        from rich import console, live

        stderr = console.Console(stderr=True)
        self._live = live.Live(console=stderr, auto_refresh=False, redirect_stdout=False)

    def show(self, lines: Sequence[Line]) -> None:
        self._set(lines)
        self._live.refresh()

    def close(self, lines: Sequence[Line], is_finished: bool) -> None:
        self._set(lines)
        self._live.stop()

    def _set(self, lines: Sequence[Line]) -> None:
        from rich import progress_bar, table, text

        grid = table.Table.grid(padding=(0, 1))
        for done, total, words in lines:
            grid.add_row(progress_bar.ProgressBar(total, done, width=12), text.Text(words))
        self._live.start()
        self._live.update(grid)


class PlainLines:
    """For a file: a line after 10 seconds, 20, 40 and so on, and one at the end."""

    def __init__(self) -> None:
        self._began = monotonic()
        self._due = self._began + FIRST_LINE

    def show(self, lines: Sequence[Line]) -> None:
        if (now := monotonic()) >= self._due:
            self._due = now + min(now - self._began, LONGEST_WAIT)
            _print(lines[-1:])

    def close(self, lines: Sequence[Line], is_finished: bool) -> None:
        if is_finished:
            _print(lines)


def _print(lines: Sequence[Line]) -> None:
    if sys.stderr is not None:  # or `print` would write to standard output
        print("\n".join(line.text for line in lines), file=sys.stderr, flush=True)
