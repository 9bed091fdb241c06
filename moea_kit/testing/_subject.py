"""A component under a check: tried in each situation, and warned of for its habits."""

import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning, unknown
from .._core.values import Context
from .._files.references import anchor
from .._recipes.component import resolve
from ..hooks._abilities import abilities_of
from ._points import ProblemPoints
from ._situations import LONG, Situation, situations
from ._verdicts import PROBLEM_HINT, blaming, naming_interrupt, same_arrays, without_global_draws

HABITS = (
    "admits-no-child",
    "prefers-dominated",
    "ignores-violation",
    "ignores-objective",
    "drops-ends",
    "inverted-fitness",
    "scattered-groups",
    "unused-rows",
    "same-parents",
    "ignores-parent",
    "no-change",
    "drifts",
    "unit-bounds",
    "shared-draws",
    "inverted-rate",
    "moves-valid-points",
)

Drive = Callable[[Any, Situation], Iterator[Any]]
Habit = tuple[str, str]  # its name, and what was seen


class Subject:
    def __init__(
        self, role: str, given: Any, problem: Any, sampling: Any, allow: Collection[str] | str
    ) -> None:
        try:
            with naming_interrupt(f"the {role}", "when it is built"):
                self._component = resolve(role, anchor(given, Path()), role)
        except InputError as error:
            raise AssertionError(str(error)) from error
        self.name = self._component.use.rpartition(":")[2]
        self.build, built = self._component.build, self._component.build()
        abilities = abilities_of(built)
        self._allowed = _habits(allow) | abilities.habits
        if abilities.with_preference:
            self._allowed.add("drops-ends")
        self._has_progress, self.weights = abilities.needs_progress, abilities.row_weights()
        self._hint = PROBLEM_HINT if problem is None else ""
        self.problem: ProblemPoints | None = None
        if problem is not None:
            with blaming("the problem", "when it is sampled"):
                self.problem = ProblemPoints(problem, sampling)
        elif sampling is not None:
            raise InputError("`sampling` draws the points of a problem, so give `problem` too")

    def situation(self, name: str, **fields: Any) -> Situation:
        return self._fitted(Situation(name, problem=self.problem, **fields))

    def context(self, seed: int, size: int | None = None, generation: int = 10) -> Context:
        """The context of a run of 100 generations or, for a later `generation`, near its end."""
        _, context = self.situation("").begin()
        if self._has_progress:
            context.horizon = max(round(1.1 * generation), 100)
            context.progress = generation / context.horizon
        rng = np.random.default_rng([1, seed])  # unlike any that draws the points
        return context.changed(rng=rng, generation=generation, size=size)

    def check(self, drive: Drive) -> None:
        """Drive a fresh component twice in each situation. `drive` yields what it returns.

        A long one comes early and last, to show state that the others have left behind.
        """
        long = self.situation("after other runs", steps=LONG)
        everyday = list(map(self._fitted, situations(self.problem)))
        self._repeat(drive, everyday[0], self._driven(drive, everyday[0]))
        before = self._driven(drive, replace(long, name=f"over {LONG} steps"))
        for situation in everyday[1:]:
            self._repeat(drive, situation, self._driven(drive, situation))
        self._repeat(drive, long, before)

    def blamed(self, situation: str) -> AbstractContextManager[None]:
        return blaming(self.name, situation, self._hint)

    def warn(self, habits: Iterable[Habit]) -> None:
        """Warn of each habit once, as from the caller of the check."""
        with self.blamed("when its habits are measured"):
            seen = dict(reversed(list(habits)))
        for habit in HABITS:
            if habit in seen and habit not in self._allowed:
                warnings.warn(
                    f"{self.name} {seen[habit]}. Is that meant? If so, pass allow=[{habit!r}], or "
                    f"give its class habits = [{habit!r}]{self._hint}",
                    RunWarning,
                    stacklevel=3,
                )

    def _fitted(self, situation: Situation) -> Situation:
        situation.has_progress = self._has_progress
        if self.weights is not None:
            situation.size, n_objectives = np.shape(self.weights)
            situation.objectives = (1,) * n_objectives
        return situation

    def _driven(self, drive: Drive, situation: Situation) -> list[Any]:
        with self.blamed(situation.name):
            return list(drive(self.build(), situation))

    def _repeat(self, drive: Drive, situation: Situation, first: list[Any]) -> None:
        """Only now are global draws a fault: the first time, an import may have made them."""
        with self.blamed(situation.name), without_global_draws():
            second = list(drive(self.build(), situation))
        if not same_arrays(first, second):
            raise AssertionError(
                f"{self.name}, {situation.name}: the same seed gave two results; draw only "
                "from context.rng, and keep state on the object, not in its class or module"
            )


def _habits(names: Collection[str] | str) -> set[str]:
    chosen = {names} if isinstance(names, str) else set(names)
    if others := chosen - set(HABITS):
        raise InputError(unknown("habit", min(others), HABITS))
    return chosen
