"""NSGA-II's variation: tournaments, simulated binary crossover, and mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

from typing_extensions import Doc, override

from .._core.arguments import check_members
from .._core.settings import Probability, documented
from .._core.values import Context, Ints, Offspring, Population, Structure, offspring_of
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
from ._tournament import Decider, Tournament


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
        self._tournament = Tournament()

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        check_members(population, structure, context)
        x, crossover = population.x, self if self.crossover is None else self.crossover
        count = parents_of(crossover)
        parents, pool = self._mated(population, structure, targets, count, context)
        parent = parents[:, 0].copy()
        y = crossed_by(crossover, x.take(parents, 0), context)
        y = self._repaired(y, x, parent, context)
        y = self._mutated(y, x, parent, context)
        return offspring_of(y, parent, pool)

    def _mated(
        self,
        population: Population,
        structure: Structure,
        targets: Ints,
        count: int,
        context: Context,
    ) -> tuple[Ints, Ints]:
        if self.mating is not None:
            return mated_by(self.mating, population, structure, targets, count, context)
        own = self._tournament
        own.criterion, own.beta = self.tournament, self.beta
        if len(targets) > 1 and self.crossover is None and count == 2:
            couples, pool = own.mate(population, structure, targets[::2], count, context)
            return _twice_each(couples, pool, len(targets))
        return own.mate(population, structure, targets, count, context)


def _twice_each(couples: Ints, pool: Ints, children: int) -> tuple[Ints, Ints]:
    """A couple (a, b) has two children, as (a, b) and (b, a). An odd batch drops the last."""
    parents = couples.repeat(2, axis=0)
    parents[1::2] = couples[:, ::-1]
    return parents[:children], pool.repeat(2)[:children]
