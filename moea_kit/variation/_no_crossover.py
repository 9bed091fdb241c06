"""No crossover, for an ablation."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.settings import documented
from .._core.values import Context, Floats


@documented
@dataclass
class NoCrossover:
    """Each child is a copy of its first parent, which only mutation then changes."""

    parents: ClassVar[int] = 2  # so that the mating draws what it would for a crossover
    habits: ClassVar = ("ignores-parent", "no-change")

    def cross(self, x: Floats, context: Context) -> Floats:
        return x[:, 0].copy()
