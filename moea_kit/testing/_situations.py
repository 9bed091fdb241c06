"""The awkward situations that the checks put a component in."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .._core.values import Context, Offspring, Population, Replacements, Structure
from ._points import ProblemPoints

LONG = 40  # steps, enough to fill a memory of recent ones


@dataclass
class Situation:
    """Makes the values that a component meets. It does not draw from the component's stream."""

    name: str
    size: int = 12
    batch: int = 12
    lower: tuple[float, ...] = (0, -5, 100, -1e-3)
    upper: tuple[float, ...] = (1, -2, 300, 1e-3)
    objectives: tuple[float, ...] = (1, 1)  # the range of each
    spread: float = 1.0  # the share of each range that the points cover
    groups: Literal["one", "three", "single", "overlapping"] = "three"
    least_constraint: int | None = None  # if there are constraints
    failing: bool = False  # whether every third evaluation fails
    steps: int = 4
    problem: ProblemPoints | None = None  # whose points take the place of those described above
    has_progress: bool = False

    def begin(self) -> tuple[Population, Context]:
        """The first population and the context. Each call restarts the same random values."""
        self.rng, own = np.random.default_rng(0), np.random.default_rng(1)
        if self.problem is None:
            maximize = np.zeros(len(self.objectives), np.bool_)
            context = Context(self.lower, self.upper, own, maximize=maximize)
        else:
            context = self.problem.context(own)
        context.size = self.size
        self.advance(context, 0)
        return self._points(self.size), context

    def advance(self, context: Context, step: int) -> None:
        context.generation = step
        if self.has_progress:
            context.progress, context.horizon = step / (self.steps - 1), self.steps - 1

    def structure(self, size: int) -> Structure:
        rows = np.arange(size)
        if self.groups == "overlapping":
            return Structure([(row + rows[:3]) % size for row in rows], rows)
        count = {"one": 1, "three": 3, "single": size}[self.groups]
        return Structure.from_labels(rows % count)

    def children(self, size: int) -> Offspring:
        """A batch of evaluated children of `size` members. Half were bred within a group."""
        structure, parent = self.structure(size), self.rng.integers(size, size=self.batch)
        pool = np.where(self.rng.random(self.batch) < 0.5, structure.home[parent], -1)
        points = self._points(self.batch)
        children = Offspring(points.x, parent, pool).changed(f=points.f, g=points.g)
        return self._less_failed(children.changed(structure=structure))

    def evaluated(self, children: Offspring, structure: Structure) -> Offspring:
        """With values, and without those that fail."""
        if self.problem is None:
            values = self._points(len(children))
            children = children.changed(f=values.f, g=values.g)
        else:
            children = self.problem.evaluated(children)
        return self._less_failed(children.changed(structure=structure))

    def replacements(self, step: int, children: int) -> Replacements:
        """None at the first step; later, slots and children that repeat."""
        count = step % 4 * children // 2
        slots = self.rng.integers(self.size, size=count)
        return Replacements(slots, np.sort(self.rng.integers(children, size=count)))

    def _less_failed(self, children: Offspring) -> Offspring:
        return children.take(np.arange(len(children)) % 3 > 0) if self.failing else children

    def _points(self, count: int) -> Population:
        if self.problem is not None:
            samples = self.problem.samples
            rows = np.resize(self.rng.permutation(len(samples)), count)
            return samples.take(rows if self.spread else 0 * rows)
        lower, upper, rng = np.array(self.lower), np.array(self.upper), self.rng
        x = lower + (upper - lower) * self.spread * rng.random((count, len(lower)))
        f = self.spread * rng.random((count, len(self.objectives))) * self.objectives - 2
        if self.least_constraint is None:
            return Population(x, f)
        return Population(x, f, g=rng.integers(self.least_constraint, 3, (count, 2)))


def situations(problem: ProblemPoints | None = None) -> list[Situation]:
    """The situations to check: only those that the problem can be in, if one is given."""
    of_any_problem = [
        Situation("with an ordinary population"),
        Situation("with one child a step", batch=1),
        Situation("with an odd population of 5 in one group", size=5, batch=5, groups="one"),
        Situation("with more children than members", batch=17),
        Situation("with groups of one member", groups="single"),
        Situation("when all members are identical", spread=0.0),
        Situation("when some evaluations fail, so that their children are left out", failing=True),
    ]
    if problem is not None:
        overlapping = Situation("with overlapping groups", groups="overlapping")
        return [replace(each, problem=problem) for each in (*of_any_problem, overlapping)]
    return [
        *of_any_problem,
        Situation(
            "with three objectives and overlapping groups",
            size=9,
            batch=9,
            objectives=(1, 1, 1),
            groups="overlapping",
        ),
        Situation("when an objective is constant", objectives=(1, 0)),
        Situation("when a variable has equal bounds", lower=(0, 0.5, 0), upper=(1, 0.5, 1)),
        Situation("with infeasible members", least_constraint=-3),
        Situation("when nothing is feasible", least_constraint=1),
    ]
