"""One run, as `Optimizer` and `minimize` drive it: the start, then the loop, and the counts."""

import secrets
import warnings
from collections.abc import Sequence
from time import perf_counter
from typing import Any

import numpy as np

from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.protocols import ROLES
from .._core.settings import Natural, checked
from .._core.space import space_of
from .._core.values import Bools, Floats, Offspring, Population, joined, offspring_of
from .._evaluation.outcomes import Outcomes
from .._evaluation.returns import Values
from .._recipes.recipe import Recipe
from .._result.result import Result
from ..pareto._ranking import best_rows
from .archive import Archive
from .candidates import Candidates
from .coding import Coding
from .initial import read_initial
from .loop import Loop
from .record import Recorder
from .start import Start

MAX_VALUES = 100_000_000


def check_size(recipe: Recipe, n_variables: int) -> None:
    rows = max(recipe.population, 0 if isinstance(recipe.batch, str) else recipe.batch)
    if rows * n_variables > MAX_VALUES:
        raise InputError(f"population times variables is past the limit of {MAX_VALUES:,}")


class Search:
    """`ask`, then `tell`, and so on; `result` at any time. Points are in the problem's own terms.

    `initial` lists sets of starting rows. `spent` evaluations are charged to the budget already.
    """

    def __init__(
        self, problem: Any, recipe: Recipe, seed: int | None, initial: Sequence[Any],
        history: bool | int, spent: int = 0,
    ) -> None:  # fmt: skip
        self.space, self.recipe = space_of(problem), recipe
        self.seed: int = secrets.randbits(32) if seed is None else checked("seed", seed, Natural)
        self._coding = coding = Coding(self.space)
        check_size(recipe, len(coding.lower))
        self.outcomes, self.size = Outcomes(self.space), recipe.population
        self._recorder = Recorder(self.space, coding, self.outcomes, history)
        rng, *streams = np.random.default_rng(self.seed).spawn(1 + len(ROLES))
        self._loop = Loop(recipe, coding, streams)
        self._candidates = Candidates(self.space, coding, recipe.repeats, rng)
        self._archive = Archive(recipe.archive, self.size) if recipe.archive else None
        # After a `start` below N, the children that make up N points still belong to generation 0.
        self.evaluations, self.children = spent, max(spent, recipe.first_points) - self.size
        self.generation = max(self.children, 0) // self.size
        self._loop.set_generation(self.generation)
        self.failures = self._warned = 0
        self.seconds = {"problem": 0.0, "archive": 0.0}
        self.started = False
        self.pending: Floats | None = None
        self._start = Start(
            [read_initial(rows, self.space) for rows in initial], self.size, recipe.first_points,
            getattr(problem, "constrained", False), recipe.components["sampling"].build(),
            self._candidates, coding, self.outcomes,
        )  # fmt: skip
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
        if not self.started:
            x = self._start.waiting[:limit]
            asked = Offspring(x, np.zeros(len(x), np.int64))
        else:
            # A whole batch is made whatever the limit, so that a longer run passes the same points.
            asked = self._loop.children(self.children)
            if self._candidates.alters_children:
                began, data = perf_counter(), asked.data
                asked = offspring_of(self._candidates.children(asked.x), asked.parent, asked.pool)
                asked.data = dict(data)
                self._loop.seconds["variation"] += perf_counter() - began
            if limit is not None and limit < len(asked.x):
                asked = asked.take(slice(limit))
        self._asked = asked
        self.pending = asked.x if self._coding.is_identity else self._coding.decode(asked.x)
        return self.pending

    def tell(self, values: Values, done: Bools | None = None) -> None:
        """`values` have passed `Outcomes.shaped`. `done` marks the rows of a batch cut short."""
        if values.g is not None and self._start.assumed_feasible:
            raise InputError(
                "the problem has constraints, so starting rows with objectives need their "
                "violation too; add it, or leave the objectives out"
            )
        points, loop, self.pending = self._asked, self._loop, None
        asked = len(points.x)
        usable = self.outcomes.attach(points, values)
        count = asked if done is None else int(done.sum())
        self.evaluations += count
        if usable is not None:
            points = points.take(usable)
            self.failures += count - len(points)
        if not self.started:
            self._start.known += [joined([points])] if len(points) else []
            self._start.waiting = self._start.waiting[asked:]
            if not len(self._start.waiting):
                self._begin()
            return
        self.children += count
        before, self.generation = self.generation, max(self.children, 0) // self.size
        if self.generation != before:
            loop.set_generation(self.generation)
        if len(points.x):
            points.structure = loop.structure
            if self._archive:
                began = perf_counter()
                self._archive.add(points)
                self.seconds["archive"] += perf_counter() - began
            loop.step(points)
        if self.generation != before and self._recorder.is_due(before, self.generation):
            self._note()

    def front(self) -> Population:
        """The present non-dominated points, leaving any archive aside."""
        members = self._loop.offered()
        return members.take(best_rows(members.f, members.violation))

    def result(self, stop_reason: str) -> Result:
        if not self.has_result:
            raise InputError("there is no result before any point has been evaluated")
        loop, began = self._loop, perf_counter()
        members = loop.population if self.started else self._start.evaluated()
        best = loop.offered() if self.started else members
        if self._archive and self.started:
            best = self._archive.choose(best)
            self.seconds["archive"] += perf_counter() - began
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
        if self.failures > self._warned:
            self._warned = self.failures
            warnings.warn(
                f"{self.failures} of {self.evaluations} evaluations failed (NaN, an infinity or "
                "a skipped error) and were left out"
                + (f"; the first error was {first_error}" if first_error else ""),
                RunWarning,
                stacklevel=3,
            )

    def _begin(self) -> None:
        if not self._start.known:
            self._start.sample_again()
            raise EvaluationError(
                f"all of the first population failed: {self.failures} points gave None, NaN, an "
                "infinity or an error. Check the function and its bounds, or give starting rows"
            )
        evaluated = self._start.evaluated()
        self._loop.start(self._start.population(), evaluated)
        self.started, self._start.known = True, []
        if self._archive:
            self._archive.add(evaluated)
        if self._recorder.is_due(-1, 0):
            self._note()

    def _note(self) -> None:
        self._recorder.note(
            self.front(), self.generation, self.evaluations, self._loop.diagnostics()
        )
