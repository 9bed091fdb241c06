"""The built-in selections. Each prefers the feasible, and then the less violating."""

from ._by_objectives import ByObjectives
from ._crowding import Crowding
from ._decomposition import Decomposition
from ._hypervolume import Hypervolume
from ._reference_directions import ReferenceDirections

__all__ = ["ByObjectives", "Crowding", "Decomposition", "Hypervolume", "ReferenceDirections"]
