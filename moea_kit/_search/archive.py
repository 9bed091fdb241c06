"""A bounded store of the non-dominated evaluations, from which the result is chosen."""

import moocore
import numpy as np

from .._core.compile import kernel
from .._core.values import Floats, Ints, Offspring, Population, joined
from ..pareto._ranking import best_rows, unit_box
from ..pareto._subset import choose_subset

PER_MEMBER = 12  # the capacity of `archive = true`, for each member of the population
STEEPEST = 1e3  # a point that gives up this many times what it gains is not worth a place


class Archive:
    """Collects children, and whenever it holds twice its capacity, keeps the best-spread front."""

    def __init__(self, capacity: int | bool, size: int) -> None:
        self._capacity = PER_MEMBER * size if capacity is True else int(capacity)
        self._size = size
        self._parts: list[Population | Offspring] = []
        self._rows = 0

    def add(self, points: Population | Offspring) -> None:
        self._parts.append(points)
        self._rows += len(points)
        if self._rows >= 2 * self._capacity:
            kept = self._front()
            self._parts, self._rows = [kept], len(kept)

    def choose(self, population: Population) -> Population:
        """At most N points of the archive and the population. The archive is left as it is."""
        members = population.take(best_rows(population.f, population.violation))
        pool = joined([members, self._front()])
        low, width = unit_box(members.f)
        rows = best_rows(pool.f, pool.violation)
        if len(rows) > self._size:
            width = np.where(np.ptp(members.f, axis=0) > 0, width, unit_box(pool.f[rows])[1])
            scaled = (pool.f[rows] - low) / width
            worthwhile = moocore.is_nondominated(scaled + scaled.sum(axis=1)[:, None] / STEEPEST)
            rows = rows[worthwhile | (rows < len(members))]
        if len(rows) > self._size:
            low, width = unit_box(pool.f[rows])
            scaled = (pool.f[rows] - low) / width
            rows = rows[choose_subset(scaled, self._size, np.flatnonzero(rows < len(members)))]
        return pool.take(rows)

    def _front(self) -> Population:
        pool = joined(self._parts)
        rows = np.sort(best_rows(pool.f, pool.violation))
        if len(rows) > self._capacity:
            rows = rows[thinned(pool.f.take(rows, axis=0), self._capacity)]
        return pool.take(rows)


def thinned(f: Floats, most: int) -> Ints:
    """At most `most` rows: each objective's best, and the best in each cell of a fine grid."""
    columns = np.ascontiguousarray(f.T)
    low, width = unit_box(columns.T)
    scaled = (columns.T - low) / width
    extremes = np.unique(columns.argmin(axis=1))[:most]
    dimensions, room = f.shape[1] - 1, most - len(extremes)
    cells = 1.5 * most ** (1 / dimensions)
    while len(rows := _best_in_cells(scaled, cells)) > max(room, 1):
        cells *= 0.95 * (max(room, 1) / len(rows)) ** (1 / dimensions)
    kept = np.zeros(len(f), np.bool_)
    kept[rows[:room]] = kept[extremes] = True
    return np.flatnonzero(kept)


@kernel
def _best_in_cells(f: Floats, cells: float) -> Ints:
    """The row with the least sum in each occupied cell, found through a hash table."""
    places = 64
    while places < 3 * len(f):
        places *= 2
    entries, keys = np.full(places, -1), np.empty(len(f), np.int64)
    rows, sums, count = np.empty(len(f), np.int64), np.empty(len(f)), 0
    for row in range(len(f)):
        key, total = 0, 0.0
        for j in range(f.shape[1]):
            key = (key + int(f[row, j] * cells) + 1) * 6364136223846793005
            total += f[row, j]
        place = (key >> 32) & (places - 1)
        while entries[place] >= 0 and keys[entries[place]] != key:
            place = (place + 1) & (places - 1)
        if entries[place] < 0:
            entries[place], keys[count], sums[count] = count, key, np.inf
            count += 1
        if total < sums[entries[place]]:
            rows[entries[place]], sums[entries[place]] = row, total
    return rows[:count]
