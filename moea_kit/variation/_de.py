"""OCEA's Algorithm 3: differential evolution (Price, Storn and Lampinen, 2005), then mutation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from typing_extensions import override

from .._core.arguments import checked_targets
from .._core.settings import documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Structure, offspring_of
from ._differential import Differential
from ._mating import Beta, Distinct, GlobalPoolSetting, with_mates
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

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        targets = checked_targets(population, structure, targets, context)
        parents, pool = self._choose_mates(population, structure, targets, context)  # line 1
        parent = targets if self.mating is None else parents[:, 0].copy()
        x = population.x
        y = self._differ(x, parents, context)  # line 2
        y = self._repaired(y, x, parent, context)  # line 3
        y = self._mutated(y, x, parent, context)  # lines 4 and 5
        return offspring_of(y, parent, pool)

    def _choose_mates(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> tuple[Ints, Ints]:
        """Each child's parents, of which the first is the one that moves, and its mating pool."""
        count = self.parents if self.crossover is None else parents_of(self.crossover)
        if self.mating is not None:
            return mated_by(self.mating, population, structure, targets, count, context)
        return with_mates(
            structure, targets, count - 1, self.beta, self.global_pool, self.distinct, context.rng
        )

    def _differ(self, x: Floats, parents: Ints, context: Context) -> Floats:
        if self.mating is None and self.crossover is None:
            return self._trials(x, parents, context.rng)
        return crossed_by(self if self.crossover is None else self.crossover, x[parents], context)
