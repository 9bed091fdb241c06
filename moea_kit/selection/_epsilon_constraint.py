"""Constraints that tighten as a run goes on."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.protocols import Selection
from .._core.settings import Configurable, Natural, Positive, Probability, documented
from .._core.values import Context, Floats, Offspring, Population, Replacements
from ._crowding import Crowding


@documented
@dataclass
class EpsilonConstraint(Configurable):
    """Shows another selection a violation of up to epsilon as none, and lowers epsilon to 0.

    Early on, a population can then cross infeasible regions. In generation t < T_c, epsilon is
    epsilon(0) (1 - t / T_c)^cp. Takahama and Sakai (2006), IEEE Congress on Evolutionary
    Computation.
    """

    selection: Annotated[Selection, Doc("the one to wrap")] = field(default_factory=Crowding)
    generations: Annotated[Natural, Doc("when epsilon reaches 0 (T_c)")] = 150
    quantile: Annotated[Probability, Doc("of the first violations, for the first epsilon")] = 0.2
    power: Annotated[Positive, Doc("larger lowers epsilon sooner (cp)")] = 5.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._initial: float | None = None  # epsilon(0)
        self._epsilon = 0.0

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        if self._initial is None:
            self._initial = float(np.quantile(population.violation, self.quantile, method="lower"))
        if context.generation < self.generations:
            remaining = 1 - context.generation / self.generations
            self._epsilon = self._initial * remaining**self.power
        else:
            self._epsilon = 0.0
        if self._epsilon > 0:
            population = population.changed(violation=self._relaxed(population.violation))
            offspring = offspring.changed(violation=self._relaxed(offspring.violation))
        return self.selection.select(population, offspring, context)

    def diagnostics(self) -> dict[str, float]:
        """The present epsilon."""
        return {"epsilon": self._epsilon}

    def _relaxed(self, violation: Floats) -> Floats:
        return np.where(violation <= self._epsilon, 0.0, violation)
