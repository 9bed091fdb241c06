"""RM-MEDA's partition (Zhang, Zhou and Jin, 2008), by Kambhatla and Leen's local PCA."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc, override

from .._core.scikit import one_thread
from .._core.settings import Configurable, Count, documented
from .._core.values import Context, Floats, Ints, Population
from ._batch import BatchLearner
from ._geometry import MaxClusters, Scaled, coordinates


@documented
@dataclass
class LocalPCA(Configurable, BatchLearner):
    """Assigns each member to the nearest of K flat (m-1)-dimensional pieces, and refits them.

    The variation `manifold` fits the final models. RM-MEDA: Zhang, Zhou and Jin (2008), IEEE
    Trans. Evolutionary Computation 12(1).
    """

    max_clusters: MaxClusters = 5
    max_rounds: Annotated[Count, Doc("the most rounds of refitting and reassigning")] = 50
    scaled: Scaled = False

    @override
    def labels(self, population: Population, context: Context) -> Ints:
        x = coordinates(population.x, self.scaled, context)
        dimensions = min(population.f.shape[1], x.shape[1]) - 1
        seeds = x[context.rng.permutation(len(x))[: self.max_clusters]]
        with one_thread():  # on a busy machine, threads make these decompositions 50 times slower
            return self._reassigned(x, seeds, dimensions)

    def _reassigned(self, x: Floats, seeds: Floats, dimensions: int) -> Ints:
        distance = ((x - seeds[:, None]) ** 2).sum(axis=2)
        labels: Ints = distance.argmin(axis=0)
        changed = np.unique(labels)
        for _ in range(self.max_rounds):
            distance[changed] = subspace_distances(x, labels == changed[:, None], dimensions)
            previous, labels = labels, distance.argmin(axis=0)
            moved = labels != previous
            touched = np.zeros(len(seeds), np.bool_)
            touched[labels[moved]] = touched[previous[moved]] = True
            changed = np.flatnonzero(touched & (np.bincount(labels, minlength=len(seeds)) > 0))
            if not len(changed):
                break
        return labels


def subspace_distances(x: Floats, membership: np.ndarray, dimensions: int) -> Floats:
    """Each row's squared distance from each cluster's affine principal subspace, as (K, N)."""
    weights = membership / membership.sum(axis=1, keepdims=True)
    offsets = x - (weights @ x)[:, None]
    covariance = (offsets * weights[:, :, None]).transpose(0, 2, 1) @ offsets
    variances, axes = np.linalg.eigh(covariance)
    first = x.shape[1] - dimensions
    # A cluster too small to span the subspace has arbitrary further axes: leave those out.
    spanned = variances[:, first:] > 1e-12 * variances[:, -1:]
    along = offsets @ (axes[:, :, first:] * spanned[:, None])
    return np.asarray(
        np.einsum("kij,kij->ki", offsets, offsets) - np.einsum("kij,kij->ki", along, along)
    )
