"""What the commands share: KEY=VALUE options and progress bars."""

import sys
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

from .._core.errors import InputError

_QUIET_SECONDS = 30


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    found = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not (key.strip() and equals):
            raise InputError(f"{option} {text}: expected KEY=VALUE")
        found[key.strip()] = value.strip()
    return found


def settings(option: str, texts: list[str] | None) -> dict[str, Any]:
    """Values are TOML; anything else is taken as text, so that names need no quotes."""
    return {key: _value(text) for key, text in pairs(option, texts).items()}


def _value(text: str) -> Any:
    with suppress(ValueError):
        return tomllib.loads(f"value = {text}")["value"]
    with suppress(ValueError):
        return float(text)  # TOML has no .5
    return {"True": True, "False": False}.get(text, text)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int | None], None]]:
    """A bar for each stage on a terminal; elsewhere a line now and then. Both give time left."""
    from rich import console, progress

    terminal = console.Console(stderr=True)
    bars = progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=terminal,
        transient=True,
        redirect_stdout=False,
        disable=not terminal.is_terminal,
        speed_estimate_period=600,
    )
    stages: dict[str, progress.TaskID] = {}
    last_printed = monotonic()

    def update(stage: str, done: int, total: int | None) -> None:
        nonlocal last_printed
        if stage not in stages:
            stages[stage] = bars.add_task(stage, total=total)
        bars.update(stages[stage], completed=done)
        if not terminal.is_terminal and monotonic() - last_printed > _QUIET_SECONDS:
            last_printed = monotonic()
            left = bars.tasks[stages[stage]].time_remaining
            estimate = f" of {total}, about {left:.0f} s left" if left else ""
            print(f"{stage}: {done}{estimate}", file=sys.stderr)

    with bars:
        yield update
