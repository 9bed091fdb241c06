"""The variation itself: fit the models, search them, and propose the infill points."""

from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar

import numpy as np
from typing_extensions import Doc

from .. import hooks, pareto
from .._core.errors import ComponentError
from .._core.protocols import Variation
from .._core.scikit import small_fits
from .._core.settings import Configurable, Count, NonNegative, documented
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    violation_of,
)
from .._core.warned import ignored
from ..hooks._abilities import abilities_of
from ..selection import Crowding
from ..variation import DE, SBX, Adaptive
from ._infill import choose_infill
from ._models import GAUSSIAN_PROCESS, Model, regressor_class
from ._noise import pooled_variance, readings_of
from ._scaling import distance_to_nearest, distances, scaled

SEARCH_POPULATION = 80  # or twice the batch, if that is more
MOST_CONSTRAINTS = 12  # beyond this many, only the largest at each point is modelled
FAILURE_MARGIN = 2  # a point must be this many times as far from any failure as from a sample
EXCLUDED = 1e100  # stands for the violation of a point that is outside the bounds, or not allowed


def _default_search() -> Variation:
    return Adaptive([DE(f=(0.3, 1.0), cr=(0.1, 1.0)), SBX(eta=10.0, tournament="dominance")])


@documented
@dataclass
class Surrogate(Configurable):
    """Runs another variation on models of the problem, and proposes the best that it finds.

    Each objective and constraint has a model. Steps take turns to search the predicted mean, which
    exploits, and the lower confidence bound, mean - `optimism` x sd, which explores. For a
    regressor that gives no sd, the uncertainty is the distance to the nearest sample. The infill
    points are chosen one by one for their predicted hypervolume improvement, much as in SMS-EGO
    (Ponweiser, Wagner, Biermann and Vincze, 2008).

    A point at distance d from the nearest sample, and d' from the nearest failed evaluation, has
    max(0, 2 d - d') added to its predicted violation. A campaign's pending points count towards
    the front with their predicted values, so that the next points go elsewhere: the kriging
    believer of Ginsbourger, Le Riche and Carraro (2010).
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
    optimism: Annotated[NonNegative, Doc("k in the lower confidence bound, mean - k x sd")] = 1.0
    generations: Annotated[Count, Doc("of each search of the models")] = 25
    memory: Annotated[Count, Doc("the most samples that are kept: the best, and the latest")] = 250

    slow_steps: ClassVar = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._regressor_class = regressor_class(self.model, self.settings)
        self._observe_search = hooks.observer(self.variation)
        self._samples: Population | None = None  # evaluated points, oldest first
        self._models: list[Model] = []
        self._failed: Floats = np.empty((0, 0))
        self._proposed: Floats = np.empty((0, 0))  # by the last step, and not yet observed
        self._pending: Floats = np.empty((0, 0))  # in a campaign, those whose values are awaited
        self._variance: Floats | None = None  # of a reading of each output, if replicates show it
        self._evaluations = self._failures = 0
        self._explores = False

    def observe_start(self, evaluated: Population, context: Context) -> None:
        self._samples, self._evaluations = evaluated, len(evaluated)
        self._failed = self._proposed = self._pending = evaluated.x[:0]
        self._variance, self._failures = pooled_variance(evaluated), 0

    def observe_failed_start(self, x: Floats, context: Context) -> None:
        self._failed, self._failures = x, len(x)

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if population.x.shape[1:] != context.lower.shape:
            raise ComponentError("the members and the context need the same variables")
        if self._samples is None or self._samples.x.shape[1] != population.x.shape[1]:
            self.observe_start(population, context)
        assert self._samples is not None
        self._samples = samples = _thinned(self._samples, self.memory, context)
        # What the last step proposed, and `observe` never saw, has failed.
        self._failed = np.concatenate([self._failed, self._proposed])[-self.memory :]
        self._failures += len(self._proposed)
        # A count of its own steps would begin again at each warm start.
        step = (self._evaluations + self._failures + len(self._pending)) // max(len(targets), 1)
        self._explores = step % 2 == 0
        size = max(SEARCH_POPULATION, 2 * len(targets))
        with small_fits(), ignored(UserWarning):
            try:
                self._fit(samples, context)
                samples = _with_exclusions(samples, context)
                candidates = self._search(samples, size, context)
                if len(self._pending):  # they count as samples, with their predicted values
                    believed = self._predict(self._pending, samples, context)
                    samples = samples.join(believed)
            except ValueError as error:  # scikit-learn checks settings and sizes only when it runs
                raise ComponentError(f"the surrogate with {self.model} failed: {error}") from error
        rows = choose_infill(candidates, samples, self._failed, len(targets), context)
        self._proposed = candidates.x[rows]
        nearest_member = distances(self._proposed, population.x, context).argmin(axis=1)
        return Offspring(self._proposed, parent=nearest_member)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        self._learn(offspring)
        evaluated = np.isin(np.arange(len(self._proposed)), offspring.index)
        self._proposed = self._proposed[~evaluated]

    def observe_added(self, evaluated: Population, context: Context) -> None:
        self._learn(evaluated)

    def observe_pending(self, pending: Floats, failed: Floats, context: Context) -> None:
        self._pending, self._proposed = pending, failed

    def supply_result(self, population: Population) -> Population:
        """Never what the inner variation would supply, which is only predicted."""
        return population

    def _learn(self, points: Population | Offspring) -> None:
        if self._samples is None:
            raise ComponentError("observe has no earlier call to follow; call `vary` first")
        self._samples = self._samples.join(points)
        self._evaluations += len(points)

    def _fit(self, samples: Population, context: Context) -> None:
        outputs, noise = _outputs(samples, self._variance)
        if len(self._models) != len(outputs):
            self._models = [Model(self._regressor_class, self.settings) for _ in outputs]
        for model, y, variance in zip(self._models, outputs, noise, strict=True):
            model.fit(scaled(samples.x, context), y, self._evaluations, context.rng, variance)

    def _predict(self, x: Floats, samples: Population, context: Context) -> Population:
        """The points `x`, with the models' values."""
        optimism = self.optimism if self._explores else 0.0
        unit_x = scaled(x, context)
        outputs = np.column_stack([model.predict(unit_x, optimism) for model in self._models])
        f, g = np.hsplit(outputs, [samples.f.shape[1]])
        violation = violation_of(g)
        if len(self._failed):
            to_sample = distance_to_nearest(x, samples.x, context)
            to_failure = distance_to_nearest(x, self._failed, context)
            violation += np.maximum(FAILURE_MARGIN * to_sample - to_failure, 0)
        return Population(x, f, np.where(_are_allowed(x, context), violation, EXCLUDED))

    def _search(self, samples: Population, size: int, context: Context) -> Population:
        """The last population of a run on the models, with NSGA-II's selection.

        Up to half of the first are the best samples, and the rest are random.
        """
        order = _best_first(samples)
        best = samples.x[order[samples.violation[order] < EXCLUDED][: size // 2]]
        if (best[:, context.integer] % 1).any():  # one was measured between two steps
            best = context.rounded(best)
        drawn = context.rng.uniform(context.lower, context.upper, (size - len(best), best.shape[1]))
        population = self._predict(np.vstack([best, context.rounded(drawn)]), samples, context)
        one_group = Structure.from_labels(np.zeros(size))
        context = context.changed(size=size)
        selection, data = Crowding(), abilities_of(self.variation).initial_data
        population = data.filled(population, context)
        for _ in range(self.generations):
            children = self.variation.vary(population, one_group, np.arange(size), context)
            predicted = self._predict(context.rounded(children.x), samples, context)
            children = children.changed(
                x=predicted.x, f=predicted.f, violation=predicted.violation, structure=one_group
            )
            children = data.filled(children, context)
            replacements = selection.select(population, children, context)
            population = population.replace(replacements, children)
            if self._observe_search is not None:
                self._observe_search(population, replacements, children, context)
        return population


def _thinned(samples: Population, limit: int, context: Context) -> Population:
    """At most `limit` distinct samples, in their order: half are the best, and half the latest."""
    _, first_rows = np.unique(samples.x, axis=0, return_index=True)
    samples = samples.take(np.sort(first_rows))
    excess = len(samples) - limit
    if excess <= 0:
        return samples
    best = _best_first(_with_exclusions(samples, context))[: (limit + 1) // 2]
    latest = np.setdiff1d(np.arange(len(samples)), best)[excess:]
    return samples.take(np.sort(np.concatenate([best, latest])))


def _are_allowed(x: Floats, context: Context) -> Bools:
    return np.ones(len(x), np.bool_) if context.allowed is None else context.allowed(x)


def _with_exclusions(samples: Population, context: Context) -> Population:
    """Samples that could not be in a result are only for the models, so they rank last."""
    beyond = abs(samples.x - np.clip(samples.x, context.lower, context.upper))
    slack = 1e-12 * (context.upper - context.lower)  # for the rounding of logarithms
    inside = np.asarray((beyond <= slack).all(axis=1))
    inside[inside] = _are_allowed(samples.x[inside], context)
    return samples.changed(violation=np.where(inside, samples.violation, EXCLUDED))


def _outputs(samples: Population, variance: Floats | None) -> tuple[Floats, Floats]:
    """A row for each output that gets a model: its values, and the variance of each value.

    `variance` is that of one reading of each objective and constraint.
    """
    f, g = samples.f, samples.g
    noise = np.zeros((len(f), f.shape[1] + g.shape[1]))
    if variance is not None:
        noise[:, : len(variance)] = variance / readings_of(samples)[:, None]
    f_noise, g_noise = np.hsplit(noise, [f.shape[1]])
    if g.shape[1] > MOST_CONSTRAINTS:
        largest = g.argmax(axis=1, keepdims=True)
        g, g_noise = np.take_along_axis(g, largest, 1), np.take_along_axis(g_noise, largest, 1)
    elif samples.violation.any() and not np.isfinite(g).any():
        # Starting rows may come with only their violation.
        g, g_noise = samples.violation[:, None], np.zeros((len(g), 1))
    return np.hstack([f, g]).T, np.hstack([f_noise, g_noise]).T


def _best_first(points: Population) -> Ints:
    """The rows by non-dominated rank, and within the first front by crowding distance."""
    rank = pareto.ranks(points.f, points.violation)
    crowding = np.zeros(len(points))
    crowding[rank == 0] = pareto.crowding(points.f[rank == 0])
    return np.lexsort((-crowding, rank))
