"""Dominance, ranks, crowding, hypervolume contributions and weights, for your own components.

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

__all__ = [
    "contributions",
    "crowding",
    "dominance",
    "front",
    "improvements",
    "ranks",
    "scaled",
    "thin",
    "weights",
]
