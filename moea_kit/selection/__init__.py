"""The built-in selections. Each prefers the feasible, and then the less violating."""

from ._by_objectives import ByObjectives
from ._crowding import Crowding
from ._decomposition import Decomposition
from ._hypervolume import Hypervolume
from ._niches import Niches
from ._reference_directions import ReferenceDirections

__all__ = [
    "ByObjectives",
    "Crowding",
    "Decomposition",
    "Hypervolume",
    "Niches",
    "ReferenceDirections",
]
