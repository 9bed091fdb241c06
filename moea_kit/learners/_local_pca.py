"""RM-MEDA's partition (Zhang, Zhou and Jin, 2008), by Kambhatla and Leen's local PCA."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc, override

from .._core.scikit import one_thread
from .._core.settings import Configurable, Count, documented
from .._core.values import Bools, Context, Floats, Ints, Population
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
            return self._partition(x, seeds, dimensions)

    def _partition(self, x: Floats, seeds: Floats, dimensions: int) -> Ints:
        """Each model begins as one point. One that loses all its members stays as it was."""
        distance = ((x - seeds[:, None]) ** 2).sum(axis=2)  # from each model to each row
        labels: Ints = distance.argmin(axis=0)
        to_refit = np.unique(labels)
        for _ in range(self.max_rounds):
            distance[to_refit] = _subspace_distances(x, labels == to_refit[:, None], dimensions)
            previous, labels = labels, distance.argmin(axis=0)
            moved = labels != previous
            if not moved.any():
                break
            changed = np.zeros(len(seeds), np.bool_)
            changed[labels[moved]] = changed[previous[moved]] = True
            sizes = np.bincount(labels, minlength=len(seeds))
            to_refit = np.flatnonzero(changed & (sizes > 0))
        return labels


def _subspace_distances(x: Floats, membership: Bools, dimensions: int) -> Floats:
    """Each row's squared distance from each cluster's affine principal subspace.

    Both `membership` and the result have shape (K, N).
    """
    shares = membership / membership.sum(axis=1, keepdims=True)
    means = shares @ x
    offsets = x - means[:, None]  # (K, N, n)
    covariance = (offsets * shares[:, :, None]).transpose(0, 2, 1) @ offsets
    variances, axes = np.linalg.eigh(covariance)  # the largest come last
    principal = slice(x.shape[1] - dimensions, None)
    # A cluster too small to span the subspace has arbitrary further axes: leave those out.
    spanned = variances[:, principal] > 1e-12 * variances[:, -1:]
    projections = offsets @ np.where(spanned[:, None], axes[:, :, principal], 0.0)
    return _squared_lengths(offsets) - _squared_lengths(projections)  # Pythagoras


def _squared_lengths(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("kij,kij->ki", vectors, vectors))
