"""When a run ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np

from .._core.schedule import DEFAULT_GENERATIONS
from .._core.settings import AtLeastOne, Configurable, Natural, Positive
from .._core.values import Population
from ..pareto._ranking import unit_box
from ..pareto._weights import mean_tchebycheff
from .search import Search

PROGRESS = 1e-4  # of the front's extent


@dataclass
class Stopping(Configurable):
    """The first limit that is reached ends the run."""

    generations: Natural | None = None
    evaluations: AtLeastOne | None = None
    seconds: Positive | None = None
    stagnation: AtLeastOne | None = None
    callback: Callable[[Search], Any] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.generations, self.evaluations, self.seconds, self.stagnation) == (None,) * 4:
            self.generations = DEFAULT_GENERATIONS
        self.deadline = math.inf if self.seconds is None else monotonic() + self.seconds
        self._generation = -1
        self._best: Population | None = None
        self._improved_at = 0

    def again(self) -> "Stopping":
        """The same limits, for a run that starts over."""
        return replace(self)

    def room(self, search: Search) -> int | None:
        """How many more evaluations the budget allows."""
        room = None if self.evaluations is None else self.evaluations - search.evaluations
        if self.generations is None or not search.started:
            return room
        children = self.generations * search.size - search.children
        return children if room is None or children < room else room

    def total(self, search: Search) -> int | None:
        """The evaluations at the end of the budget, if there is one."""
        totals = [] if self.evaluations is None else [self.evaluations]
        if self.generations is not None:
            children = max(self.generations * search.size - search.children, 0)
            totals.append(search.evaluations + search.first_points + children)
        return min(totals, default=None)

    def reason(self, search: Search) -> str | None:
        """Why to stop now, if at all.

        The callback and stagnation are asked once a generation. If steps are slow, the callback is
        asked after each.
        """
        is_new = search.generation != self._generation
        if search.started and (is_new or search.loop.has_slow_steps):
            self._generation = search.generation
            if self.callback and self.callback(search):
                return "callback"
            if (
                is_new
                and self.stagnation
                and self._stagnant_generations(search.front()) >= self.stagnation
            ):
                return "stagnation"
        if self.evaluations is not None and search.evaluations >= self.evaluations:
            return "evaluations"
        if not search.started:
            return None
        if self.generations is not None and self._generation >= self.generations:
            return "generations"
        if self.seconds is not None and monotonic() >= self.deadline:
            return "seconds"
        return None

    def _stagnant_generations(self, front: Population) -> int:
        """Generations since the front last improved on the best one so far."""
        if self._best is None or _improves(front, self._best):
            self._best, self._improved_at = front, self._generation
        return self._generation - self._improved_at


def _improves(new: Population, old: Population) -> bool:
    """By violation, then by the R2 indicator (Hansen and Jaszkiewicz, 1998) on a common scale."""
    if new.violation[0] != old.violation[0]:
        return bool(new.violation[0] < old.violation[0])
    low, width = unit_box(np.concatenate([new.f, old.f]))
    return (
        mean_tchebycheff((new.f - low) / width) < mean_tchebycheff((old.f - low) / width) - PROGRESS
    )
