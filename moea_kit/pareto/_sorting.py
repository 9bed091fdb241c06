"""Stable sorting inside kernels, where Numba's own takes seconds to compile."""

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats, Ints

_FEW = 400


@kernel
def orders(f: Floats) -> Ints:
    """For each objective (a row of `f`), the points from best to worst.

    Ties go by index, except that those of the first objective go by the second before that.
    """
    m, size = f.shape
    order = np.empty((m, size), np.int64)
    for j in range(m - 1, -1, -1):
        rows = np.empty(size, np.int64)
        for i in range(size):
            rows[i] = order[1, i] if j == 0 and m > 1 else i
        rows = _sorted(f[j], rows)
        for i in range(size):
            order[j, i] = rows[i]
    return order


@kernel
def _sorted(key: Floats, rows: Ints) -> Ints:
    """`rows`, which it overwrites, in stable order of `key`."""
    size, spare = len(rows), np.empty(len(rows), np.int64)
    if size <= _FEW:
        _place_by_counting(key, rows, np.empty(size), spare)
        return spare
    run = 1
    while run < size:
        for start in range(0, size, 2 * run):
            left, right = start, min(start + run, size)
            middle, end = right, min(start + 2 * run, size)
            for out in range(start, end):
                first = right == end or (left < middle and key[rows[left]] <= key[rows[right]])
                spare[out] = rows[left] if first else rows[right]
                left, right = left + first, right + 1 - first
        rows, spare, run = spare, rows, 2 * run
    return rows


@kernel_helper
def _place_by_counting(key: Floats, rows: Ints, values: Floats, out: Ints) -> None:
    """Quadratic, but free of branches and vectorised, which wins on a few hundred rows."""
    for i in range(len(rows)):
        values[i], out[i] = key[rows[i]], -1
    for i in range(len(rows)):
        place, value = 0, values[i]
        for k in range(len(rows)):
            place += values[k] < value
        while out[place] >= 0:
            place += 1
        out[place] = rows[i]
