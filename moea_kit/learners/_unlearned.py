"""Structures that do not look at the members: two controls, and MOEA/D's neighbourhoods."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from typing_extensions import Doc, override

from .._core.settings import Configurable, Count, documented
from .._core.values import (
    Context,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    single_group,
)
from ..pareto._weights import weights_for
from ._batch import BatchLearner
from ._geometry import MaxClusters


class _Fixed(Configurable, ABC):
    """A learner whose first structure serves for the whole run."""

    _structure: Structure | None = None

    @abstractmethod
    def start(self, population: Population, context: Context) -> Structure: ...

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        if self._structure is None:
            return self.start(population, context)
        return self._structure


@documented
@dataclass
class NoLearning(_Fixed):
    """One group: the whole population."""

    def start(self, population: Population, context: Context) -> Structure:
        self._structure = single_group(len(population))
        return self._structure


@documented
@dataclass
class RandomGroups(Configurable, BatchLearner):
    """Equal groups drawn anew each generation: restricted mating with nothing learned."""

    max_clusters: MaxClusters = 7

    @override
    def labels(self, population: Population, context: Context) -> Ints:
        return context.rng.permutation(len(population)) % self.max_clusters


@documented
@dataclass
class WeightNeighbours(_Fixed):
    """MOEA/D's neighbourhoods: row i's group is the rows with the weights nearest to weight i.

    Zhang and Li (2007), IEEE Trans. Evolutionary Computation 11(6).
    """

    neighbours: Annotated[Count, Doc("the size of each group, its own row included")] = 20

    needs_rows_to_follow_weights: ClassVar[bool] = True

    def start(self, population: Population, context: Context) -> Structure:
        size, m = population.f.shape
        weights = weights_for(size, m, context.weights)
        groups = []
        for weight in weights:
            # Rounded, so that the lattice's equal distances are settled by row, on every machine.
            squares = ((weights - weight) ** 2).sum(axis=1).round(12)
            nearest = squares.argsort(kind="stable")[: self.neighbours]
            groups.append(nearest.copy())  # a view would keep all N rows in memory
        self._structure = Structure(groups, np.arange(size))
        return self._structure
