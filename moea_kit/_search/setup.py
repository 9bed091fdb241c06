"""What a search is opened with."""

import secrets
from typing import NamedTuple

from .._core.errors import InputError
from .._core.schedule import DEFAULT_GENERATIONS
from .._core.settings import Natural, checked
from .._recipes.recipe import Recipe

MAX_VALUES = 100_000_000  # in one array of points


class Budget(NamedTuple):
    """It ends nothing: it is for the components that ask for the run's progress."""

    generations: int | None = None
    evaluations: int | None = None

    def last_child(self, size: int, children: int, evaluations: int) -> int:
        """The count of children at the first limit, for a run that has these counts now."""
        limits = []
        if self.generations is not None:
            limits.append(self.generations * size)
        if self.evaluations is not None:
            limits.append(children + self.evaluations - evaluations)
        return min(limits, default=DEFAULT_GENERATIONS * size)


class Setup(NamedTuple):
    recipe: Recipe
    seed: int
    budget: Budget = Budget()
    history: bool | int = False
    asynchronous: bool = False


def check_size(recipe: Recipe, n_variables: int) -> None:
    batch = 0 if isinstance(recipe.batch, str) else recipe.batch
    rows = max(recipe.population, recipe.first_points, batch)
    if rows * n_variables > MAX_VALUES:
        raise InputError(f"population times variables is past the limit of {MAX_VALUES:,}")


def seed_of(given: int | None) -> int:
    return secrets.randbits(32) if given is None else int(checked("seed", given, Natural))
