"""Uniform crossover."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from typing_extensions import Doc

from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats


@documented
@dataclass
class UniformCrossover(Configurable):
    """Takes each variable whole from one of two parents (Syswerda, 1989)."""

    share: Annotated[Probability, Doc("each variable's chance of coming from the second")] = 0.5
    whole_choices: Annotated[bool, Doc("a choice is one variable, and not one for each flag")] = (
        False
    )

    parents: ClassVar[int] = 2

    def cross(self, x: Floats, context: Context) -> Floats:
        is_second = context.rng.random(x[:, 0].shape) < self.share
        if wholes := (*context.permutations, *(context.choices if self.whole_choices else ())):
            deciding = np.arange(x.shape[2])
            for columns in wholes:
                deciding[columns] = columns.start
            is_second = is_second.take(deciding, axis=1)
        return np.where(is_second, x[:, 1], x[:, 0])
