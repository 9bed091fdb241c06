"""Bringing children back within the bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import ComponentError
from .._core.settings import documented
from .._core.values import Context, Floats


@documented
@dataclass
class Clip:
    """Onto the bound."""

    def repair(self, x: Floats, parents: Floats, context: Context) -> Floats:
        return clip(x, context)


@documented
@dataclass
class Midpoint:
    """Halfway between the bound and the parent (Price, Storn and Lampinen, 2005)."""

    def repair(self, x: Floats, parents: Floats, context: Context) -> Floats:
        bound = clip(x, context)
        return np.where(bound == x, bound, bound + (parents - bound) / 2)


@documented
@dataclass
class Reflect:
    """Back inside by as much as it was outside."""

    def repair(self, x: Floats, parents: Floats, context: Context) -> Floats:
        bound = clip(x, context)
        return clip(bound + (bound - x), context)


def clip(x: ArrayLike, context: Context) -> Floats:
    """`x`, with each value beyond a bound moved onto it."""
    return np.minimum(np.maximum(np.asarray(x, np.float64), context.lower), context.upper)


def matrices(context: Context, *arrays: ArrayLike) -> list[Floats]:
    """Writable copies, checked to be equally many points, since kernels check no index."""
    copies = [np.array(array, np.float64, order="C") for array in arrays]
    shapes = {copy.shape for copy in copies}
    widths = {copies[0].shape[1:], context.lower.shape, context.upper.shape, context.binary.shape}
    if len(shapes) > 1 or len(widths) > 1:
        raise ComponentError(f"expected arrays of one shape (k, {len(context.lower)}): {shapes}")
    return copies
