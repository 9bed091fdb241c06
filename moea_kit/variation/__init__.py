"""The built-in variations, and the parts that they are made of."""

from ._adaptive import Adaptive
from ._de import DE, de_crossover
from ._manifold import Manifold
from ._mating import restricted_mating, tournament
from ._mutation import clip, polynomial_mutation
from ._sbx import SBX, sbx_crossover

__all__ = [
    "DE",
    "SBX",
    "Adaptive",
    "Manifold",
    "clip",
    "de_crossover",
    "polynomial_mutation",
    "restricted_mating",
    "sbx_crossover",
    "tournament",
]
