"""The built-in structure learners, and a base for those that fit from scratch."""

from ._addc import AddC
from ._batch import BatchLearner
from ._local_pca import LocalPCA
from ._online_addc import OnlineAddC
from ._scikit import KMeans, Sklearn
from ._som import SelfOrganisingMap
from ._unlearned import NoLearning, RandomGroups, WeightNeighbours

__all__ = [
    "AddC",
    "BatchLearner",
    "KMeans",
    "LocalPCA",
    "NoLearning",
    "OnlineAddC",
    "RandomGroups",
    "SelfOrganisingMap",
    "Sklearn",
    "WeightNeighbours",
]
