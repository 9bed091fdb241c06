"""The original AddC (Guedalia, London and Werman, 1999): Algorithm 1 of the OCEA paper."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.arguments import check_update, check_values
from .._core.compile import kernel, kernel_helper
from .._core.errors import ComponentError
from .._core.settings import Configurable, Natural, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, Structure
from ._geometry import MaxClusters, Scaled, assign, coordinates, merge, nearest


@documented
@dataclass
class AddC(Configurable):
    """Clusters the stream of admitted children, and never forgets a member that leaves.

    Each member belongs to the nearest centroid that has seen at least `epsilon` points. Guedalia,
    London and Werman (1999), Neural Computation 11(2).
    """

    max_clusters: MaxClusters = 7
    epsilon: Annotated[Natural, Doc("clusters that have seen fewer points are left out")] = 2
    scaled: Scaled = False

    def start(self, population: Population, context: Context) -> Structure:
        check_values(population, context)
        k_max = min(self.max_clusters, len(population))
        self._centres = np.zeros((k_max, population.x.shape[1]))
        self._counts = np.zeros(k_max)
        self._clusters = 0  # how many of those rows are in use
        return self._learn(population.x, population, context)

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        size = len(self._structure.home) if hasattr(self, "_structure") else None
        check_update(population, replacements, offspring, size, context)
        if population.x.shape[1] != self._centres.shape[1]:
            raise ComponentError(f"the learner was started with {self._centres.shape[1]} variables")
        if not len(replacements):
            return self._structure
        return self._learn(offspring.x[np.unique(replacements.child)], population, context)

    def _learn(self, arrivals: Floats, population: Population, context: Context) -> Structure:
        stream = np.array(coordinates(arrivals, self.scaled, context))
        self._clusters = _absorb(self._centres, self._counts, self._clusters, stream)
        counts = self._counts[: self._clusters]
        kept = np.flatnonzero(counts >= min(self.epsilon, counts.max()))  # line 8
        members = np.array(coordinates(population.x, self.scaled, context))
        self._structure = Structure.from_labels(_labels(self._centres[kept], members))
        return self._structure


# In NumPy, these loops make a run up to twice as long.


@kernel
def _absorb(z: Floats, c: Floats, m: int, stream: Floats) -> int:
    """As in the paper, z are the centroids, c their counters and m their number. Returns m."""
    k_max = len(z)
    for i in range(len(stream)):  # line 7
        y = stream[i]
        if m > 0:
            winner, _ = nearest(z, m, y, -1)  # line 1
            c[winner] += 1  # line 2, counting first: as printed, it divides by zero
            for j in range(len(y)):
                z[winner, j] += (y[j] - z[winner, j]) / c[winner]
        if m < k_max:  # line 3
            delta = m
            m += 1
        elif k_max == 1:  # there is no pair to merge
            continue
        else:
            gamma, delta = _closest_pair(z)  # line 4
            merge(z, c, gamma, delta)  # line 5
        assign(z[delta], y)  # line 6
        c[delta] = 0
    return m


@kernel_helper
def _closest_pair(z: Floats) -> tuple[int, int]:
    gamma, delta, least = 0, 1, np.inf
    for k in range(1, len(z)):
        earlier, distance = nearest(z, k, z[k], -1)
        if distance < least:
            gamma, delta, least = earlier, k, distance
    return gamma, delta


@kernel
def _labels(centres: Floats, points: Floats) -> Ints:
    labels = np.empty(len(points), np.int64)
    for i in range(len(points)):
        labels[i] = nearest(centres, len(centres), points[i], -1)[0]
    return labels
