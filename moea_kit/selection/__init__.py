"""The built-in selections. Each prefers the feasible, and then the less violating."""

from ._angle_penalty import AnglePenalty
from ._by_objectives import ByObjectives
from ._contribution import Contribution
from ._crowding import Crowding
from ._decomposition import Decomposition
from ._epsilon_constraint import EpsilonConstraint
from ._geometry import Geometry
from ._hypervolume import Hypervolume
from ._indicator import Indicator
from ._leaders import Leaders
from ._lineages import Lineages
from ._niches import Niches
from ._parents import OneToOne, ParentFirst
from ._reference_directions import ReferenceDirections
from ._reference_points import ReferencePoints
from ._strength import Strength

__all__ = [
    "AnglePenalty",
    "ByObjectives",
    "Contribution",
    "Crowding",
    "Decomposition",
    "EpsilonConstraint",
    "Geometry",
    "Hypervolume",
    "Indicator",
    "Leaders",
    "Lineages",
    "Niches",
    "OneToOne",
    "ParentFirst",
    "ReferenceDirections",
    "ReferencePoints",
    "Strength",
]
