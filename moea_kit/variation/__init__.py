"""The built-in variations, and the steps that they are made of."""

from .._core.values import order_of, places_of
from ._adaptive import Adaptive
from ._cma import CMA
from ._coordinate import Coordinate
from ._de import DE
from ._differential import Differential, de_crossover
from ._flag_mutations import Exchange, Flip, Resetting
from ._manifold import Manifold
from ._mating import Restricted, restricted_mating
from ._moves import Moves
from ._mutation import Gaussian, NoMutation, Polynomial, polynomial_mutation
from ._no_crossover import NoCrossover
from ._permutation_crossovers import OrderCrossover, PartiallyMapped
from ._permutation_mutations import Insertion, Inversion, Swap
from ._random_points import RandomPoints
from ._repair import Clip, Midpoint, Reflect, clip
from ._sbx import SBX
from ._scalarised import Scalarised
from ._simulated_binary import SimulatedBinary, sbx_crossover
from ._swarm import Swarm
from ._tournament import Tournament, tournament
from ._uniform import UniformCrossover

__all__ = [
    "CMA",
    "DE",
    "SBX",
    "Adaptive",
    "Clip",
    "Coordinate",
    "Differential",
    "Exchange",
    "Flip",
    "Gaussian",
    "Insertion",
    "Inversion",
    "Manifold",
    "Midpoint",
    "Moves",
    "NoCrossover",
    "NoMutation",
    "OrderCrossover",
    "PartiallyMapped",
    "Polynomial",
    "RandomPoints",
    "Reflect",
    "Resetting",
    "Restricted",
    "Scalarised",
    "SimulatedBinary",
    "Swap",
    "Swarm",
    "Tournament",
    "UniformCrossover",
    "clip",
    "de_crossover",
    "order_of",
    "places_of",
    "polynomial_mutation",
    "restricted_mating",
    "sbx_crossover",
    "tournament",
]
