"""The built-in ways to draw the first population."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from ._core.errors import InputError
from ._core.settings import Configurable, Probability, documented
from ._core.values import Context, Floats
from ._core.warned import ignored

__all__ = ["Densities", "LatinHypercube", "Sobol", "Uniform"]


@documented
@dataclass
class Uniform:
    """Independent uniform points."""

    def sample(self, count: int, context: Context) -> Floats:
        return _scaled_to_bounds(context.rng.random((count, len(context.lower))), context)


@documented
@dataclass
class LatinHypercube:
    """One point in each of N slices of every variable (McKay, Beckman and Conover, 1979)."""

    def sample(self, count: int, context: Context) -> Floats:
        from scipy.stats import qmc

        design = qmc.LatinHypercube(len(context.lower), seed=context.rng)
        return _scaled_to_bounds(design.random(count), context)


@documented
@dataclass
class Sobol:
    """The first points of a scrambled Sobol' (1967) sequence."""

    def sample(self, count: int, context: Context) -> Floats:
        from scipy.stats import qmc

        if len(context.lower) > qmc.Sobol.MAXDIM:
            raise InputError(f"sampling 'sobol' has a limit of {qmc.Sobol.MAXDIM:,} variables")
        with ignored(UserWarning):  # that N is not a power of 2
            unit = qmc.Sobol(len(context.lower), seed=context.rng).random(count)
        return _scaled_to_bounds(unit, context)


@documented
@dataclass
class Densities(Configurable):
    """Uniform points, some of which vary in density, the chance that a flag is set, from 0 to 1.

    A uniform point has about half of its flags set, far from either end of a front. Points with
    very few set, or very many, are much alike, so the rest stay uniform to keep the diversity.
    """

    share: Annotated[Probability, Doc("the fraction of the points whose density varies")] = 0.25

    def sample(self, count: int, context: Context) -> Floats:
        unit, is_flag = context.rng.random((count, len(context.lower))), context.binary.copy()
        for flags in context.choices:
            is_flag[flags] = False
        stratified = context.rng.permutation(count) + context.rng.random(count)
        n_varied = round(self.share * count)
        is_varied = stratified < n_varied
        density = np.full(count, 0.5)
        density[is_varied] = stratified[is_varied] / n_varied
        as_flags = np.ceil(context.lower) + (unit < density[:, None])
        return np.where(is_flag, as_flags, _scaled_to_bounds(unit, context))


def _scaled_to_bounds(unit: Floats, context: Context) -> Floats:
    """lower + unit x (upper - lower), which rounding must not carry past `upper`."""
    return np.minimum(context.lower + unit * (context.upper - context.lower), context.upper)
