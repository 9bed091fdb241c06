"""A choice between two selections, for recipes that must suit any problem."""

from dataclasses import dataclass, field
from typing import Annotated

from typing_extensions import Doc

from .._core.protocols import Selection
from .._core.settings import Configurable, Count, documented
from .._core.values import Context, Offspring, Population, Replacements
from ._hypervolume import Hypervolume
from ._reference_directions import ReferenceDirections


@documented
@dataclass
class ByObjectives(Configurable):
    """Uses one selection up to `limit` objectives, and another beyond."""

    few: Annotated[Selection, Doc("the selection up to the limit")] = field(
        default_factory=Hypervolume
    )
    many: Annotated[Selection, Doc("the selection beyond")] = field(
        default_factory=ReferenceDirections
    )
    limit: Annotated[Count, Doc("the most objectives that count as few")] = 3

    def select(
        self, population: Population, offspring: Offspring, context: Context
    ) -> Replacements:
        selection = self.few if population.f.shape[1] <= self.limit else self.many
        return selection.select(population, offspring, context)
