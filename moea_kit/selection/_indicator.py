"""IBEA's selection."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.settings import Configurable, Positive, documented
from .._core.values import Context, Floats, Offspring, Population, Replacements

_REFERENCE = 2.0  # of the hypervolume, with objectives in [0, 1]
_LARGEST_EXPONENT = 600  # sums of exp() stay finite
_LARGEST_TO_SUBTRACT = 1e9  # adding a larger term to a sum has rounded the other terms away


@documented
@dataclass
class Indicator(Configurable):
    """Drops, one at a time, the point with the worst fitness under a binary indicator I.

    The `fitness` of x, which it leaves for mating, is the sum over the others y of
    exp(-I(y, x) / (c `kappa`)), where c is the largest |I|. Lower is better. The most violating
    points leave first. Adaptive IBEA: Zitzler and Künzli (2004), Parallel Problem Solving from
    Nature VIII.
    """

    indicator: Annotated[Literal["epsilon", "hypervolume"], Doc("compares two points")] = "epsilon"
    kappa: Annotated[Positive, Doc("smaller lets the nearest rival count for more")] = 0.05

    def memory_needed(self, batch: int, context: Context) -> int:
        """Three floats for each pair of points."""
        return 24 * ((context.size or batch) + batch) ** 2

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        pool = population.join(offspring)
        loss = self._losses(pareto.scaled(pool.f))
        fitness = loss.sum(axis=0)  # the paper's -F
        stays = np.ones(len(pool), np.bool_)
        leavers_violations = np.sort(pool.violation)[len(population) :]
        for violation in leavers_violations[::-1]:
            candidates = stays & (pool.violation == violation)
            worst = np.where(candidates, fitness, -np.inf).argmax()
            stays[worst] = False
            if loss[worst, stays].max() <= _LARGEST_TO_SUBTRACT:
                fitness -= loss[worst]
            else:
                fitness = loss[stays].sum(axis=0)
        return Replacements.from_survivors(np.flatnonzero(stays), data={"fitness": fitness})

    def _losses(self, f: Floats) -> Floats:
        """Entry [i, j] is exp(-I(i, j) / (c kappa)): what row i adds to the fitness of row j."""
        values = _epsilon(f) if self.indicator == "epsilon" else _volume_difference(f)
        c = np.abs(values).max() or 1.0
        loss: Floats = np.exp(np.minimum(-values / (self.kappa * c), _LARGEST_EXPONENT))
        np.fill_diagonal(loss, 0)
        return loss


def _epsilon(f: Floats) -> Floats:
    """I_eps+(i, j) = max(f[i] - f[j]): how far row i must move to weakly dominate row j."""
    shift = np.full((len(f), len(f)), -np.inf)
    for column in f.T:
        np.maximum(shift, column[:, None] - column, out=shift)
    return shift


def _volume_difference(f: Floats) -> Floats:
    """I_HD(i, j) = H(j) - H(i) if row i dominates row j, and otherwise H(i and j) - H(i)."""
    volume = (_REFERENCE - f).prod(axis=1)
    overlap = np.ones((len(f), len(f)))
    for column in f.T:
        overlap *= _REFERENCE - np.maximum(column[:, None], column)
    return np.asarray(np.where(pareto.dominance(f), volume - volume[:, None], volume - overlap))
