"""One search, as `Optimizer` and `minimize` drive it: the start, then the loop, and the counts."""

import math
import secrets
import warnings
from collections.abc import Sequence
from time import perf_counter
from typing import Any

import numpy as np

from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.protocols import ROLES
from .._core.settings import Natural, checked
from .._core.space import designs_of, space_of
from .._core.values import Floats, Offspring, Population, moved_to
from .._evaluation.outcomes import Outcomes
from .._evaluation.values import Values
from .._recipes.recipe import Recipe
from .._result.result import Result
from ..pareto._ranking import best_rows
from .archive import Archive
from .budget import Budget
from .candidates import Candidates
from .coding import Coding
from .initial import read_initial
from .loop import Loop
from .record import Recorder
from .start import Start

MAX_VALUES = 100_000_000


def check_size(recipe: Recipe, n_variables: int) -> None:
    batch = 0 if isinstance(recipe.batch, str) else recipe.batch
    rows = max(recipe.population, recipe.first_points, batch)
    if rows * n_variables > MAX_VALUES:
        raise InputError(f"population times variables is past the limit of {MAX_VALUES:,}")


class Search:
    """`ask`, then `tell`, and so on; `result` at any time. Points are in the problem's own terms.

    `initial` lists sets of starting rows. `spent` evaluations are charged to the budget already.
    `budget` ends nothing here: it is for the components that ask for the run's progress.
    """

    def __init__(
        self,
        problem: Any,
        recipe: Recipe,
        seed: int | None,
        initial: Sequence[Any],
        history: bool | int,
        spent: int = 0,
        budget: Budget | None = None,
    ) -> None:
        self.space, self.recipe, self.size = space_of(problem), recipe, recipe.population
        self.seed: int = secrets.randbits(32) if seed is None else checked("seed", seed, Natural)
        self.designs, self.outcomes = designs_of(self.space), Outcomes(self.space)
        self._coding = Coding(self.designs)
        check_size(recipe, len(self._coding.lower))
        self._recorder = Recorder(self.designs, self._coding, self.outcomes, history)
        rng, *streams = np.random.default_rng(self.seed).spawn(1 + len(ROLES))
        self._loop = Loop(recipe, self._coding, streams)
        self._candidates = Candidates(self.designs, self._coding, recipe.repeats, rng)
        self._archive = Archive(recipe.archive, self.size) if recipe.archive else None

        self.evaluations, self.failures, self._failures_warned_of = spent, 0, 0
        # After a `start` below N, the children that make up N points still belong to generation 0.
        self.children = max(spent, recipe.first_points) - max(self.size, recipe.first_points)
        self.generation = max(self.children, 0) // self.size
        self._loop.set_generation(self.generation)
        self.seconds = {"problem": 0.0, "archive": 0.0}
        self.started = False
        self._budget = budget or Budget(evaluations=recipe.default_evaluations)
        self.pending: Floats | None = None

        given = [read_initial(rows, self.space) for rows in initial]
        self._start = Start(recipe, self._candidates, self._coding, self.outcomes)
        self._start.fill(given, constrained=getattr(problem, "constrained", False))
        if not len(self._start.waiting):
            self._begin()

    @property
    def first_points(self) -> int:
        """How many points of the first population are still to be evaluated."""
        return len(self._start.waiting)

    @property
    def has_result(self) -> bool:
        return self.started or bool(self._start.known)

    def ask(self, limit: int | None) -> Floats:
        """At most `limit` points, as rows of the problem's variables."""
        if not self.started:
            x = self._start.waiting[:limit]
            asked = Offspring(x, np.zeros(len(x), np.int64))
        else:
            # A whole batch is made whatever the limit, so that a longer run passes the same points.
            asked = self._loop.children(self.children)
            if self._candidates.alters_children:
                asked = self._as_candidates(asked)
            if limit is not None and limit < self._loop.batch:
                asked = asked.take(slice(limit))
        self._asked = asked
        self.pending = asked.x if self._coding.is_identity else self._coding.decode(asked.x)
        return self.pending

    def tell(self, values: Values, unfinished: int = 0) -> None:
        """`values` have passed `Outcomes.checked`.

        In a batch that was cut short, `unfinished` of the rows are NaN without having failed.
        """
        if values.g is not None:
            self._start.check_constraints(values.g)
        self.pending, asked = None, self._asked.parent.size
        points, count = self.outcomes.evaluated(self._asked, values), asked - unfinished
        self.evaluations += count
        self.failures += count - points.parent.size
        if self.started:
            self._step(points, count)
        else:
            self._start.take(points, asked)
            if not len(self._start.waiting):
                self._begin()

    def front(self) -> Population:
        """The present non-dominated points, leaving any archive aside."""
        members = self._loop.supplied()
        return members.take(best_rows(members.f, members.violation))

    def result(self, stop_reason: str) -> Result:
        if not self.has_result:
            raise InputError("there is no result before any point has been evaluated")
        loop = self._loop
        if self.started:
            members, best = loop.population, self._from_archive(loop.supplied())
        else:
            members = best = self._start.evaluated()
        for caution in loop.cautions():
            warnings.warn(caution, RunWarning, stacklevel=3)
        grouped = self.started and len(loop.structure.home) == len(members)
        return self._recorder.result(
            best.take(best_rows(best.f, best.violation)),
            members,
            clusters=loop.structure.home if grouped else np.zeros(len(members), np.int64),
            evaluations=self.evaluations,
            generations=self.generation,
            failures=self.failures,
            stop_reason=stop_reason,
            seconds={"problem": 0.0} | loop.seconds | self.seconds,
            diagnostics=loop.diagnostics() if self.started else {},
            seed=self.seed,
            recipe=self.recipe.to_dict(),
        )

    def warn_of_failures(self, first_error: str | None = None) -> None:
        if self.failures > self._failures_warned_of:
            self._failures_warned_of = self.failures
            message = (
                f"{self.failures} of {self.evaluations} evaluations failed (NaN, an infinity or "
                "a skipped error) and were left out"
            )
            if first_error:
                message += f"; the first error was {first_error}"
            warnings.warn(message, RunWarning, stacklevel=3)

    def _as_candidates(self, children: Offspring) -> Offspring:
        began = perf_counter()
        candidates = moved_to(children, self._candidates.children(children.x, children.exact))
        self._loop.seconds["variation"] += perf_counter() - began
        return candidates

    def _step(self, children: Offspring, count: int) -> None:
        """`children` are the usable ones of `count` that were evaluated."""
        loop, before = self._loop, self.generation
        self.children += count
        if self.children >= (before + 1) * self.size:
            self.generation = self.children // self.size
            loop.set_generation(self.generation)
        if loop.needs_progress:
            self._set_progress()
        if children.parent.size:
            children.structure = loop.structure
            if self._archive:
                began = perf_counter()
                self._archive.add(children)
                self.seconds["archive"] += perf_counter() - began
            loop.step(children)
        if self.generation != before and self._recorder.is_due(before, self.generation):
            self._take_snapshot()

    def _begin(self) -> None:
        if not self._start.known:
            self._start.sample_again()
            raise EvaluationError(
                f"all of the first population failed: {self.failures} points gave None, NaN, an "
                "infinity or an error. Check the function and its bounds, or give starting rows"
            )
        evaluated = self._start.evaluated()
        self._last_child = self._budget.last_child(self.size, self.children, self.evaluations)
        self._set_progress()
        start = self._start
        self._loop.start(start.population(), evaluated, start.failed, self.outcomes.maximize)
        self.started, self._start.known = True, []
        if self._archive:
            for points in (evaluated, *self._start.archived):
                self._archive.add(points)
        if self._recorder.is_due(-1, 0):
            self._take_snapshot()

    def _set_progress(self) -> None:
        first_child = min(self.recipe.first_points - self.size, 0)
        progress = (self.children - first_child) / max(self._last_child - first_child, 1)
        horizon = max(math.ceil(self._last_child / self.size), 1)
        self._loop.set_progress(min(progress, 1.0), horizon)

    def _from_archive(self, members: Population) -> Population:
        if not self._archive:
            return members
        began = perf_counter()
        chosen = self._archive.choose(members)
        self.seconds["archive"] += perf_counter() - began
        return chosen

    def _take_snapshot(self) -> None:
        diagnostics = self._loop.diagnostics()
        self._recorder.note(self.front(), self.generation, self.evaluations, diagnostics)
