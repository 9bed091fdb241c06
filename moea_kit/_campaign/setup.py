"""What a campaign is opened with."""

from pathlib import Path
from typing import Any, NamedTuple

from .._core.space import Space
from .._core.version import versions
from .._files.references import portable
from .._recipes.recipe import Recipe
from .._search.budget import Budget


class Setup(NamedTuple):
    """`constrained` is whether the problem itself says that it has constraints."""

    space: Space
    constrained: bool
    recipe: Recipe
    seed: int
    history: bool | int = False
    budget: int | None = None

    @property
    def planned(self) -> Budget | None:
        return None if self.budget is None else Budget(evaluations=self.budget)

    def settings(self, folder: Path) -> dict[str, Any]:
        """Those that decide which points are asked for, as a log in `folder` has them."""
        recipe = portable(self.recipe.to_dict(), folder)
        return {"seed": self.seed, "recipe": recipe, "budget": self.budget, "versions": versions()}
