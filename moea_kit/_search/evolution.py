"""A run from its first population on: the start, then the loop, with its archive and its counts."""

import math
import warnings
from time import perf_counter

import numpy as np

from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.protocols import ROLES
from .._core.values import Floats, Offspring, Population, joined, moved_to
from .._result.result import Result
from .._result.trials import Columns
from .._trials.table import TrialTable
from ..hooks._late import BatchNotes
from ..pareto._ranking import best_rows
from .archive import Archive
from .candidates import Candidates
from .encoding import Encoding
from .loop import Loop
from .record import Recorder
from .setup import Setup, check_size
from .start import Start


class Evolution:
    """It works in whole batches, in the columns that components search.

    `evaluations`, `failures` and `children` count what it has been given, which `Search` may be
    ahead of. After a `start` below N, the children that make up N points belong to generation 0.
    """

    def __init__(self, setup: Setup, table: TrialTable, stream: int) -> None:
        recipe = setup.recipe
        self._setup, self._outputs, self.size = setup, table.outputs, recipe.population
        self.encoding = Encoding(table.designs)
        check_size(recipe, len(self.encoding.lower))
        self._recorder = Recorder(table.designs, self.encoding, table.outputs, setup.history)
        seed = [setup.seed, stream] if stream else setup.seed
        rng, *streams = np.random.default_rng(seed).spawn(1 + len(ROLES))
        self.loop = Loop(recipe, self.encoding, streams, setup.asynchronous)
        if self.loop.caution_of_recipe:
            warnings.warn(self.loop.caution_of_recipe, RunWarning, stacklevel=3)
        self.candidates = Candidates(table.designs, self.encoding, recipe.repeats, rng)
        self._archive = Archive(recipe.archive, self.size) if recipe.archive else None
        self.start = Start(recipe, self.candidates, self.encoding, table)
        self.started, self._archive_seconds = False, 0.0
        self.evaluations, self.failures = table.evaluations, len(self.start.failed)
        first_points = recipe.first_points
        points = self.evaluations + min(table.measured_at_first(), first_points)
        self.children = max(points, first_points) - max(self.size, first_points)
        self._first_child = min(first_points - self.size, 0)
        self._turn = self.children  # it counts those that were left pending too
        self._generation = max(self.children, 0) // self.size
        self._noted_step = self.step_at(self.children)
        self.loop.set_generation(self._generation)
        if not len(self.start.waiting):
            self.begin()

    @property
    def has_result(self) -> bool:
        return self.started or bool(self.start.known)

    def step_at(self, children: int) -> int:
        """What `history` and `stagnation` count: generations or, if steps are slow, batches."""
        if self.loop.has_slow_steps:
            return math.ceil((children - self._first_child) / self.loop.batch)
        return max(children, 0) // self.size

    def begin(self) -> None:
        """Start the loop, from the first points that have values."""
        start = self.start
        if not start.known:
            raise EvaluationError(
                f"all of the first population failed: {self.failures} points gave None, NaN, an "
                "infinity or an error. Check the function and its bounds, or give starting rows"
            )
        evaluated = start.evaluated()
        self._last_child = self._setup.budget.last_child(self.size, self.children, self.evaluations)
        self._set_progress()
        samples = joined([evaluated, *start.outside]) if start.outside else evaluated
        self.loop.start(start.population(), samples, start.failed, self._outputs.maximize)
        self.started, start.known, self._points = True, [], len(evaluated)
        if self._archive:
            for points in (evaluated, *start.archived):
                self._archive.add(points)
        if self._recorder.is_due(-1, 0):
            self._take_snapshot()

    def begin_or_sample(self, pending: int, wanted: int | None) -> None:
        """Another batch is needed. With too few values to go by, it is `wanted` more samples."""
        if len(self.start.waiting):
            return
        known = self.start.count
        if known and known >= min(pending, self._setup.recipe.first_points):
            self.begin()
        else:
            self.start.sample_again(wanted)

    def next_points(self) -> Offspring:
        """The first points that are waiting, or else a whole batch of children."""
        if not self.started:
            x, self.start.waiting = self.start.waiting, self.start.waiting[:0]
            return Offspring(x, np.zeros(len(x), np.int64))
        children = self.loop.children(self._turn)
        if self.candidates.alters_children:
            began = perf_counter()
            children = moved_to(children, self.candidates.children(children.x, children.exact))
            self.loop.seconds["variation"] += perf_counter() - began
        return children

    def take_batch(self, usable: Offspring, failed: Floats | None, count: int, size: int) -> None:
        """Of the `size` points that came last, `count` have been evaluated."""
        self.evaluations += count
        self.failures += count - usable.parent.size
        if not self.started:
            self.start.take(usable, failed)
            return
        self._turn += size
        self._count_children(count)
        if usable.parent.size:
            usable.structure = self.loop.structure
            self._step(usable, is_last_batch=True, notes=self.loop.notes)
        if self._setup.history:
            self._note_history()

    def take_late(
        self, usable: Offspring, failed: Floats | None, count: int, notes: BatchNotes | None
    ) -> None:
        """Points of an earlier batch. Children have the `structure` of that time."""
        self.evaluations += count
        self.failures += count - len(usable)
        if not self.started:
            self.start.take(usable, failed)
            return
        if usable.structure is not None:
            self._count_children(count)
        if usable.structure is None or len(usable.structure.home) != len(self.loop.population):
            self.add(usable)
        elif len(usable):
            self._step(usable, is_last_batch=False, notes=notes)
        if self._setup.history:
            self._note_history()

    def add(self, points: Population | Offspring) -> None:
        """Evaluated points that are nobody's children, once the loop has begun."""
        for first in range(0, len(points), self.loop.batch):
            children = self.loop.as_children(points.take(slice(first, first + self.loop.batch)))
            self._step(children, is_last_batch=False, notes=None)

    def front(self) -> Population:
        """The present non-dominated points, leaving any archive aside."""
        members = self.loop.supplied() if self.started else self.start.evaluated()
        return members.take(best_rows(members.f, members.violation))

    def unchanging(self) -> list[object]:
        """What taking in values does not change, so that a copy may share it."""
        parts = [self._setup, self._outputs, self.encoding, self.candidates, self._recorder.designs]
        return [*parts, *self._recorder.history]

    def result(self, stop_reason: str, problem_seconds: float, trials: Columns) -> Result:
        if not self.has_result:
            raise InputError("there is no result before any point has been evaluated")
        loop = self.loop
        members = best = loop.population if self.started else self.start.evaluated()
        grouped = self.started and len(loop.structure.home) == len(members)
        clusters = loop.structure.home if grouped else np.zeros(len(members), np.int64)
        if self.started:
            best = self._from_archive(loop.supplied())
        if self.started and self._points < self.size:  # the first members were repeated, to make N
            rows = np.sort(np.unique(members.x, axis=0, return_index=True)[1])
            members, clusters = members.take(rows), clusters[rows]
        for caution in loop.cautions():
            warnings.warn(caution, RunWarning, stacklevel=3)
        return self._recorder.result(
            best.take(best_rows(best.f, best.violation)),
            members,
            clusters,
            evaluations=self.evaluations,
            generations=self._generation,
            failures=self.failures,
            stop_reason=stop_reason,
            seconds={"problem": problem_seconds, **loop.seconds, "archive": self._archive_seconds},
            diagnostics=loop.diagnostics() if self.started else {},
            seed=self._setup.seed,
            recipe=self._setup.recipe.to_dict(),
            _trials=trials,
        )

    def _count_children(self, count: int) -> None:
        self.children += count
        if self.children >= (self._generation + 1) * self.size:
            self._generation = self.children // self.size
            self.loop.set_generation(self._generation)
        if self.loop.needs_progress:
            self._set_progress()

    def _step(self, children: Offspring, is_last_batch: bool, notes: BatchNotes | None) -> None:
        self._points += children.parent.size
        if self._archive:
            began = perf_counter()
            self._archive.add(children)
            self._archive_seconds += perf_counter() - began
        self.loop.step(children, is_last_batch, notes)

    def _set_progress(self) -> None:
        planned = max(self._last_child - self._first_child, 1)
        progress = (self.children - self._first_child) / planned
        horizon = max(math.ceil(self._last_child / self.size), 1)
        self.loop.set_progress(min(progress, 1.0), horizon)

    def _from_archive(self, members: Population) -> Population:
        if not self._archive:
            return members
        began = perf_counter()
        chosen = self._archive.choose(members)
        self._archive_seconds += perf_counter() - began
        return chosen

    def _note_history(self) -> None:
        before, self._noted_step = self._noted_step, self.step_at(self.children)
        if self._recorder.is_due(before, self._noted_step):
            self._take_snapshot()

    def _take_snapshot(self) -> None:
        diagnostics = self.loop.diagnostics()
        self._recorder.note(self.front(), self._generation, self.evaluations, diagnostics)
