"""Settings and distances that the clustering learners share."""

from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel_helper
from .._core.settings import Count
from .._core.values import Context, Floats

MaxClusters = Annotated[Count, Doc("the most clusters (K)")]
Scaled = Annotated[bool, Doc("measure distances with each variable scaled to its bounds")]


def scales(scaled: bool, context: Context) -> Floats:
    """What each variable is multiplied by before distances are measured."""
    width = context.upper - context.lower
    return 1 / np.where(scaled & (width > 0), width, 1.0)


def coordinates(x: Floats, scaled: bool, context: Context) -> Floats:
    return (x - context.lower) * scales(scaled, context) if scaled else x


@kernel_helper
def nearest(centres: Floats, count: int, point: Floats, skip: int) -> tuple[int, float]:
    """The first `count` centres' nearest to `point`, other than `skip`; its squared distance."""
    best, least = -1, np.inf
    for k in range(count):
        distance = 0.0
        for j in range(len(point)):
            distance += (centres[k, j] - point[j]) ** 2
        if k != skip and (distance < least or best < 0):
            best, least = k, distance
    return best, least


@kernel_helper
def merge(centres: Floats, counts: Floats, gamma: int, delta: int) -> None:
    """z_gamma = (z_gamma c_gamma + z_delta c_delta) / (c_gamma + c_delta), and the counts add.

    It is written as a step from z_gamma, which leaves two equal centroids exactly where they are.
    """
    total = counts[gamma] + counts[delta]
    if total > 0:
        share = counts[delta] / total
        for j in range(centres.shape[1]):
            centres[gamma, j] += share * (centres[delta, j] - centres[gamma, j])
    counts[gamma] = total


@kernel_helper
def assign(target: Floats, source: Floats) -> None:
    """`target[:] = source`, which takes Numba seconds to compile."""
    for j in range(len(source)):
        target[j] = source[j]
