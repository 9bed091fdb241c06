"""OCEA's online clustering: lines 7-21 of Algorithm 4 (Sun, Zhang, Zhou and Zhang, 2016)."""

from dataclasses import dataclass

import numpy as np

from .._core.compile import kernel, scan
from .._core.contracts import check_update, check_values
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
from ._geometry import MaxClusters, Scaled, assign, merge, nearest, scales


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
        self._labels = np.arange(size)  # Algorithm 2, line 2
        self._centres = self._points.copy()
        self._counts = np.ones(size)
        self._partner, self._gap = np.full(size, -1), np.zeros(size)
        self._structure = partition(self._labels, size)
        return self._structure

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        size = len(self._points) if hasattr(self, "_points") else None
        if len(replacements.slot):
            check_update(population, replacements, offspring, size, context)
            if offspring.x.shape[1] != len(self._scales):
                raise ComponentError(f"the learner was started with {len(self._scales)} variables")
            clusters = _replay(
                self._points, self._labels, self._centres, self._counts, self._partner, self._gap,
                len(self._structure), self.max_clusters, self._scales,
                offspring.x, replacements.slot, replacements.child,
            )  # fmt: skip
            self._structure = partition(self._labels, clusters)
        elif size is None:
            check_update(population, replacements, offspring, size, context)
        return self._structure

    @property
    def centroids(self) -> Floats:
        """The centroid of each group of the latest structure."""
        return self._centres[: len(self._structure)] / self._scales


@kernel
def _replay(
    points: Floats, labels: Ints, z: Floats, c: Floats, partner: Ints, gap: Floats,
    m: int, k_max: int, scales: Floats, x: Floats, slots: Ints, children: Ints,
) -> int:  # fmt: skip
    """As in the paper, z are the centroids, c their counters and m their number."""
    for i in range(len(slots)):
        slot = slots[i]
        k = labels[slot]  # line 8: the leaver x* is in cluster k
        c[k] -= 1
        if c[k] == 0:  # lines 9-10: remove the empty cluster
            m = _close(labels, z, c, partner, gap, m, k, k)
        else:  # line 12
            for j in range(z.shape[1]):
                z[k, j] -= (points[slot, j] - z[k, j]) / c[k]
            _moved(partner, gap, m, k)

        for j in range(z.shape[1]):  # lines 14-15: the child y becomes a cluster of its own
            z[m, j] = points[slot, j] = x[children[i], j] * scales[j]
        labels[slot], c[m] = m, 1
        m += 1
        _moved(partner, gap, m, m - 1)

        if m > k_max:  # line 16
            gamma, delta = _closest_pair(z, partner, gap, m)  # line 17
            merge(z, c, gamma, delta)  # line 18
            _moved(partner, gap, m, gamma)
            m = _close(labels, z, c, partner, gap, m, delta, gamma)
    return m


# The closest pair is found lazily, or the N starting clusters would make it cubic. Every pair's
# distance is at least the `gap` of one of the two. A cluster with a `partner` is exactly `gap`
# from it; one without has only a lower bound, and is measured again when that bound is the least.


@scan
def _closest_pair(z: Floats, partner: Ints, gap: Floats, m: int) -> tuple[int, int]:
    while True:
        k = 0
        for other in range(m):
            if gap[other] < gap[k]:
                k = other
        if partner[k] >= 0:
            return min(k, partner[k]), max(k, partner[k])
        partner[k], gap[k] = nearest(z, m, z[k], k)


@scan
def _moved(partner: Ints, gap: Floats, m: int, k: int) -> None:
    _rename(partner, m, k, -1)
    partner[k], gap[k] = -1, 0.0


@scan
def _close(
    labels: Ints, z: Floats, c: Floats, partner: Ints, gap: Floats, m: int, k: int, heir: int
) -> int:
    """Give cluster k's members to `heir`, and its number to the last cluster."""
    last = m - 1
    _rename(labels, len(labels), k, heir)
    _rename(partner, m, k, -1)
    if k != last:
        _rename(labels, len(labels), last, k)
        _rename(partner, m, last, k)
        assign(z[k], z[last])
        c[k], partner[k], gap[k] = c[last], partner[last], gap[last]
    return last


@scan
def _rename(values: Ints, count: int, old: int, new: int) -> None:
    for i in range(count):
        values[i] = new if values[i] == old else values[i]
