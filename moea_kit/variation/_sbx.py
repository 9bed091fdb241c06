"""NSGA-II's variation: tournaments, simulated binary crossover, and mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

from typing_extensions import Doc, override

from .._core.arguments import check_members, checked_targets
from .._core.settings import Probability, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Structure,
    frozen,
    no_pools,
    offspring_of,
)
from ._simulated_binary import SimulatedBinary, cross_pairs
from ._steps import (
    CrossoverStep,
    MatingStep,
    MutateClones,
    Mutating,
    checked_step,
    crossed_by,
    mated_by,
    parents_of,
)
from ._tournament import Decider, Tournament, mate_within_groups, winners


@documented
@dataclass(kw_only=True)
class SBX(Mutating, SimulatedBinary):
    """Crosses pairs of tournament winners into two children each, then mutates them.

    With another mating or crossover, each child has parents of its own. Deb and Agrawal (1995),
    Complex Systems 9.
    """

    tournament: Decider = "crowding"
    beta: Annotated[Probability, Doc("the chance that a pair comes from one group")] = 0.6
    mutate_clones: MutateClones = True
    mating: MatingStep = None
    crossover: CrossoverStep = None

    _settings_of_steps: ClassVar = {
        "mating": ("tournament", "beta"),
        "crossover": ("eta", "probability"),
    }

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.mating = checked_step("mating", self.mating)
        self.crossover = checked_step("crossover", self.crossover)

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if self.mating is None and self.crossover is None:
            y, parent, pool = self._cross_winners(population, structure, targets, context)
        else:
            y, parent, pool = self._cross_by_steps(population, structure, targets, context)
        y = self._repaired(y, population.x, parent, context)
        y = self._mutated(y, population.x, parent, context)
        return offspring_of(y, parent, pool)

    def _cross_winners(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> tuple[Floats, Ints, Ints]:
        """Rows 2i and 2i + 1 are a pair, and then its children. An odd batch drops the last."""
        check_members(population, structure, context)
        count = len(targets)
        parent = winners(population, count + count % 2, context, self.tournament, None)
        if self.beta > 0 and len(structure) > 1:
            pool = mate_within_groups(parent.reshape(-1, 2), structure, self.beta, context)
            pool = pool.repeat(2)[:count]
        else:
            pool = no_pools(count)
        y = population.x.take(parent, 0)
        cross_pairs(y, count, self.eta, self.probability, context)
        # Read-only, like DE's parents, so that the mutation's kernel is compiled only once.
        return y[:count], frozen(parent[:count]), pool

    def _cross_by_steps(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> tuple[Floats, Ints, Ints]:
        targets = checked_targets(population, structure, targets, context)
        mating = Tournament(self.tournament, beta=self.beta) if self.mating is None else self.mating
        crossover = self if self.crossover is None else self.crossover
        count = parents_of(crossover)
        parents, pool = mated_by(mating, population, structure, targets, count, context)
        y = crossed_by(crossover, population.x.take(parents, 0), context)
        return y, parents[:, 0].copy(), pool
