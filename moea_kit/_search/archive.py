"""A bounded store of the non-dominated evaluations, from which the result is chosen."""

import moocore
import numpy as np

from .._core.compile import kernel
from .._core.values import Bools, Floats, Ints, Offspring, Population, joined
from ..pareto._ranking import best_rows, unit_box
from ..pareto._subset import choose_subset

PER_MEMBER = 12  # the capacity of `archive = true`, for each member of the population
STEEPEST = 1e3  # a point that gives up this many times what it gains is not worth a place
HASH_MULTIPLIER = 6364136223846793005  # that of Knuth's MMIX generator
HASH_BITS = 2**63 - 1  # uncompiled, Python's integers would not wrap around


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
        rows = best_rows(pool.f, pool.violation)
        if len(rows) > self._size:
            is_member = rows < len(members)
            rows = rows[is_member | _has_bounded_trade_offs(pool.f[rows], members.f)]
        if len(rows) > self._size:
            low, width = unit_box(pool.f[rows])
            scaled = (pool.f[rows] - low) / width
            rows = rows[choose_subset(scaled, self._size, np.flatnonzero(rows < len(members)))]
        return pool.take(rows)

    def _front(self) -> Population:
        pool = joined(self._parts)
        self._parts = [pool]  # so that the rows are held twice at most
        rows = np.sort(best_rows(pool.f, pool.violation))
        if len(rows) > self._capacity:
            rows = rows[thinned(pool.f.take(rows, axis=0), self._capacity)]
        return pool.take(rows)


def _has_bounded_trade_offs(front: Floats, members: Floats) -> Bools:
    """Which rows of `front` stay non-dominated when each f_j becomes f_j + sum(f) / STEEPEST.

    Objectives are scaled by the members' range, or by the front's where the members are all equal.
    """
    low, width = unit_box(members)
    width = np.where(np.ptp(members, axis=0) > 0, width, unit_box(front)[1])
    scaled = (front - low) / width
    return np.asarray(moocore.is_nondominated(scaled + scaled.sum(axis=1)[:, None] / STEEPEST))


def thinned(f: Floats, most: int) -> Ints:
    """At most `most` rows: each objective's best, and the best in each cell of a fine grid.

    With c cells along each axis, a front in m objectives meets about c ** (m - 1) of them. The grid
    starts too fine, and is made coarser by that law until few enough cells are occupied.
    """
    columns = np.ascontiguousarray(f.T)  # NumPy finds minima faster along contiguous memory
    low, width = unit_box(columns.T)
    scaled = (columns.T - low) / width
    extremes = np.unique(columns.argmin(axis=1))[:most]
    dimensions, room = f.shape[1] - 1, most - len(extremes)
    cells, wanted = 1.5 * most ** (1 / dimensions), max(room, 1)
    while len(rows := _best_in_cells(scaled, cells)) > wanted:
        cells *= 0.95 * (wanted / len(rows)) ** (1 / dimensions)
    kept = np.zeros(len(f), np.bool_)
    kept[rows[:room]] = kept[extremes] = True
    return np.flatnonzero(kept)


@kernel
def _best_in_cells(f: Floats, cells: float) -> Ints:
    """The row with the least sum in each occupied cell, in the order that cells are first met.

    A cell's key is a hash of floor(f * cells). `entries` is a hash table with linear probing, which
    gives each occupied cell its index in `keys`, `rows` and `sums`.
    """
    places = 64
    while places < 3 * len(f):
        places *= 2
    entries, keys = np.full(places, -1), np.empty(len(f), np.int64)
    rows, sums, count = np.empty(len(f), np.int64), np.empty(len(f)), 0
    for row in range(len(f)):
        key, total = 0, 0.0
        for j in range(f.shape[1]):
            key = (key + int(f[row, j] * cells) + 1) * HASH_MULTIPLIER & HASH_BITS
            total += f[row, j]
        place = (key >> 32) & (places - 1)
        while entries[place] >= 0 and keys[entries[place]] != key:
            place = (place + 1) & (places - 1)
        if entries[place] < 0:
            entries[place], keys[count], sums[count] = count, key, np.inf
            count += 1
        cell = entries[place]
        if total < sums[cell]:
            rows[cell], sums[cell] = row, total
    return rows[:count]
