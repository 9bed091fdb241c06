"""A run's budget, as the components that ask for it see it."""

from typing import NamedTuple

from .._core.schedule import DEFAULT_GENERATIONS


class Budget(NamedTuple):
    """The first of these limits counts."""

    generations: int | None = None
    evaluations: int | None = None

    def last_child(self, size: int, children: int, evaluations: int) -> int:
        """The count of children at its end, for a run that has these counts now."""
        limits = []
        if self.generations is not None:
            limits.append(self.generations * size)
        if self.evaluations is not None:
            limits.append(children + self.evaluations - evaluations)
        return min(limits, default=DEFAULT_GENERATIONS * size)
