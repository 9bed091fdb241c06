"""The progress bars of runs, studies and commands."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from .._core.errors import InputError
from .outlets import Line, if_writable, outlet

Progress = Callable[[str, int, int], object]  # it takes the stage, how much is done, and the total

INTERVAL = 0.5  # the least seconds between two drawings
SHARE = 0.005  # of the time, that drawing may take
_MOST_SAMPLES = 1000


class Bars:
    """A bar for each stage. Use it in a `with`."""

    def __init__(self) -> None:
        self._outlet = outlet()
        self._lines: dict[str, Line] = {}
        self._paces: dict[str, _Pace] = {}
        self._cost = 0.0  # of the last drawing, in seconds
        self.due = 0.0  # by `monotonic`: until then, nothing is drawn

    def __enter__(self) -> "Bars":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if self._lines:
            with if_writable():
                self._outlet.close(list(self._lines.values()), is_finished=error is None)

    def __call__(self, stage: str, done: int, total: int) -> None:
        """As a `Progress`."""
        began, is_new = monotonic(), stage not in self._lines
        self.set(stage, done, total)
        if is_new or done == total or began >= self.due:
            self.draw(began)

    def set(
        self, stage: str, done: int, total: int | None, notes: str = "", deadline: float = math.inf
    ) -> None:
        """`deadline`, by `monotonic`, is when the stage ends however much is done."""
        now, pace = monotonic(), self._paces.setdefault(stage, _Pace())
        left = min(pace.seconds_left(now, done, total), deadline - now)
        words = [f"{stage}: {done:,}" + ("" if total is None else f" of {total:,}")]
        if 0 < left < math.inf:
            words.append(f"{duration(left)} left")
        self._lines[stage] = Line(done, total, ", ".join(filter(None, [*words, notes])))

    def draw(self, began: float) -> None:
        """`began` is when the work on this drawing did. The slower they are, the rarer."""
        with if_writable():
            self._outlet.show(list(self._lines.values()))
        now, earlier = monotonic(), self._cost
        self._cost = now - began
        self.due = now + max(INTERVAL, min(self._cost, earlier) / SHARE)  # one may have compiled


class _Pace:
    """That of the later half of the time, since compiling or a replay may distort the start."""

    def __init__(self) -> None:
        self._samples: list[tuple[float, int]] = []

    def seconds_left(self, now: float, done: int, total: int | None) -> float:
        samples = self._samples
        if not samples or done != samples[-1][1]:
            samples.append((now, done))
        if len(samples) > _MOST_SAMPLES:
            del samples[1:-1:2]
        if total is None or len(samples) < 2:
            return math.inf
        (first, _), (last, _) = samples[0], samples[-1]
        then, done_then = samples[
            bisect_right(samples, ((first + last) / 2, math.inf), hi=len(samples) - 1) - 1
        ]
        return (total - done) * (last - then) / (done - done_then) if done > done_then else math.inf


def duration(seconds: float) -> str:
    minutes, rest = divmod(math.ceil(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


@contextmanager
def reporter(progress: Any) -> Iterator[Progress]:
    """For the argument `progress` of a study: bars if it is True, or else the user's function."""
    if progress is True:
        with Bars() as bars:
            yield bars
    elif progress is None or progress is False:
        yield lambda *_: None
    elif callable(progress):
        yield progress
    else:
        raise InputError(f"progress must be True, False or a function, not {progress!r:.60}")
