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
from .encoding import Encoding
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


def seed_of(given: int | None) -> int:
    return secrets.randbits(32) if given is None else int(checked("seed", given, Natural))


def failed_among(points: Offspring, values: Values) -> Floats:
    return points.x[~values.usable(len(points))]


class Search:
    """`ask`, then `tell`, and so on; `result` at any time. Points are in the problem's own terms.

    `initial` lists sets of starting rows. `spent` evaluations are charged to the budget already.
    `budget` ends nothing here: it is for the components that ask for the run's progress.

    A campaign, whose values come in any order, uses `tell_part`, `tell_late` and `add` too. When it
    is warm-started, a `stream` above 0 gives other random numbers under the same seed, and the
    points that were `asked` for before come first, as they are.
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
        stream: int = 0,
        asked: Floats | None = None,
    ) -> None:
        self.space, self.recipe, self.size = space_of(problem), recipe, recipe.population
        self.seed = seed_of(seed)
        self.designs, self.outcomes = designs_of(self.space), Outcomes(self.space)
        self.coding = Encoding(self.designs)
        check_size(recipe, len(self.coding.lower))
        self._recorder = Recorder(self.designs, self.coding, self.outcomes, history)
        rng, *streams = np.random.default_rng([self.seed, stream] if stream else self.seed).spawn(
            1 + len(ROLES)
        )
        self.loop = Loop(recipe, self.coding, streams)
        if self.loop.caution_of_recipe:
            warnings.warn(self.loop.caution_of_recipe, RunWarning, stacklevel=3)
        self.candidates = Candidates(self.designs, self.coding, recipe.repeats, rng)
        self._archive = Archive(recipe.archive, self.size) if recipe.archive else None

        self.evaluations, self.failures, self.failures_warned_of = spent, 0, 0
        # After a `start` below N, the children that make up N points still belong to generation 0.
        self.children = max(spent, recipe.first_points) - max(self.size, recipe.first_points)
        self._turn = self.children  # it counts those that were left pending too
        self.generation = self._noted_generation = max(self.children, 0) // self.size
        self.loop.set_generation(self.generation)
        self.seconds = {"problem": 0.0, "archive": 0.0}
        self.started = False
        self._budget = budget or Budget(evaluations=recipe.default_evaluations)

        given = [read_initial(rows, self.space) for rows in initial]
        self.start = Start(recipe, self.candidates, self.coding, self.outcomes)
        self.start.fill(given, getattr(problem, "constrained", False), asked)
        if not len(self.start.waiting):
            self.begin()

    @property
    def first_points(self) -> int:
        """How many points of the first population are still to be evaluated."""
        return len(self.start.waiting)

    @property
    def has_result(self) -> bool:
        return self.started or bool(self.start.known)

    def ask(self, limit: int | None) -> Floats:
        """At most `limit` points, as rows of the problem's variables."""
        if not self.started:
            x = self.start.waiting[:limit]
            asked = Offspring(x, np.zeros(len(x), np.int64))
        else:
            # A whole batch is made whatever the limit, so that a longer run passes the same points.
            asked = self.loop.children(self._turn)
            if self.candidates.alters_children:
                asked = self._as_candidates(asked)
            if limit is not None and limit < self.loop.batch:
                asked = asked.take(slice(limit))
        self.asked = asked
        return asked.x if self.coding.is_identity else self.coding.decode(asked.x)

    def tell(self, values: Values, unfinished: int = 0) -> None:
        """Those of all the points of the last `ask`. They have passed `Outcomes.checked`.

        In a batch that was cut short, `unfinished` of the rows are NaN without having failed.
        """
        if values.g is not None:
            self.start.check_constraints(values.g)
        self._take_last_batch(self.asked, values, unfinished)
        if not self.started and not len(self.start.waiting):
            self.begin()

    def tell_part(self, rows: Sequence[int], values: Values) -> None:
        """Those of only some rows of the last `ask`. The loop waits for `begin`."""
        self._take_last_batch(self.asked.take(list(rows)), values, unfinished=0)

    def tell_late(self, points: Offspring, values: Values) -> None:
        """Those of points from an earlier `ask`. Children have the `structure` of that time."""
        usable, made_under = self._evaluated(points, values), points.structure
        if not self.started:
            self.start.take(usable, failed_among(points, values))
            return
        if made_under is not None:
            self._count_children(len(points))
        if made_under is None or len(made_under.home) != len(self.loop.population):
            self.add(usable)
        elif len(usable):
            self._step(usable, is_last_batch=False)

    def add(self, points: Population | Offspring) -> None:
        """Evaluated points that are nobody's children, once the loop has begun."""
        for first in range(0, len(points), self.loop.batch):
            children = self.loop.as_children(points.take(slice(first, first + self.loop.batch)))
            self._step(children, is_last_batch=False)

    def begin(self) -> None:
        """Start the loop, from the first points that have values."""
        if not self.start.known:
            self.start.sample_again()
            raise EvaluationError(
                f"all of the first population failed: {self.failures} points gave None, NaN, an "
                "infinity or an error. Check the function and its bounds, or give starting rows"
            )
        evaluated = self.start.evaluated()
        self._last_child = self._budget.last_child(self.size, self.children, self.evaluations)
        self._set_progress()
        start = self.start
        self.loop.start(start.population(), evaluated, start.failed, self.outcomes.maximize)
        self.started, self.start.known = True, []
        if self._archive:
            for points in (evaluated, *self.start.archived):
                self._archive.add(points)
        if self._recorder.is_due(-1, 0):
            self._take_snapshot()

    def front(self) -> Population:
        """The present non-dominated points, leaving any archive aside."""
        members = self.loop.supplied()
        return members.take(best_rows(members.f, members.violation))

    def unchanging(self) -> list[object]:
        """What taking in values does not change, so that a copy may share it."""
        parts = [self.space, self.recipe, self.designs, self.coding, self.candidates]
        return [*parts, *self._recorder.history]

    def front_size(self) -> int:
        """That of `front`, or of the first points so far. It is 0 until a point is feasible."""
        if not self.has_result:
            return 0
        members = self.loop.supplied() if self.started else self.start.evaluated()
        return 0 if members.violation.all() else len(best_rows(members.f, members.violation))

    def result(self, stop_reason: str) -> Result:
        if not self.has_result:
            raise InputError("there is no result before any point has been evaluated")
        loop = self.loop
        if self.started:
            members, best = loop.population, self._from_archive(loop.supplied())
        else:
            members = best = self.start.evaluated()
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
        if self.failures > self.failures_warned_of:
            self.failures_warned_of = self.failures
            message = (
                f"{self.failures} of {self.evaluations} evaluations failed (NaN, an infinity or "
                "a skipped error) and were left out"
            )
            if first_error:
                message += f"; the first error was {first_error}"
            warnings.warn(message, RunWarning, stacklevel=3)

    def _as_candidates(self, children: Offspring) -> Offspring:
        began = perf_counter()
        candidates = moved_to(children, self.candidates.children(children.x, children.exact))
        self.loop.seconds["variation"] += perf_counter() - began
        return candidates

    def _evaluated(self, points: Offspring, values: Values, unfinished: int = 0) -> Offspring:
        """Those that did not fail. All are counted."""
        usable, count = self.outcomes.evaluated(points, values), points.parent.size - unfinished
        self.evaluations += count
        self.failures += count - usable.parent.size
        return usable

    def _take_last_batch(self, points: Offspring, values: Values, unfinished: int) -> None:
        usable, asked = self._evaluated(points, values, unfinished), self.asked.parent.size
        if not self.started:
            self.start.take(usable, failed_among(points, values))
            self.start.waiting = self.start.waiting[asked:]
            return
        self._turn += asked
        self._count_children(points.parent.size - unfinished)
        if usable.parent.size:
            usable.structure = self.loop.structure
            self._step(usable, is_last_batch=True)
        if self.generation != self._noted_generation:
            if self._recorder.is_due(self._noted_generation, self.generation):
                self._take_snapshot()
            self._noted_generation = self.generation

    def _count_children(self, count: int) -> None:
        self.children += count
        if self.children >= (self.generation + 1) * self.size:
            self.generation = self.children // self.size
            self.loop.set_generation(self.generation)
        if self.loop.needs_progress:
            self._set_progress()

    def _step(self, children: Offspring, is_last_batch: bool) -> None:
        if self._archive:
            began = perf_counter()
            self._archive.add(children)
            self.seconds["archive"] += perf_counter() - began
        self.loop.step(children, is_last_batch)

    def _set_progress(self) -> None:
        first_child = min(self.recipe.first_points - self.size, 0)
        progress = (self.children - first_child) / max(self._last_child - first_child, 1)
        horizon = max(math.ceil(self._last_child / self.size), 1)
        self.loop.set_progress(min(progress, 1.0), horizon)

    def _from_archive(self, members: Population) -> Population:
        if not self._archive:
            return members
        began = perf_counter()
        chosen = self._archive.choose(members)
        self.seconds["archive"] += perf_counter() - began
        return chosen

    def _take_snapshot(self) -> None:
        diagnostics = self.loop.diagnostics()
        self._recorder.note(self.front(), self.generation, self.evaluations, diagnostics)
