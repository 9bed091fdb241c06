"""OCEA's Algorithm 3: differential evolution (Price, Storn and Lampinen, 2005), then mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from typing_extensions import override

from .._core.arguments import check_members
from .._core.settings import documented
from .._core.values import Context, Ints, Offspring, Population, Structure, offspring_of
from ._differential import Differential
from ._mating import Beta, Distinct, GlobalPoolSetting, Restricted
from ._steps import (
    CrossoverStep,
    MatingStep,
    Mutating,
    checked_step,
    crossed_by,
    mated_by,
    parents_of,
)


@documented
@dataclass(kw_only=True)
class DE(Mutating, Differential):
    """Moves each target by a multiple of the difference between two mates, then mutates it.

    The defaults are OCEA's (Sun, Zhang, Zhou and Zhang, 2016). With `pull = 1` this is
    DE/current-to-rand/1 (Price, 1999), which also draws a group together. `base = "random"` with
    `distinct` and `forced` is DE/rand/1/bin (Storn and Price, 1997).
    """

    beta: Beta = 0.6
    global_pool: GlobalPoolSetting = "one-per-group"
    distinct: Distinct = False
    mating: MatingStep = None
    crossover: CrossoverStep = None

    _settings_of_steps: ClassVar = {
        "mating": ("beta", "global_pool", "distinct"),
        "crossover": ("f", "cr", "pull", "base", "forced"),
    }

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.mating = checked_step("mating", self.mating)
        self.crossover = checked_step("crossover", self.crossover)
        self._restricted = Restricted()

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        check_members(population, structure, context)
        x, crossover = population.x, self if self.crossover is None else self.crossover
        count = parents_of(crossover)
        parents, pool = self._mated(population, structure, targets, count, context)  # line 1
        parent = parents[:, 0].copy()
        y = crossed_by(crossover, x.take(parents, 0), context)  # line 2
        y = self._repaired(y, x, parent, context)  # line 3
        y = self._mutated(y, x, parent, context)  # lines 4 and 5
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
        own = self._restricted
        own.beta, own.global_pool, own.distinct = self.beta, self.global_pool, self.distinct
        return own.mate(population, structure, targets, count, context)
