"""IBEA's selection."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.settings import Configurable, Positive, documented
from .._core.values import Context, Floats, Offspring, Population, Replacements

_REFERENCE = 2.0


@documented
@dataclass
class Indicator(Configurable):
    """Drops, one at a time, the point that the others make least needed by a binary indicator.

    It leaves `fitness` for mating. The most violating points leave first. Adaptive IBEA: Zitzler
    and Künzli (2004), Parallel Problem Solving from Nature VIII.
    """

    indicator: Annotated[Literal["epsilon", "hypervolume"], Doc("compares two points")] = "epsilon"
    kappa: Annotated[Positive, Doc("smaller lets the nearest rival count for more")] = 0.05

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        f = pareto.scaled(pool.f)
        values = _epsilon(f) if self.indicator == "epsilon" else _volume_difference(f)
        exponent = -values / (self.kappa * (np.abs(values).max() or 1.0))
        pressure = np.exp(np.minimum(exponent, 600))  # of row i on row j
        np.fill_diagonal(pressure, 0)
        fitness, stays = pressure.sum(axis=0), np.ones(len(pool), np.bool_)  # the paper's -F
        for level in np.sort(pool.violation)[: len(population) - 1 : -1]:
            worst = np.where(stays & (pool.violation == level), fitness, -np.inf).argmax()
            stays[worst] = False
            fitness -= pressure[worst]
        return Replacements.from_survivors(np.flatnonzero(stays), data={"fitness": fitness})


def _epsilon(f: Floats) -> Floats:
    """How far row i must move to dominate row j."""
    shift = np.full((len(f), len(f)), -np.inf)
    for column in f.T:
        np.maximum(shift, column[:, None] - column, out=shift)
    return shift


def _volume_difference(f: Floats) -> Floats:
    """What row j dominates and row i does not; less than 0 if i dominates j."""
    own, both = (_REFERENCE - f).prod(axis=1), np.ones((len(f), len(f)))
    for column in f.T:
        both *= _REFERENCE - np.maximum(column[:, None], column)
    return np.asarray(own - np.where(pareto.dominance(f), own[:, None], both))
