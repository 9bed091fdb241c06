"""The one loop, as ask and tell."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._core.errors import InputError
from .._core.protocols import Problem
from .._core.settings import AtLeastOne, checked
from .._core.space import Space
from .._evaluation.returns import read_batch
from .._recipes.layers import RecipeLike
from .._recipes.problem import get_problem
from .._recipes.recipe import read_recipe
from .._result.result import Result
from .._search.budget import Budget
from .._search.search import Search


class Optimizer:
    """A run that you drive: `ask` for points, evaluate them however you like, and `tell`.

    Args:
        problem: as for `minimize`, or only its `Space`.
        recipe, seed, overrides, initial, history: as for `minimize`.
        budget: the evaluations that you plan, for a component with a schedule. It stops nothing.
    """

    def __init__(
        self,
        problem: Problem | Space | str,
        recipe: RecipeLike = "auto",
        *,
        seed: int | None = None,
        overrides: Mapping[str, Any] | None = None,
        initial: Any = None,
        history: bool | int = False,
        budget: int | None = None,
    ) -> None:
        problem = get_problem(problem) if isinstance(problem, str) else problem
        planned = None if budget is None else Budget(None, checked("budget", budget, AtLeastOne))
        resolved = read_recipe(recipe, overrides, problem)
        self._search = Search(problem, resolved, seed, [initial], history, budget=planned)

    @property
    def evaluations(self) -> int:
        """How many points have been told."""
        return self._search.evaluations

    @property
    def generation(self) -> int:
        """How many whole generations of N children have been told."""
        return self._search.generation

    @property
    def pending(self) -> Any:
        """The points that were asked for and not yet told, or None."""
        search = self._search
        return None if search.pending is None else search.designs.from_rows(search.pending)

    def ask(self, limit: int | None = None) -> Any:
        """The next points: the first population, and then one batch at a time.

        They are an array (k, n) or, for a space with `variables`, a list of dictionaries. `limit`
        cuts the batch short, to end on an exact budget.
        """
        if self._search.pending is not None:
            raise InputError(
                "ask() was called twice; tell() the values of the last points first (they are in "
                "`pending`), with NaN for any that you cannot evaluate"
            )
        self._search.ask(None if limit is None else checked("limit", limit, AtLeastOne))
        return self.pending

    def tell(self, objectives: Any, constraints: Any = None) -> None:
        """Give the objectives of the pending points, in order, and any constraints (<= 0).

        They are an array (k, m), a DataFrame, or a list with a row or a dictionary for each point.
        NaN or None marks a failed evaluation. After a refusal the same points are still pending.
        """
        search = self._search
        if search.pending is None:
            raise InputError("tell() has nothing to take values for; call ask() first")
        if objectives is None:
            raise InputError("the objectives must be an array of real numbers, not None")
        values = read_batch(objectives, constraints, search.space.objective_names)
        search.tell(search.outcomes.checked(len(search.pending), values))

    def result(self) -> Result:
        """The run so far. It can go on afterwards."""
        self._search.warn_of_failures()
        return self._search.result("running")


def optimizer_of(search: Search) -> Optimizer:
    optimizer = Optimizer.__new__(Optimizer)
    optimizer._search = search
    return optimizer
