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
        wholes = (*context.permutations, *(context.choices if self.whole_choices else ()))
        if wholes:
            begins_variable = np.ones(x.shape[2], np.bool_)
            for columns in wholes:
                begins_variable[columns.start + 1 : columns.stop] = False
            variable = begins_variable.cumsum() - 1
            is_second = (context.rng.random((len(x), variable[-1] + 1)) < self.share)[:, variable]
        else:
            is_second = context.rng.random(x[:, 0].shape) < self.share
        return np.where(is_second, x[:, 1], x[:, 0])
