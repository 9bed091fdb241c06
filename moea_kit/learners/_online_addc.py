"""OCEA's online clustering: lines 7-21 of Algorithm 4 (Sun, Zhang, Zhou and Zhang, 2016)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.arguments import check_update, check_values
from .._core.compile import kernel_helper, nonallocating_kernel
from .._core.errors import ComponentError
from .._core.settings import Configurable, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    partition,
)
from ._geometry import MaxClusters, Scaled, merge, nearest, scales


class _Clusters(NamedTuple):
    """The first m entries of each array but `label` are the m clusters."""

    label: Ints  # each member's cluster
    z: Floats  # centroids
    c: Floats  # counters
    partner: Ints  # the nearest other cluster, or -1 if that is not known
    gap: Floats  # the squared distance to that one


@documented
@dataclass
class OnlineAddC(Configurable):
    """OCEA's learner: each admitted child opens a cluster, and the two closest clusters merge.

    It starts with one cluster per member and merges once per child, so the count falls to
    `max_clusters` gradually, as members leave. Sun, Zhang, Zhou and Zhang (2016),
    arXiv:1606.05169.
    """

    max_clusters: MaxClusters = 7
    scaled: Scaled = False

    def start(self, population: Population, context: Context) -> Structure:
        check_values(population, context)
        size = len(population)
        self._scales = scales(self.scaled, context)
        self._points = population.x * self._scales
        self._clusters = _Clusters(  # Algorithm 2, line 2: each member is a cluster
            label=np.arange(size),
            z=self._points.copy(),
            c=np.ones(size),
            partner=np.full(size, -1),
            gap=np.zeros(size),
        )
        self._structure = partition(self._clusters.label, size)
        return self._structure

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        size = len(self._points) if hasattr(self, "_points") else None
        if size is None or replacements.slot.size:
            check_update(population, replacements, offspring, size, context)
            if offspring.x.shape[1] != len(self._scales):
                raise ComponentError(f"the learner was started with {len(self._scales)} variables")
            arrivals = offspring.x.take(replacements.child, 0)
            if self.scaled:
                arrivals *= self._scales
            m = _update(
                self._clusters,
                len(self._structure),
                self.max_clusters,
                self._points,
                replacements.slot,
                arrivals,
            )
            self._structure = partition(self._clusters.label, m)
        return self._structure

    @property
    def centroids(self) -> Floats:
        """The centroid of each group of the latest structure."""
        return self._clusters.z[: len(self._structure)] / self._scales


@nonallocating_kernel
def _update(clusters: _Clusters, m: int, k_max: int, x: Floats, slots: Ints, y: Floats) -> int:
    """Each admitted child y (line 7) replaces the member x* in its slot. Returns the new m."""
    label, z, c, partner, gap = clusters
    for i in range(len(slots)):
        slot = slots[i]
        k = label[slot]  # line 8: x* leaves its cluster k
        c[k] -= 1
        if c[k] == 0:  # line 9
            m = _remove(clusters, m, k, k)  # line 10
        else:
            for j in range(z.shape[1]):  # line 12
                z[k, j] -= (x[slot, j] - z[k, j]) / c[k]
            _forget_distances(partner, gap, m, k)

        for j in range(z.shape[1]):  # lines 14 and 15: y takes the slot, in a cluster of its own
            z[m, j] = x[slot, j] = y[i, j]
        label[slot], c[m] = m, 1
        m += 1
        _forget_distances(partner, gap, m, m - 1)

        if m > k_max:  # line 16
            gamma, delta = _closest_pair(z, partner, gap, m)  # line 17
            merge(z, c, gamma, delta)  # line 18
            _forget_distances(partner, gap, m, gamma)
            m = _remove(clusters, m, delta, gamma)
    return m


@kernel_helper
def _closest_pair(z: Floats, partner: Ints, gap: Floats, m: int) -> tuple[int, int]:
    """The closest pair, found lazily, or the N starting clusters would make the cost cubic.

    Every pair's distance is at least the `gap` of one of the two. A cluster with no `partner` has
    only a lower bound, and is measured again when that bound is the least.
    """
    while True:
        k = m * 0  # a literal would have `nearest` compiled twice
        for other in range(m):
            if gap[other] < gap[k]:
                k = other
        if partner[k] >= 0:
            return min(k, partner[k]), max(k, partner[k])
        partner[k], gap[k] = nearest(z, m, z[k], k)


@kernel_helper
def _forget_distances(partner: Ints, gap: Floats, m: int, k: int) -> None:
    """Centroid k has moved."""
    for other in range(m):
        if partner[other] == k:
            partner[other] = -1
    partner[k], gap[k] = -1, 0.0


@kernel_helper
def _remove(clusters: _Clusters, m: int, k: int, heir: int) -> int:
    """Give cluster k's members to `heir`, and its number to the last cluster. Returns m - 1."""
    label, z, c, partner, gap = clusters
    last = m - 1
    for row in range(len(label)):
        cluster = heir if label[row] == k else label[row]
        label[row] = k if cluster == last else cluster
    for other in range(m):
        cluster = -1 if partner[other] == k else partner[other]
        partner[other] = k if cluster == last else cluster
    for j in range(z.shape[1]):
        z[k, j] = z[last, j]
    c[k], partner[k], gap[k] = c[last], partner[last], gap[last]
    return last
