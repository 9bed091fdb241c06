"""Bringing children back within the bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import checked_copy
from .._core.compile import nonallocating_kernel
from .._core.settings import documented
from .._core.values import Context, Floats


@documented
@dataclass
class Clip:
    """Onto the bound."""

    def repair(self, x: Floats, parents: Floats, context: Context) -> Floats:
        return clipped_copy(x, context)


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


@nonallocating_kernel
def clip_in_place(x: Floats, a: Floats, b: Floats) -> None:
    for i in range(len(x)):
        for j in range(x.shape[1]):
            value = a[j] if x[i, j] < a[j] else x[i, j]
            x[i, j] = b[j] if value > b[j] else value


def clipped_copy(x: ArrayLike, context: Context) -> Floats:
    """`clip` for points (k, n), in a third of the time."""
    y = checked_copy(x, context)
    clip_in_place(y, context.lower, context.upper)
    return y
