"""Searching the models, and choosing what to evaluate."""

import warnings
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from typing_extensions import Doc

from .. import hooks, pareto
from .._core.errors import ComponentError
from .._core.protocols import Variation
from .._core.scikit import small_fits
from .._core.settings import Configurable, Count, NonNegative, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, Structure
from ..selection import Crowding
from ..variation import DE, SBX, Adaptive
from ._models import GAUSSIAN_PROCESS, Model, regressor_class

SEARCHERS = 80  # the size of the population that searches the models
MOST_CONSTRAINTS = 12  # beyond this many, only the largest at each point is modelled
EXACT_OBJECTIVES = 5
CAUTION = 2  # a point must be this many times as far from any failed one as from a sound one


def _default_search() -> Variation:
    return Adaptive([DE(f=(0.3, 1.0), cr=(0.1, 1.0)), SBX(eta=10.0, tournament="dominance")])


@documented
@dataclass
class Surrogate(Configurable):
    """Runs another variation on models of the problem, and proposes the best that it finds.

    Each objective and constraint has a model. Steps take turns to read them as they are, which
    converges, and optimistically (a lower confidence bound), which explores. A point that is not
    clearly nearer to a sound one than to a failed one counts as infeasible. The children are chosen
    one by one for the hypervolume that they promise, much as in SMS-EGO (Ponweiser, Wagner,
    Biermann and Vincze, 2008).
    """

    variation: Annotated[Variation, Doc("searches the models")] = field(
        default_factory=_default_search
    )
    model: Annotated[str, Doc("or a scikit-learn regressor's name, or module:Class")] = (
        GAUSSIAN_PROCESS
    )
    settings: Annotated[dict[str, Any], Doc("that regressor's arguments")] = field(
        default_factory=dict
    )
    optimism: Annotated[NonNegative, Doc("the standard deviations taken off a prediction")] = 1.0
    generations: Annotated[Count, Doc("of each search of the models")] = 25
    memory: Annotated[Count, Doc("the most points that are kept: the best, and the latest")] = 250

    def __post_init__(self) -> None:
        super().__post_init__()
        self._kind = regressor_class(self.model, self.settings)
        self._inner = hooks.observer(self.variation)
        self._known: Population | None = None
        self._models: list[Model] = []
        self._failed: Floats = np.empty((0, 0))
        self._asked: Floats = np.empty((0, 0))  # proposed, and not come back
        self._seen = self._steps = 0

    def observe_start(self, evaluated: Population, context: Context) -> None:
        self._known, self._seen = evaluated, len(evaluated)
        self._failed = self._asked = evaluated.x[:0]

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if population.x.shape[1:] != context.lower.shape:
            raise ComponentError("the members and the context need the same variables")
        if self._known is None or self._known.x.shape[1] != population.x.shape[1]:
            self.observe_start(population, context)
        self._failed = np.concatenate([self._failed, self._asked])[-self.memory :]
        self._steps += 1
        with small_fits(), warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                known = self._fitted(context)
                candidates = self._searched(known, max(SEARCHERS, 2 * len(targets)), context)
            except ValueError as error:  # scikit-learn checks settings and sizes only at work
                raise ComponentError(f"the surrogate with {self.model} failed: {error}") from error
        self._asked = candidates.x[self._chosen(candidates, known, len(targets), context)]
        return Offspring(self._asked, _distances(self._asked, population.x, context).argmin(axis=1))

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        if self._known is None:
            raise ComponentError("observe has no earlier call to follow; call `vary` first")
        self._known = self._known.join(offspring)
        self._seen += len(offspring)
        self._asked = self._asked[~np.isin(np.arange(len(self._asked)), offspring.index)]

    def supply_result(self, population: Population) -> Population:
        """Never what the inner variation would supply, which is only predicted."""
        return population

    def _fitted(self, context: Context) -> Population:
        assert self._known is not None
        known = self._known
        known = known.take(np.sort(np.unique(known.x, axis=0, return_index=True)[1]))
        if len(known) > self.memory:
            best = _best_first(known)[: (self.memory + 1) // 2]
            latest = np.setdiff1d(np.arange(len(known)), best)[len(known) - self.memory :]
            known = known.take(np.sort(np.concatenate([best, latest])))
        self._known, g = known, known.g
        if g.shape[1] > MOST_CONSTRAINTS:
            g = g.max(axis=1, keepdims=True)
        elif known.violation.any() and not np.isfinite(g).any():
            g = known.violation[:, None]
        outputs = np.hstack([known.f, g]).T
        if len(self._models) != len(outputs):
            self._models = [Model(self._kind, self.settings) for _ in outputs]
        for model, y in zip(self._models, outputs, strict=True):
            model.fit(_unit(known.x, context), y, self._seen, context.rng)
        return known

    def _predicted(self, x: Floats, known: Population, context: Context) -> dict[str, Floats]:
        unit, m = _unit(x, context), known.f.shape[1]
        optimism = 0.0 if self._steps % 2 else self.optimism
        values = np.column_stack([model.predict(unit, optimism) for model in self._models])
        violation = np.maximum(values[:, m:], 0).sum(axis=1)
        if len(self._failed):
            good, bad = (_distances(x, rows, context).min(1) for rows in (known.x, self._failed))
            violation += np.maximum(CAUTION * good - bad, 0)
        return {"f": values[:, :m], "violation": violation}

    def _searched(self, known: Population, size: int, context: Context) -> Population:
        """From the best that are known and as many random points, by NSGA-II's selection."""
        best = known.x[_best_first(known)[: size // 2]]
        drawn = context.rng.uniform(context.lower, context.upper, (size - len(best), best.shape[1]))
        x = np.vstack([best, context.rounded(drawn)])
        population = Population(x, **self._predicted(x, known, context))  # type: ignore[arg-type]
        structure, inner = Structure.from_labels(np.zeros(size)), context.changed(size=size)
        selection = Crowding()
        for _ in range(self.generations):
            made = self.variation.vary(population, structure, np.arange(size), inner)
            x = context.rounded(made.x)
            children = made.changed(x=x, structure=structure, **self._predicted(x, known, context))
            replacements = selection.select(population, children, inner)
            population = population.replace(replacements, children)
            if self._inner:
                self._inner(population, replacements, children, inner)
        return population

    def _chosen(self, found: Population, known: Population, count: int, context: Context) -> Ints:
        """By least violation, then by promise, and then by distance from what has been tried."""
        feasible = known.f[known.violation == 0]
        front = feasible[pareto.front(feasible)]
        promising = found.f[pareto.front(found.f, found.violation)]
        both = np.vstack([front, promising])
        low, width = both.min(axis=0), np.ptp(both, axis=0)
        width = np.where(width > 0, width, np.ptp(np.vstack([known.f, both]), axis=0))
        f, front = ((rows - low) / np.where(width > 0, width, 1) for rows in (found.f, front))
        room = _distances(found.x, np.vstack([known.x, self._failed]), context).min(axis=1)
        rows = []
        for _ in range(count):
            row = np.lexsort((-room, -_promise(f, front), found.violation, room < 1e-4))[0]
            room = np.minimum(room, _distances(found.x, found.x[[row]], context)[:, 0])
            front = np.vstack([front, f[row]])
            rows.append(row)
        return np.array(rows, np.int64)


def _promise(f: Floats, front: Floats) -> Floats:
    """The hypervolume that each row would add or, in many objectives, its lead over the front."""
    if f.shape[1] <= EXACT_OBJECTIVES or not len(front):
        return pareto.improvements(f, front, np.full(f.shape[1], 1.1))
    return np.asarray((front[:, None] - f).max(axis=2).min(axis=0))


def _best_first(points: Population) -> Ints:
    rank = pareto.ranks(points.f, points.violation)
    room = np.zeros(len(points))
    room[rank == 0] = pareto.crowding(points.f[rank == 0])
    return np.lexsort((-room, rank))


def _unit(x: Floats, context: Context) -> Floats:
    width = context.upper - context.lower
    return np.asarray((x - context.lower) / np.where(width > 0, width, 1))


def _distances(a: Floats, b: Floats, context: Context) -> Floats:
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(_unit(a, context), _unit(b, context)))
