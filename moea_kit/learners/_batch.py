"""The timing that learners which fit from scratch have in common."""

from abc import ABC, abstractmethod

from numpy.typing import ArrayLike

from .._core.arguments import check_update, checked_rows
from .._core.values import Context, Offspring, Population, Replacements, Structure


class BatchLearner(ABC):
    """An optional base for a learner that clusters the whole population once a generation.

    Write `labels`. Between fits, as with `batch = 1`, a newcomer joins its parent's cluster.
    """

    __generation: int | None = None

    @abstractmethod
    def labels(self, population: Population, context: Context, /) -> ArrayLike:
        """One cluster label for each member."""

    def start(self, population: Population, context: Context) -> Structure:
        self.__generation = context.generation
        self.__structure = Structure.from_labels(self.labels(population, context))
        return self.__structure

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        if context.generation != self.__generation:
            return self.start(population, context)
        if len(replacements):
            size = len(self.__structure.home)
            check_update(population, replacements, offspring, size, context)
            checked_rows(offspring.parent, size)
            home = self.__structure.home.copy()
            home[replacements.slot] = home[offspring.parent[replacements.child]]
            self.__structure = Structure.from_labels(home)
        return self.__structure
