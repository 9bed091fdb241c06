"""Random search, as a control."""

from dataclasses import dataclass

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
        x = lower + (upper - lower) * context.rng.random((len(targets), len(lower)))
        return Offspring(x.clip(lower, upper), targets)
