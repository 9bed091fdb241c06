"""The one loop: vary, then select, learn and observe."""

from time import perf_counter

import numpy as np

from .. import hooks
from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.protocols import ROLES, Selection, StructureLearner, Variation
from .._core.values import (
    Bools,
    Floats,
    Offspring,
    Population,
    Structure,
    floats,
    frozen,
    ints,
    joined,
)
from .._recipes.recipe import Recipe
from ..hooks._finding import with_parts
from ..hooks._initial_data import InitialData
from .coding import Coding
from .preference import preference_caution
from .supply import Supply


class Loop:
    """A recipe's components at work. It knows nothing of problems or results."""

    population: Population
    structure: Structure

    def __init__(self, recipe: Recipe, coding: Coding, streams: list[np.random.Generator]) -> None:
        self.size = recipe.population
        self.batch = self.size if isinstance(recipe.batch, str) else recipe.batch
        self._learner: StructureLearner = recipe.components["learner"].build()
        self._variation: Variation = recipe.components["variation"].build()
        self._selection: Selection = recipe.components["selection"].build()
        self._observe = hooks.observer(self._variation)
        components = (self._learner, self._variation, self._selection)
        self._components, self._supply = _Holder(*components), Supply(components)
        self._contexts = [coding.context(rng, size=self.size) for rng in streams]
        self._learning, self._varying, self._selecting = self._contexts
        roles = list(zip(components, self._contexts, strict=True))
        self._contexts_with_progress = [
            context for each, context in roles if hooks.needs_progress(each)
        ]
        self._initial_data = [
            (data, context) for each, context in roles if (data := InitialData(each)).owners
        ]
        self.has_slow_steps = any(
            getattr(each, "slow_steps", False) for each in with_parts(self._components)
        )
        self.observes_pending = bool(hooks.find(self._variation, "observe_pending"))
        self._selections = with_parts(self._selection)
        self._groups_by_weights = any(hooks.find(self._learner, "needs_rows_to_follow_weights"))
        self._follow_weights()
        self.caution_of_recipe = preference_caution(
            self._selection, [self._learner, self._variation], bool(recipe.archive)
        )
        self.seconds = dict.fromkeys(ROLES, 0.0)

    @property
    def needs_progress(self) -> bool:
        return bool(self._contexts_with_progress)

    def start(
        self, population: Population, evaluated: Population, failed: Floats, maximize: Bools
    ) -> None:
        """`evaluated` are all the usable starting points, and `failed` the others."""
        for context in self._contexts:
            context.maximize = frozen(maximize.copy())
        for data, context in self._initial_data:
            population = data.filled(population, context)
        began = perf_counter()
        self._regroup(population)
        learned = perf_counter()
        for observe_start in hooks.find(self._variation, "observe_start"):
            observe_start(evaluated, self._varying)
        if len(failed):
            for observe_failed_start in hooks.find(self._variation, "observe_failed_start"):
                observe_failed_start(failed, self._varying)
        self.seconds["learner"] += learned - began
        self.seconds["variation"] += perf_counter() - learned

    def children(self, made: int) -> Offspring:
        """The batch that follows `made` children."""
        began, turn = perf_counter(), made % self.population.violation.size
        structure, context = self.structure, self._varying
        targets = self._turns[turn : turn + self.batch]
        offspring = self._variation.vary(self.population, structure, targets, context)
        valid_offspring(self._variation, offspring, self.batch, structure, context)
        self.seconds["variation"] += perf_counter() - began
        return offspring

    def step(self, offspring: Offspring, is_last_batch: bool = True) -> None:
        """Take in evaluated children. A variation's notes are on its last batch alone."""
        for data, context in self._initial_data:
            offspring = data.filled(offspring, context)
        began = perf_counter()
        replacements = self._selection.select(self.population, offspring, self._selecting)
        valid_replacements(self._selection, replacements, self.size)
        self.population = population = self.population.replace(replacements, offspring)
        selected = perf_counter()
        has_new_weights = self._follow_weights()
        if replacements.resized or (has_new_weights and self._groups_by_weights):
            self._regroup(population)
        else:
            structure = self._learner.update(population, replacements, offspring, self._learning)
            if structure is not self.structure:
                self.structure = valid_structure(self._learner, structure, len(population.x))
        learned, seconds = perf_counter(), self.seconds
        seconds["selection"] += selected - began
        seconds["learner"] += learned - selected
        if not is_last_batch:
            self._supply.adds = True  # a supplier that lacks the hook does not know these points
            for observe_added in hooks.find(self._variation, "observe_added"):
                observe_added(joined([offspring]), self._varying)
        elif self._observe:
            self._observe(population, replacements, offspring, self._varying)
            seconds["variation"] += perf_counter() - learned

    def note_pending(self, pending: Floats, failed: Floats) -> None:
        for observe_pending in hooks.find(self._variation, "observe_pending"):
            observe_pending(floats(pending), floats(failed), self._varying)

    def as_children(self, points: Population | Offspring) -> Offspring:
        """Points that no present member made. The nearest member stands for each one's parent."""
        width = np.maximum(self._varying.upper - self._varying.lower, 1e-300)
        gaps = (np.linalg.norm((self.population.x - x) / width, axis=1) for x in points.x)
        children = Offspring(points.x, [gap.argmin() for gap in gaps], data=points.data)
        return children.changed(
            f=points.f, g=points.g, violation=points.violation, structure=self.structure
        )

    def set_generation(self, generation: int) -> None:
        for context in self._contexts:
            context.generation = generation

    def set_progress(self, progress: float, horizon: int) -> None:
        for context in self._contexts_with_progress:
            context.progress, context.horizon = progress, horizon

    def supplied(self) -> Population:
        """What the result is taken from: the population, unless a component supplies it."""
        return self._supply.points(self.population, self._selecting)

    def cautions(self) -> list[str]:
        """What the built-in selections say against taking a result now."""
        return hooks.find(self._selection, "_caution_of_result")

    def diagnostics(self) -> dict[str, float]:
        return hooks.diagnostics(self._components)

    def _follow_weights(self) -> bool:
        """Give every context the outermost selection's `row_weights`. True if they have changed."""
        for selection in self._selections:
            if (weights := getattr(selection, "row_weights", None)) is not None:
                break
        known = self._selecting.weights
        if weights is known or np.array_equal(weights, known):  # type: ignore[arg-type]
            return False
        for context in self._contexts:
            context.weights = None if weights is None else floats(weights)
        return True

    def _regroup(self, population: Population) -> None:
        structure = self._learner.start(population, self._learning)
        self.structure = valid_structure(self._learner, structure, len(population))
        self.population = population
        self._turns = ints(np.arange(len(population) + self.batch) % len(population))


class _Holder:
    """A wrapper around all the components, so that hooks are looked for in each."""

    def __init__(self, *components: object) -> None:
        self.components = components
