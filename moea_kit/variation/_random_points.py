"""Random search, as a control."""

from dataclasses import dataclass

import numpy as np

from .._core.arguments import checked_targets
from .._core.settings import documented
from .._core.values import Context, Ints, Offspring, Population, Structure


@documented
@dataclass
class RandomPoints:
    """Draws each child uniformly within the bounds, whatever the population holds."""

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        targets = checked_targets(population, structure, targets, context)
        lower, upper = context.lower, context.upper
        rand = context.rng.random((len(targets), len(lower)))
        whole = np.floor(lower + (upper - lower + 1) * rand)  # rounding would slight the two ends
        x = np.where(context.integer, whole, lower + (upper - lower) * rand)
        return Offspring(x.clip(lower, upper), targets)
