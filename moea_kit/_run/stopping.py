"""When a run ends."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.settings import AtLeastOne, Configurable, Natural, Positive
from .._core.values import Floats, Population
from ..pareto._ranking import best_rows, unit_box
from ..pareto._weights import simplex_weights
from .optimizer import Optimizer

DEFAULT_GENERATIONS = 300
PROGRESS = 1e-4  # of the front's extent


@dataclass
class Stopping(Configurable):
    """The first limit that is reached ends the run."""

    generations: Natural | None = None
    evaluations: AtLeastOne | None = None
    seconds: Positive | None = None
    stagnation: AtLeastOne | None = None
    callback: Callable[[Optimizer], Any] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.callback is None or callable(self.callback)):
            raise InputError(f"callback must be a function, not {self.callback!r}")
        if (self.generations, self.evaluations, self.seconds, self.stagnation) == (None,) * 4:
            self.generations = DEFAULT_GENERATIONS
        self._began = monotonic()
        self._seen = -1
        self._best: Population | None = None
        self._improved = 0

    def again(self) -> "Stopping":
        """The same limits, for a run that starts over."""
        return replace(self)

    def room(self, run: Optimizer) -> int | None:
        """How many more evaluations the budget allows."""
        room = None if self.evaluations is None else self.evaluations - run._evaluations
        if self.generations is None or run._population is None:
            return room
        children = self.generations * run._size - run._children
        return children if room is None else min(room, children)

    def reason(self, run: Optimizer) -> str | None:
        """Why to stop now, if at all. The callback and stagnation are asked once a generation."""
        if run._population is not None and run.generation != self._seen:
            self._seen = run.generation
            if self.callback and self.callback(run):
                return "callback"
            if self.stagnation and self._idle(run._population) >= self.stagnation:
                return "stagnation"
        if self.evaluations is not None and run._evaluations >= self.evaluations:
            return "evaluations"
        if run._population is None:
            return None
        if self.generations is not None and self._seen >= self.generations:
            return "generations"
        if self.seconds is not None and monotonic() - self._began >= self.seconds:
            return "seconds"
        return None

    def _idle(self, population: Population) -> int:
        """Generations since the front last improved on the best one so far."""
        now = population._take(best_rows(population.f, population.violation))
        if self._best is None or _improves(now, self._best):
            self._best, self._improved = now, self._seen
        return self._seen - self._improved


def _improves(new: Population, old: Population) -> bool:
    """By violation, then by the R2 indicator (Hansen and Jaszkiewicz, 1998) on a common scale."""
    if new.violation[0] != old.violation[0]:
        return bool(new.violation[0] < old.violation[0])
    low, width = unit_box(np.concatenate([new.f, old.f]))
    return _r2((new.f - low) / width) < _r2((old.f - low) / width) - PROGRESS


def _r2(f: Floats) -> float:
    weights = simplex_weights(105, f.shape[1])
    return float((weights.T[:, :, None] * f.T[:, None]).max(axis=0).min(axis=1).mean())
