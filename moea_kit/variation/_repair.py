"""Bringing children back within the bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core.compile import entry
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


@entry
def clip_in_place(x: Floats, a: Floats, b: Floats) -> None:
    for i in range(len(x)):
        for j in range(x.shape[1]):
            x[i, j] = min(max(x[i, j], a[j]), b[j])
