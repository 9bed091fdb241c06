"""A search along one variable at a time."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.errors import ComponentError
from .._core.settings import (
    Configurable,
    Positive,
    documented,
)
from .._core.values import Bools, Context, Floats, Ints, Offspring, Population, Structure


@documented
@dataclass
class Coordinate(Configurable):
    """Moves one variable of each target, by a step of any size from its whole range down.

    Large steps leave a local front, and small ones settle into the next. The idea is that of
    multiple trajectory search (Tseng and Chen, 2009), with step sizes drawn instead of adapted.
    """

    decades: Annotated[Positive, Doc("how many powers of ten the step sizes span")] = 3.0

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        x = np.array(population.take(targets).x)
        if not x.shape[1:] == context.lower.shape == context.upper.shape == context.binary.shape:
            raise ComponentError(f"members {x.shape} do not fit bounds {context.lower.shape}")
        draws = context.rng.random((len(x), 4))
        _step(x, context.lower, context.upper, context.binary, self.decades, draws)
        return Offspring(x, targets)


@kernel
def _step(
    x: Floats, lower: Floats, upper: Floats, binary: Bools, decades: float, draws: Floats
) -> None:
    """A step that would leave the bounds mostly goes the other way, and sometimes stops on one."""
    for i in range(len(x)):
        j = int(draws[i, 0] * x.shape[1])
        step = 10.0 ** (-decades * draws[i, 1]) * (2 * draws[i, 2] - 1) * (upper[j] - lower[j])
        if not lower[j] <= x[i, j] + step <= upper[j] and draws[i, 3] < 0.8:
            step = -step
        moved = lower[j] + (upper[j] - x[i, j]) if binary[j] else x[i, j] + step
        x[i, j] = min(max(moved, lower[j]), upper[j])
