"""The one loop: vary, then select, learn and observe."""

from time import perf_counter

import numpy as np

from .. import hooks
from .._core.arguments import check_values
from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.errors import ComponentError
from .._core.protocols import ROLES, Selection, StructureLearner, Variation
from .._core.values import Offspring, Population, Structure, ints
from .._recipes.recipe import Recipe
from .coding import Coding


class Loop:
    """A recipe's components at work. It knows nothing of problems, budgets or results."""

    population: Population
    structure: Structure

    def __init__(self, recipe: Recipe, coding: Coding, streams: list[np.random.Generator]) -> None:
        self.size = recipe.population
        self.batch = self.size if isinstance(recipe.batch, str) else recipe.batch
        self._learner: StructureLearner = recipe.components["learner"].build()
        self._variation: Variation = recipe.components["variation"].build()
        self._selection: Selection = recipe.components["selection"].build()
        self._observe = hooks.observer(self._variation)
        self._components = _Holder(self._learner, self._variation, self._selection)
        self._suppliers = hooks.find(self._components, "supply_result")
        weights = next(iter(hooks.find(self._selection, "row_weights")), None)
        self._learning, self._varying, self._selecting = (
            coding.context(rng, size=self.size, weights=weights) for rng in streams
        )
        self.seconds = dict.fromkeys(ROLES, 0.0)

    def start(self, population: Population, evaluated: Population) -> None:
        began = perf_counter()
        self._regroup(population)
        learned = perf_counter()
        for observe_start in hooks.find(self._variation, "observe_start"):
            observe_start(evaluated, self._varying)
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

    def step(self, offspring: Offspring) -> None:
        """Take in evaluated children."""
        began = perf_counter()
        replacements = self._selection.select(self.population, offspring, self._selecting)
        valid_replacements(self._selection, replacements, self.size)
        self.population = population = self.population.replace(replacements, offspring)
        selected = perf_counter()
        if replacements.resized:  # members have changed rows
            self._regroup(population)
        else:
            structure = self._learner.update(population, replacements, offspring, self._learning)
            if structure is not self.structure:
                self.structure = valid_structure(self._learner, structure, len(population.x))
        learned, seconds = perf_counter(), self.seconds
        seconds["selection"] += selected - began
        seconds["learner"] += learned - selected
        if self._observe:
            self._observe(population, replacements, offspring, self._varying)
            seconds["variation"] += perf_counter() - learned

    def set_generation(self, generation: int) -> None:
        for context in (self._learning, self._varying, self._selecting):
            context.generation = generation

    def supplied(self) -> Population:
        """What the result is taken from: the population, unless a component supplies it."""
        if not self._suppliers:
            return self.population
        parts: list[Population] = [supply(self.population) for supply in self._suppliers]
        for part in parts:
            if not isinstance(part, Population):
                raise ComponentError(
                    f"supply_result returned {type(part).__name__}, not a Population"
                )
            check_values(part, self._selecting)
        return parts[0].join(*parts[1:]) if len(parts) > 1 else parts[0]

    def diagnostics(self) -> dict[str, float]:
        return hooks.diagnostics(self._components)

    def _regroup(self, population: Population) -> None:
        structure = self._learner.start(population, self._learning)
        self.structure = valid_structure(self._learner, structure, len(population))
        self.population = population
        self._turns = ints(np.arange(len(population) + self.batch) % len(population))


class _Holder:
    """A wrapper around all the components, so that hooks are looked for in each."""

    def __init__(self, *components: object) -> None:
        self.components = components
