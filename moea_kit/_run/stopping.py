"""When a run ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

import numpy as np

from .._core.schedule import DEFAULT_GENERATIONS
from .._core.settings import AtLeastOne, Configurable, Natural, Positive
from .._core.values import Population
from .._search.search import Search
from ..pareto._ranking import unit_box
from ..pareto._weights import mean_tchebycheff

PROGRESS = 1e-4  # of the front's extent


@dataclass
class Stopping(Configurable):
    """The first limit that is reached ends the run."""

    generations: Natural | None = None
    evaluations: AtLeastOne | None = None
    seconds: Positive | None = None
    stagnation: AtLeastOne | None = None
    callback: Callable[[], Any] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.generations, self.evaluations, self.seconds, self.stagnation) == (None,) * 4:
            self.generations = DEFAULT_GENERATIONS
        self.deadline = math.inf if self.seconds is None else monotonic() + self.seconds
        self._step = -1
        self._reason_at_budget = "evaluations"
        self._best: Population | None = None
        self._improved_at = 0

    def room(self, search: Search) -> int | None:
        """How many more evaluations the budget allows, if there is one."""
        room = None if self.evaluations is None else self.evaluations - search.evaluations
        if self.generations is None:
            return room
        evolution = search.evolution
        children = self.generations * evolution.size - search.children
        if not evolution.started:
            children = max(children, 0) + max(search.first_points, 1)
        return children if room is None or children < room else room

    def count_in_evaluations(self, search: Search) -> None:
        """Restate `generations` as evaluations, since extra samples and retries are no children."""
        if self.generations is not None and (room := self.room(search)) is not None:
            if self.evaluations is None or search.evaluations + room < self.evaluations:
                self._reason_at_budget = "generations"
            self.generations, self.evaluations = None, search.evaluations + max(room, 0)

    def reason(self, search: Search) -> str | None:
        """Why to stop now, if at all.

        The callback and stagnation are asked once a generation or, if steps are slow, once a step.
        """
        evolution = search.evolution
        if evolution.started and (self.callback or self.stagnation):
            step = evolution.step_at(search.children)
            if step != self._step:
                self._step = step
                if self.callback and self.callback():
                    return "callback"
                if self.stagnation and self._stagnant_steps(evolution.front()) >= self.stagnation:
                    return "stagnation"
        if self.evaluations is not None and search.evaluations >= self.evaluations:
            return self._reason_at_budget
        if not evolution.started:
            return None
        if self.generations is not None and search.generation >= self.generations:
            return "generations"
        if self.seconds is not None and monotonic() >= self.deadline:
            return "seconds"
        return None

    def _stagnant_steps(self, front: Population) -> int:
        """Steps since the front last improved on the best one so far."""
        if self._best is None or _improves(front, self._best):
            self._best, self._improved_at = front, self._step
        return self._step - self._improved_at


def _improves(new: Population, old: Population) -> bool:
    """By violation, then by the R2 indicator (Hansen and Jaszkiewicz, 1998) on a common scale."""
    if new.violation[0] != old.violation[0]:
        return bool(new.violation[0] < old.violation[0])
    low, width = unit_box(np.concatenate([new.f, old.f]))
    return (
        mean_tchebycheff((new.f - low) / width) < mean_tchebycheff((old.f - low) / width) - PROGRESS
    )
