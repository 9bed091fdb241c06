"""The first population: sampled, or warm from what the user already has."""

from collections.abc import Sequence

import numpy as np

from .._core.errors import InputError
from .._core.protocols import Sampling
from .._core.values import EXTRAS, Floats, Offspring, Population, floats, joined
from .._evaluation.outcomes import Outcomes
from .._recipes.recipe import Recipe
from ..pareto._ranking import by_rank_and_crowding
from .candidates import Candidates
from .encoding import Encoding
from .initial import Initial


class Start:
    """`waiting` are the points still to evaluate, and `known` those that have usable values."""

    waiting: Floats

    def __init__(
        self, recipe: Recipe, candidates: Candidates, coding: Encoding, outcomes: Outcomes
    ) -> None:
        self._size, self._first_points = recipe.population, recipe.first_points
        self._sampling: Sampling = recipe.components["sampling"].build()
        self._candidates, self._coding, self._outcomes = candidates, coding, outcomes
        self._has_archive = bool(recipe.archive)
        self.failed = np.empty((0, len(coding.lower)))
        self.known: list[Population] = []
        self.archived: list[Population] = []  # an earlier result's points, outside its population
        self._assumed_feasible: list[Population] = []  # they came with objectives, but no violation
        self._is_partly_valued = False
        self._constraint_count: int | None = None  # if some came with their constraints

    def fill(
        self, given: Sequence[Initial], constrained: bool, asked: Floats | None = None
    ) -> None:
        """Take the user's rows, and sample as many more as it takes."""
        waiting = [] if asked is None else [self._candidates.given(asked, evaluated=True)]
        for rows in (part for each in given for part in each.parts()):
            if rows.f is None or (constrained and rows.violation is None):
                waiting.append(self._candidates.given(rows.x, evaluated=False))
                continue
            points = self.members_of(rows)
            if rows.archived and self._has_archive:
                self.archived.append(points.take(slice(-rows.archived, None)))
                points = points.take(slice(-rows.archived))
            self.known.append(points)
            if rows.g is not None:
                self._constraint_count = rows.g.shape[1]
            if rows.violation is None:
                self._assumed_feasible.append(points)
        self._is_partly_valued = any(len(each.parts()) > 1 for each in given)
        given_count = sum(map(len, waiting)) + sum(map(len, self.known))
        room = max(self._first_points - given_count, 0)
        waiting.append(self._candidates.sample(self._sampling, room))
        self.waiting = floats(np.concatenate(waiting))

    def members_of(self, rows: Initial) -> Population:
        """The user's rows, which all have values, as components see them."""
        assert rows.f is not None
        columns = self._candidates.given(rows.x, evaluated=True)
        self._outcomes.learn_objectives(rows.f.shape[1])
        data = {} if rows.extras is None else {EXTRAS: np.fromiter(rows.extras, object)}
        order = self._outcomes.constraint_order
        g = None if rows.g is None else order.aligned(rows.g, rows.constraint_names)
        return Population(columns, self._outcomes.flipped(rows.f), rows.violation, g=g, data=data)

    def check_constraints(self, g: Floats) -> None:
        """Refuse rows whose values were not found under the constraints that the problem has.

        If they came among rows with no values, they are evaluated as those are.
        """
        if self._assumed_feasible and self._is_partly_valued:
            doubted, self._assumed_feasible = self._assumed_feasible, []
            self.known = [points for points in self.known if points not in doubted]
            self.waiting = floats(np.vstack([self.waiting, *(points.x for points in doubted)]))
        if self._assumed_feasible:
            raise InputError(
                "the problem has constraints, so starting rows with objectives need their "
                "violation too; add it, or leave the objectives out"
            )
        if self._constraint_count not in (None, g.shape[1]):
            raise InputError(
                f"the starting rows have {self._constraint_count} constraints, and the problem "
                f"{g.shape[1]}; give only their variables, so that they are evaluated again"
            )

    def take(self, usable: Offspring, failed: Floats) -> None:
        """Points that have been evaluated."""
        if len(usable):
            self.known.append(joined([usable]))
        self.failed = floats(np.concatenate([self.failed, failed]))

    def sample_again(self, count: int | None = None) -> None:
        self.waiting = self._candidates.sample(self._sampling, count or self._first_points)

    def evaluated(self) -> Population:
        return joined(self.known)

    def population(self) -> Population:
        """The best N of too many members, or too few repeated."""
        members, size = self.evaluated(), self._size
        if len(members) > size:
            return members.take(np.sort(by_rank_and_crowding(members.f, members.violation)[:size]))
        return members.take(np.arange(size) % len(members))
