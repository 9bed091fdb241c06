"""The one loop, OCEA's Algorithm 2: vary, then select, learn and observe."""

from time import perf_counter

import numpy as np

from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.protocols import ROLES, Selection, StructureLearner, Variation
from .._core.values import (
    Bools,
    Context,
    Floats,
    Offspring,
    Population,
    Replacements,
    Structure,
    floats,
    frozen,
    ints,
    joined,
)
from .._recipes.recipe import Recipe
from ..hooks._abilities import abilities_of
from ..hooks._finding import diagnostics_of
from ..hooks._initial_data import InitialData
from ..hooks._late import BatchNotes, SavedNotes
from .encoding import Encoding
from .memory import check_memory
from .preference import preference_caution
from .result_source import ResultSource


class Loop:
    """A recipe's components at work. It knows nothing of problems or results."""

    population: Population
    structure: Structure

    def __init__(
        self,
        recipe: Recipe,
        encoding: Encoding,
        streams: list[np.random.Generator],
        observes_late: bool = False,
    ) -> None:
        """With `observes_late`, children are observed however many batches have followed them."""
        self.size = recipe.population
        self.batch = self.size if isinstance(recipe.batch, str) else recipe.batch
        self._learner: StructureLearner = recipe.components["learner"].build()
        self._variation: Variation = recipe.components["variation"].build()
        self._selection: Selection = recipe.components["selection"].build()
        self._contexts = [encoding.context(rng, size=self.size) for rng in streams]
        self._learning, self._varying, self._selecting = self._contexts
        self.seconds = dict.fromkeys(ROLES, 0.0)

        self._components = (self._learner, self._variation, self._selection)
        self._abilities = abilities = [abilities_of(each) for each in self._components]
        self._of_learner, self._of_variation, self._of_selection = abilities
        self._observer = self._of_variation.observe
        self._contexts_with_progress: list[Context] = []
        self._initial_data: list[tuple[InitialData, Context]] = []
        for role, each, context in zip(ROLES, abilities, self._contexts, strict=True):
            check_memory(role, each, self.batch, context)
            if each.needs_progress:
                self._contexts_with_progress.append(context)
            if each.initial_data.owners:
                self._initial_data.append((each.initial_data, context))
        self.needs_progress = bool(self._contexts_with_progress)
        self.has_slow_steps = any(each.slow_steps for each in abilities)
        self.observes_pending = bool(self._of_variation.observe_pending)
        keeps_notes = observes_late and self._observer and not self.observes_pending
        self._saved_notes = SavedNotes(self._of_variation.parts) if keeps_notes else None
        self.notes: BatchNotes | None = None  # on the last batch, if they are kept
        self.caution_of_recipe = preference_caution(
            self._of_selection, [self._learner, self._variation], bool(recipe.archive)
        )
        self._result_source = ResultSource(abilities)
        self._follow_weights()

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
        for observe_start in self._of_variation.observe_start:
            observe_start(evaluated, self._varying)
        if len(failed):
            for observe_failed_start in self._of_variation.observe_failed_start:
                observe_failed_start(failed, self._varying)
        self.seconds["learner"] += learned - began
        self.seconds["variation"] += perf_counter() - learned

    def children(self, made: int) -> Offspring:
        """The batch that follows `made` children."""
        began, turn = perf_counter(), made % len(self.population.violation)
        structure, context = self.structure, self._varying
        targets = self._turns[turn : turn + self.batch]
        if self._saved_notes:
            self._saved_notes.before_vary()
        offspring = self._variation.vary(self.population, structure, targets, context)
        if self._saved_notes:
            self.notes = self._saved_notes.after_vary()
        valid_offspring(self._variation, offspring, self.batch, structure, context)
        self.seconds["variation"] += perf_counter() - began
        return offspring

    def step(self, offspring: Offspring, is_last_batch: bool, notes: BatchNotes | None) -> None:
        """Take in evaluated children. `is_last_batch` says whether the last `vary` made them."""
        for data, context in self._initial_data:
            offspring = data.filled(offspring, context)
        replacements = self._select(offspring)  # Algorithm 4, lines 1-6
        self._learn(replacements, offspring)  # lines 7-21
        if self._saved_notes and notes:
            with self._saved_notes.restored(notes):
                self._observe(replacements, offspring)
        elif is_last_batch:
            self._observe(replacements, offspring)
        else:
            self._observe_added(offspring)

    def note_pending(self, pending: Floats, failed: Floats) -> None:
        for observe_pending in self._of_variation.observe_pending:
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
        return self._result_source.points(self.population, self._selecting)

    def cautions(self) -> list[str]:
        """What the components say against taking a result now."""
        said = [warning() for each in self._abilities for warning in each.result_warning]
        return [caution for caution in said if caution]

    def diagnostics(self) -> dict[str, float]:
        return diagnostics_of(self._components)

    def _select(self, offspring: Offspring) -> Replacements:
        began = perf_counter()
        replacements = self._selection.select(self.population, offspring, self._selecting)
        valid_replacements(self._selection, replacements, self.size)
        self.population = self.population.replace(replacements, offspring)
        self.seconds["selection"] += perf_counter() - began
        return replacements

    def _learn(self, replacements: Replacements, offspring: Offspring) -> None:
        """Update the learner, or start it again if the rows have changed their meaning."""
        began, population = perf_counter(), self.population
        regroups = self._follow_weights() and self._of_learner.needs_rows_to_follow_weights
        if regroups or replacements.resized:
            self._regroup(population)
        else:
            structure = self._learner.update(population, replacements, offspring, self._learning)
            if structure is not self.structure:
                self.structure = valid_structure(self._learner, structure, len(population.x))
        self.seconds["learner"] += perf_counter() - began

    def _observe(self, replacements: Replacements, offspring: Offspring) -> None:
        if self._observer:
            began = perf_counter()
            self._observer(self.population, replacements, offspring, self._varying)
            self.seconds["variation"] += perf_counter() - began

    def _observe_added(self, offspring: Offspring) -> None:
        """A variation's notes are on its last batch alone, so other points have their own hook."""
        self._result_source.includes_population = True  # a supplier may not know of these points
        for observe_added in self._of_variation.observe_added:
            observe_added(joined([offspring]), self._varying)

    def _follow_weights(self) -> bool:
        """Give every context the selection's `row_weights`. True if they have changed."""
        weights = self._of_selection.row_weights()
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
