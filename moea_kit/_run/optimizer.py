"""The one loop, as ask and tell."""

import secrets
import warnings
from collections.abc import Mapping
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.errors import EvaluationError, InputError, RunWarning
from .._core.protocols import ROLES, Problem, Selection, StructureLearner, Variation
from .._core.settings import AtLeastOne, Natural, checked
from .._core.space import Space, space_of
from .._core.values import Context, Floats, Offspring, Population, floats, ints, joined
from .._core.version import versions
from .._recipes.problem import get_problem
from .._recipes.recipe import Recipe, RecipeLike, read_recipe
from ..pareto._ranking import best_rows
from .archive import Archive
from .outcomes import Outcomes
from .result import Result, Snapshot
from .start import random_points, read_start, sized

MAX_VALUES = 100_000_000


def check_size(recipe: Recipe, n_variables: int) -> None:
    rows = max(recipe.population, 0 if isinstance(recipe.batch, str) else recipe.batch)
    if rows * n_variables > MAX_VALUES:
        raise InputError(f"population times variables is past the limit of {MAX_VALUES:,}")


class Optimizer:
    """A run that you drive: `ask` for points, evaluate them however you like, and `tell`.

    The arguments are those of `minimize`, except that a `Space` will do for the problem.
    """

    _unevaluated: Floats

    def __init__(
        self,
        problem: Problem | Space | str,
        recipe: RecipeLike = "auto",
        *,
        seed: int | None = None,
        overrides: Mapping[str, Any] | None = None,
        initial: Any = None,
        history: bool | int = False,
    ) -> None:
        problem = get_problem(problem) if isinstance(problem, str) else problem
        space = self._space = space_of(problem)
        self._recipe = plan = read_recipe(recipe, overrides)
        self._seed: int = secrets.randbits(32) if seed is None else checked("seed", seed, Natural)
        self._every = int(checked("history", history, Natural | bool))
        self._size = plan.population
        self._batch = self._size if isinstance(plan.batch, str) else plan.batch
        check_size(plan, len(space.lower))
        self._turns = ints(np.arange(self._size + self._batch) % self._size)

        self._learner: StructureLearner = plan.components["learner"].build()
        self._variation: Variation = plan.components["variation"].build()
        self._selection: Selection = plan.components["selection"].build()
        self._observe = getattr(self._variation, "observe", None)
        self._rng, *streams = np.random.default_rng(self._seed).spawn(1 + len(ROLES))
        self._contexts = [Context(space.lower, space.upper, rng) for rng in streams]
        self._archive = Archive(plan.archive, self._size) if plan.archive else None

        self._outcomes = Outcomes(space)
        self._rounding = bool(space.integer.any())
        self._population: Population | None = None
        self._pending: Floats | None = None
        self._evaluations = self._children = self._failures = self._warned = 0
        self._history: list[Snapshot] = []
        self._seconds = dict.fromkeys(("problem", *ROLES, "archive"), 0.0)
        self._prepare(initial, getattr(problem, "constrained", False))

    @property
    def evaluations(self) -> int:
        """How many points have been told."""
        return self._evaluations

    @property
    def generation(self) -> int:
        """How many whole generations of N children have been told."""
        return self._children // self._size

    @property
    def pending(self) -> Floats | None:
        """The points that were asked for and not yet told."""
        return None if self._pending is None else self._pending.copy()

    def ask(self, limit: int | None = None) -> Floats:
        """The next points (k, n): the first population, and then one batch at a time.

        `limit` cuts the batch short, to end on an exact budget.
        """
        if self._pending is not None:
            raise InputError(
                "ask() was called twice; tell() the values of the last points first (they are in "
                "`pending`), with NaN for any that you cannot evaluate"
            )
        return self._ask(checked("limit", limit, AtLeastOne | None)).copy()

    def tell(self, objectives: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Give the objectives (k, m) of the pending points, in order, and any constraints (<= 0).

        NaN marks a failed evaluation. After a refusal the same points are still pending.
        """
        if self._pending is None:
            raise InputError("tell() has nothing to take values for; call ask() first")
        self._tell(*self._outcomes.shaped(len(self._pending), objectives, constraints))

    def result(self) -> Result:
        """The run so far. It can go on afterwards."""
        self._warn_of_failures()
        return self._result("running")

    def _ask(self, limit: int | None) -> Floats:
        if self._population is None:
            self._pending = self._unevaluated[:limit]
            return self._pending
        began, turn, context = perf_counter(), self._children % self._size, self._contexts[1]
        # A whole batch is made whatever the limit, so that a longer run passes the same points.
        offspring = self._variation.vary(
            self._population, self._structure, self._turns[turn : turn + self._batch], context
        )
        valid_offspring(self._variation, offspring, self._batch, self._structure, context)
        if self._rounding:  # at random, or steps below a half could never move an integer
            rounded = np.floor(offspring.x + self._rng.random(offspring.x.shape))
            x = np.where(self._space.integer, np.minimum(rounded, context.upper), offspring.x)
            offspring = Offspring(x, offspring.parent, offspring.pool)
        if limit is not None and limit < self._batch:
            offspring = offspring._take(slice(limit))
        self._offspring, self._pending = offspring, offspring.x
        self._seconds["variation"] += perf_counter() - began
        return offspring.x

    def _tell(self, raw_f: Floats, g: Floats | None, done: np.ndarray | None = None) -> None:
        """`done` marks the rows that were evaluated, if the batch was interrupted."""
        assert self._pending is not None
        if g is not None and self._assumed_feasible:
            raise InputError(
                "the problem has constraints, so starting rows with objectives need their "
                "violation too; add it, or leave the objectives out"
            )
        f, violation, usable = self._outcomes.judged(raw_f, g)
        x, self._pending = self._pending, None
        count = len(x) if done is None else int(done.sum())
        self._evaluations += count
        self._failures += 0 if usable is None else count - int(usable.sum())
        if self._population is None:
            told = Population(x, f, violation)
            self._known.append(told if usable is None else told._take(np.flatnonzero(usable)))
            self._unevaluated = self._unevaluated[len(x) :]
            if not len(self._unevaluated):
                self._begin()
            return
        offspring = self._offspring._evaluated(f, violation, self._structure)
        before = self.generation
        self._children += count
        for context in self._contexts if self.generation != before else ():
            context.generation = self.generation
        if usable is None or usable.any():
            self._step(self._population, offspring if usable is None else offspring._take(usable))
        if self._every and self.generation // self._every != before // self._every:
            self._history.append(self._snapshot(self._population))

    def _step(self, population: Population, offspring: Offspring) -> None:
        learning, varying, selecting = self._contexts
        began = perf_counter()
        replacements = self._selection.select(population, offspring, selecting)
        valid_replacements(self._selection, replacements)
        self._population = population = population.replace(replacements, offspring)
        selected = perf_counter()
        structure = self._learner.update(population, replacements, offspring, learning)
        self._structure = valid_structure(self._learner, structure, self._size)
        learned = perf_counter()
        self._seconds["selection"] += selected - began
        self._seconds["learner"] += learned - selected
        if self._observe:
            self._observe(population, replacements, offspring, varying)
            self._seconds["variation"] += perf_counter() - learned
        if self._archive:
            began = perf_counter()
            self._archive.add(offspring)
            self._seconds["archive"] += perf_counter() - began

    def _prepare(self, initial: Any, constrained: bool) -> None:
        x, f, violation = read_start(initial, self._space)
        fill = random_points(max(self._size - len(x), 0), self._space, self._rng)
        trusted = f is not None and not (constrained and violation is None)
        self._assumed_feasible = trusted and violation is None
        self._unevaluated = floats(fill if trusted else np.concatenate([x, fill]))
        self._known: list[Population] = []
        if f is not None and trusted:
            self._outcomes.learn_objectives(f.shape[1])
            self._known.append(Population(x, self._outcomes.flipped(f), violation))
            if not len(fill):
                self._begin()

    def _begin(self) -> None:
        if not sum(map(len, self._known)):
            self._unevaluated = floats(random_points(self._size, self._space, self._rng))
            raise EvaluationError(
                f"all of the first population failed: {self._failures} points gave NaN, an "
                "infinity or an error. Check the function and its bounds, or give starting rows"
            )
        members, began = joined(self._known), perf_counter()
        population = sized(members, self._size)
        structure = self._learner.start(population, self._contexts[0])
        self._structure = valid_structure(self._learner, structure, self._size)
        self._seconds["learner"] += perf_counter() - began
        self._population, self._known = population, []
        if self._archive:
            self._archive.add(members)
        if self._every:
            self._history.append(self._snapshot(population))

    def _snapshot(self, members: Population) -> Snapshot:
        rows = best_rows(members.f, members.violation)
        f, feasible = self._outcomes.flipped(members.f[rows]), not members.violation[rows[0]]
        return Snapshot(self.generation, self._evaluations, f, feasible, self._diagnostics())

    def _diagnostics(self) -> dict[str, float]:
        return {
            str(name): float(value)
            for component in (self._learner, self._variation, self._selection)
            for name, value in getattr(component, "diagnostics", dict)().items()
        }

    def _count_as_spent(self, evaluations: int) -> None:
        """Charge the budget for evaluations that came as starting rows."""
        self._evaluations = evaluations
        self._children = max(evaluations - self._size, 0)

    def _warn_of_failures(self, first_error: Exception | None = None) -> None:
        if self._failures > self._warned:
            self._warned = self._failures
            warnings.warn(
                f"{self._failures} of {self._evaluations} evaluations failed (NaN, an infinity or "
                "a skipped error) and were left out"
                + (f"; the first error was {first_error!r}" if first_error else ""),
                RunWarning,
                stacklevel=3,
            )

    def _has_result(self) -> bool:
        return self._population is not None or any(map(len, self._known))

    def _result(self, stop_reason: str) -> Result:
        if not self._has_result():
            raise InputError("there is no result before any point has been evaluated")
        started = self._population is not None
        members = joined(self._known) if self._population is None else self._population
        began = perf_counter()
        best = self._archive.choose(members) if self._archive and started else members
        self._seconds["archive"] += (perf_counter() - began) * bool(self._archive)
        best = best._take(best_rows(best.f, best.violation))
        history = [past for past in self._history if past.evaluations < self._evaluations]
        flipped = self._outcomes.flipped
        return Result(
            x=best.x,
            f=flipped(best.f),
            violation=best.violation,
            population=Population(members.x, flipped(members.f), members.violation),
            clusters=self._structure.home if started else ints(np.zeros(len(members), int)),
            history=(*history, self._snapshot(best)) if self._every else (),
            evaluations=self._evaluations,
            generations=self.generation,
            failures=self._failures,
            stop_reason=stop_reason,
            seconds=dict(self._seconds),
            diagnostics=self._diagnostics() if started else {},
            seed=self._seed,
            recipe=self._recipe.to_dict(),
            versions=dict(versions()),
            variable_names=self._space.variable_names,
            objective_names=self._outcomes.names,
            maximize=tuple(self._outcomes.maximize.tolist()),
        )
