"""NSGA-II's variation: tournaments, simulated binary crossover, and mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

from typing_extensions import Doc, override

from .._core.protocols import Mating
from .._core.settings import Probability, documented
from .._core.values import Context, Ints, Offspring, Population, Structure, frozen, offspring_of
from ._simulated_binary import SimulatedBinary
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
from ._tournament import Couples, Decider, Tournament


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
        self._couples, self._tournament = Couples(), Tournament()

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        crossover = self if self.crossover is None else self.crossover
        mating, count, x = self._mating(), parents_of(crossover), population.x
        parents, pool = mated_by(mating, population, structure, targets, count, context)
        parent = frozen(parents[:, 0].copy())
        y = crossed_by(crossover, x.take(parents, 0), context)
        y = self._repaired(y, x, parent, context)
        y = self._mutated(y, x, parent, context)
        return offspring_of(y, parent, pool)

    def _mating(self) -> Mating:
        if self.mating is not None:
            return self.mating
        own = self._couples if self.crossover is None and self.parents == 2 else self._tournament
        own.criterion, own.beta = self.tournament, self.beta
        return own
