"""A run's progress bar."""

from time import monotonic

from .._display.progress import Bars
from .._result.result import Result
from .._search.search import Search
from .stopping import Stopping

INTERVAL = 0.05  # seconds: how often a function's values are worth passing on to be shown


def show(bars: Bars, search: Search, stopping: Stopping) -> None:
    if (began := monotonic()) >= bars.due:
        front = search.evolution.front() if search.evolution.has_result else None
        notes = _notes(search.failures, 0 if front is None or front.violation[0] else len(front))
        bars.set(
            "evaluations", search.evaluations, total(search, stopping), notes, stopping.deadline
        )
        bars.draw(began)


def show_end(bars: Bars, result: Result, planned: int | None) -> None:
    notes = _notes(result.failures, len(result.f) if result.feasible else 0)
    bars.set("evaluations", result.evaluations, planned or result.evaluations, notes, deadline=0)


def total(search: Search, stopping: Stopping) -> int | None:
    """The evaluations at the end of the budget, if there is one."""
    room = stopping.room(search)
    return None if room is None else search.evaluations + max(room, 0)


def _notes(failures: int, front: int) -> str:
    return f"{failures:,} failed, {front:,} on the front"
