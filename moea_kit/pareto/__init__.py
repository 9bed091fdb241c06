"""Dominance, ranks, crowding, hypervolume contributions, weights and scalarisers, for components.

`f` has one row for each point, and every objective is minimised.
"""

from ._checked import (
    contributions,
    crowding,
    dominance,
    front,
    improvements,
    ranks,
    scaled,
    thin,
    weights,
)
from ._scalarisers import pbi, tchebycheff, weighted_sum

__all__ = [
    "contributions",
    "crowding",
    "dominance",
    "front",
    "improvements",
    "pbi",
    "ranks",
    "scaled",
    "tchebycheff",
    "thin",
    "weighted_sum",
    "weights",
]
