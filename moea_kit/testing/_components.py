"""The checks of learners, variations and selections: a few steps in each awkward situation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.errors import InputError
from .._core.values import Context, Floats, Offspring, Population, Replacements, Structure, ints
from .._recipes.component import anchor, resolve
from ._builders import make_context, make_offspring
from ._verdicts import blaming, same, untouched

STEPS = 4


def check_learner(learner: Any) -> None:
    """Check that a learner gives every member a group, at the start and after replacements."""
    _check("learner", learner, _learn)


def check_variation(variation: Any) -> None:
    """Check that a variation makes one child for each target, within the bounds."""
    _check("variation", variation, _vary)


def check_selection(selection: Any) -> None:
    """Check that a selection puts existing children in existing slots."""
    _check("selection", selection, _select)


@dataclass
class _Situation:
    """Makes the values that a component meets. Its own stream is apart from the component's."""

    name: str
    size: int = 12
    batch: int = 12
    lower: tuple[float, ...] = (0, -5, 100, -1e-3)
    upper: tuple[float, ...] = (1, -2, 300, 1e-3)
    objectives: tuple[float, ...] = (1, 1)  # the range of each
    spread: float = 1.0
    groups: str = "three"
    constrained: bool = False

    def begin(self) -> tuple[Population, Context]:
        self.rng = np.random.default_rng(0)
        return Population(*self._points(self.size)), make_context(
            lower=self.lower, upper=self.upper, seed=1
        )

    def structure(self) -> Structure:
        rows = np.arange(self.size)
        if self.groups == "overlapping":
            return Structure([(row + rows[:3]) % self.size for row in rows], rows)
        return Structure.from_labels(
            rows % {"one": 1, "three": 3, "single": self.size}[self.groups]
        )

    def children(self, population: Population) -> Offspring:
        x, f, violation = self._points(self.batch)
        structure, parent = self.structure(), self.rng.integers(self.size, size=self.batch)
        pool = np.where(self.rng.random(self.batch) < 0.5, structure.home[parent], -1)
        return make_offspring(
            population, x=x, f=f, violation=violation, parent=parent, pool=pool, structure=structure
        )

    def replacements(self, step: int) -> Replacements:
        """None at the first step; later, slots and children that repeat."""
        count = step * self.batch // 2
        slots = self.rng.integers(self.size, size=count)
        return Replacements(slots, np.sort(self.rng.integers(self.batch, size=count)))

    def _points(self, count: int) -> tuple[Floats, Floats, Floats]:
        lower, upper, rng = np.array(self.lower), np.array(self.upper), self.rng
        x = lower + (upper - lower) * self.spread * rng.random((count, len(lower)))
        f = self.spread * rng.random((count, len(self.objectives))) * self.objectives - 2
        return x, f, self.constrained * np.maximum(rng.integers(-1, 3, count), 0.0)


def _situations() -> list[_Situation]:
    return [
        _Situation("with an ordinary population"),
        _Situation("with one child a step", batch=1),
        _Situation("with an odd population of 5 in one group", 5, 5, groups="one"),
        _Situation("with more children than members", batch=17),
        _Situation("with three objectives and overlapping groups", 9, 9, objectives=(1, 1, 1),
                   groups="overlapping"),
        _Situation("with groups of one member", groups="single"),
        _Situation("when all members are identical", spread=0.0),
        _Situation("when an objective is constant", objectives=(1, 0)),
        _Situation("when a variable has equal bounds", lower=(0, 0.5, 0), upper=(1, 0.5, 1)),
        _Situation("with infeasible members", constrained=True),
    ]  # fmt: skip


def _check(role: str, given: Any, drive: Callable[[Any, _Situation], Iterator[Any]]) -> None:
    try:
        component = resolve(role, anchor(given, Path()), role)
    except InputError as error:
        raise AssertionError(str(error)) from error
    name = component.use.rpartition(":")[2]
    for situation in _situations():
        with blaming(name, situation.name):
            first, second = (list(drive(component.build(), situation)) for _ in range(2))
        if not same(first, second):
            raise AssertionError(
                f"{name}, {situation.name}: the same seed gave two results; draw only from "
                "context.rng, and keep state on the object, not in its class or module"
            )


def _learn(learner: Any, situation: _Situation) -> Iterator[Structure]:
    population, context = situation.begin()
    yield valid_structure(learner, untouched(learner.start, population, context), situation.size)
    for step in range(STEPS):
        context.generation = step
        offspring, replacements = situation.children(population), situation.replacements(step)
        population = population.replace(replacements, offspring)
        structure = untouched(learner.update, population, replacements, offspring, context)
        yield valid_structure(learner, structure, situation.size)


def _vary(variation: Any, situation: _Situation) -> Iterator[Offspring]:
    (population, context), structure = situation.begin(), situation.structure()
    for step in range(STEPS):
        context.generation = step
        targets = ints((step + np.arange(situation.batch)) % situation.size)
        made = untouched(variation.vary, population, structure, targets, context)
        yield valid_offspring(variation, made, situation.batch, structure, context)
        values, replacements = situation.children(population), situation.replacements(step)
        made._evaluated(values.f, values.violation, structure)
        population = population.replace(replacements, made)
        if hasattr(variation, "observe"):
            untouched(variation.observe, population, replacements, made, context)


def _select(selection: Any, situation: _Situation) -> Iterator[Replacements]:
    population, context = situation.begin()
    for step in range(STEPS):
        context.generation = step
        offspring = situation.children(population)
        replacements = untouched(selection.select, population, offspring, context)
        yield valid_replacements(selection, replacements)
        population = population.replace(replacements, offspring)
