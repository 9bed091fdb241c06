"""A batch of points, and the values that have come in for it."""

from collections.abc import Sequence

import numpy as np

from .._core.values import Floats
from .values import Extras, Values


class Batch:
    """`x` are the points, and `first` is the number that the first of them has in its run."""

    def __init__(self, x: Floats, first: int) -> None:
        self.x, self.first = x, first
        self.size = self.missing = x.shape[0]
        self.one_by_one = False  # a call for many points has failed, so each must be tried alone
        self._parts: dict[tuple[int, int], Values] = {}

    def add(self, rows: slice, values: Values) -> None:
        """`values` have passed `Outcomes.checked`."""
        self._parts[rows.start, rows.stop] = values
        self.missing -= rows.stop - rows.start

    def failures(self) -> int:
        parts = self._parts.items()
        return sum(int((~part.usable(stop - start)).sum()) for (start, stop), part in parts)

    def gaps(self) -> list[slice]:
        """The rows that have no values yet."""
        gaps, done = [], 0
        for start, stop in [*sorted(self._parts), (self.size, self.size)]:
            if done < start:
                gaps.append(slice(done, start))
            done = stop
        return gaps

    def values(self) -> Values:
        """Of every point, with NaN for those that failed or are not done."""
        if (0, self.size) in self._parts:
            return self._parts[0, self.size]
        f = g = None
        extras: list[Extras | None] = [None] * self.size
        for (start, stop), part in self._parts.items():
            f = self._written(f, slice(start, stop), part.f)
            if part.g is not None and not part.all_failed():  # or it may have any width
                g = self._written(g, slice(start, stop), part.g)
            if part.extras is not None:
                extras[start:stop] = part.extras
        return Values(f, g, extras if any(extras) else None)

    def _written(self, table: Floats | None, rows: slice, part: Floats | None) -> Floats | None:
        if part is not None:
            if table is None:
                table = np.full((self.size, part.shape[1]), np.nan)
            table[rows] = part
        return table


def in_order_of_keys(parts: Sequence[tuple[list[int], Values]]) -> tuple[list[int], Values]:
    """Values that came in parts, with a key for each row, as one table that is sorted by those."""
    keys = [key for own, _ in parts for key in own]
    batch, start = Batch(np.empty((len(keys), 0)), 0), 0
    for own, values in parts:
        batch.add(slice(start, start + len(own)), values)
        start += len(own)
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return sorted(keys), batch.values().take(order)
