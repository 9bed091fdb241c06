"""The points that a run has had, so that it need not spend an evaluation on one again."""

import numpy as np

from .._core.compile import nonallocating_kernel
from .._core.values import Floats, Ints

REMEMBERED = 250_000  # at least this many of the latest points, and at most twice as many
MULTIPLIER = 6364136223846793005  # that of Knuth's MMIX generator
BITS = 2**63 - 1  # uncompiled, Python's integers would not wrap around
LOW_HALF = 2**32 - 1


class Seen:
    """Holds a hash of each point. Unlike Python's own, the hash is the same in every process."""

    def __init__(self) -> None:
        self._newer: set[int] = set()
        self._older: set[int] = set()

    def __len__(self) -> int:
        """At least so many points have been seen."""
        return len(self._newer)

    def is_new(self, key: int) -> bool:
        """Whether the key is new. From now on it is not."""
        if key in self._newer or key in self._older:
            return False
        if len(self._newer) >= REMEMBERED:
            self._older, self._newer = self._newer, set()
        self._newer.add(key)
        return True


def keys_of(points: Floats) -> list[int]:
    keys = np.empty(len(points), np.int64)
    _hash_rows(keys, np.ascontiguousarray(points).view(np.int64))
    found: list[int] = keys.tolist()
    return found


@nonallocating_kernel
def _hash_rows(keys: Ints, bits: Ints) -> None:
    """The sum over a row of each number's bits, mixed with its column."""
    for i in range(len(bits)):
        key = 0
        for j in range(bits.shape[1]):
            z = int(bits[i, j]) if bits[i, j] & BITS else 0  # -0.0 is 0.0
            z = ((z ^ ((z >> 32) & LOW_HALF)) + j * 0x9E3779B97F4A7C1) * MULTIPLIER & BITS
            z = (z ^ (z >> 31)) * MULTIPLIER & BITS
            key += z ^ (z >> 29)
        keys[i] = key & BITS
