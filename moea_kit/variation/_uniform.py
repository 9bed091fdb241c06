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

    parents: ClassVar[int] = 2

    def cross(self, x: Floats, context: Context) -> Floats:
        return np.where(context.rng.random(x[:, 0].shape) < self.share, x[:, 1], x[:, 0])
