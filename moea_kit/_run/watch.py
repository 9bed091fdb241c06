"""A run's progress bar."""

from time import monotonic

from .._display.progress import Bars
from .._evaluation.batch import Batch
from .._result.result import Result
from .._search.search import Search
from .._search.stopping import Stopping


def show_batch(bars: Bars, search: Search, stopping: Stopping, batch: Batch) -> float:
    """`batch` is being evaluated. Returns when, by `monotonic`, it is worth calling again."""
    if (began := monotonic()) >= bars.due:
        done = search.evaluations + batch.size - batch.missing
        notes = _notes(search.failures + batch.failures(), search.front_size())
        bars.set("evaluations", done, stopping.total(search), notes, stopping.deadline)
        bars.draw(began)
    return bars.due


def show_end(bars: Bars, result: Result, total: int | None) -> None:
    notes = _notes(result.failures, len(result.f) if result.feasible else 0)
    bars.set("evaluations", result.evaluations, total or result.evaluations, notes, deadline=0)


def _notes(failures: int, front: int) -> str:
    return f"{failures:,} failed, {front:,} on the front"
