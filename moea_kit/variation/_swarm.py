"""SMPSO's particles."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .. import pareto
from .._core.errors import ComponentError
from .._core.settings import Configurable, Count, NonNegative, documented
from .._core.values import Context, Floats, Ints, Offspring, Population, Replacements, Structure
from ._mutation import polynomial_mutation


@documented
@dataclass
class Swarm(Configurable):
    """Flies a particle for each row, towards that row's member and a leader.

    The leaders are the N least crowded of the best points so far, and they are the result. With
    the selection `one-to-one`, each member is its particle's best. SMPSO: Nebro, Durillo,
    García-Nieto, Coello Coello, Luna and Alba (2009), IEEE Symposium on Multi-Criteria
    Decision-Making.
    """

    inertia: Annotated[NonNegative, Doc("the part of its velocity that a particle keeps")] = 0.1
    mutate_every: Annotated[Count, Doc("one particle in so many mutates, always the same")] = 6
    mutation_eta: Annotated[NonNegative, Doc("larger makes mutations smaller (eta_m)")] = 20.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._leaders: Population | None = None
        self._position: Floats = np.empty((0, 0))
        self._velocity: Floats = np.empty((0, 0))
        self._child_velocity: Floats = np.empty((0, 0))

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        if self._leaders is None:
            self._leaders = _best(population, context.size or len(population))
        if not population.x.shape[1:] == self._leaders.x.shape[1:] == context.lower.shape:
            raise ComponentError("the members, the leaders and the context need the same variables")
        if self._position.shape != population.x.shape:
            self._position, self._velocity = population.x.copy(), np.zeros(population.x.shape)
        rng, count = context.rng, len(targets)
        best, x = population.take(targets).x, self._position[targets]
        crowding = pareto.crowding(self._leaders.f)
        a, b = rng.integers(len(self._leaders), size=(2, count))
        leader = self._leaders.x[np.where(crowding[b] > crowding[a], b, a)]  # a binary tournament

        c1, c2 = rng.uniform(1.5, 2.5, (2, count, 1))
        r1, r2 = rng.random((2, count, 1))
        phi = np.maximum(c1 + c2, 4)
        chi = np.where(phi > 4, 2 / (2 - phi - np.sqrt(phi * (phi - 4))), 1)  # the constriction
        v = self.inertia * self._velocity[targets]
        v = chi * (v + c1 * r1 * (best - x) + c2 * r2 * (leader - x))
        delta = (context.upper - context.lower) / 2  # the speed limit
        v = np.clip(v, -delta, delta)

        moved = np.clip(x + v, context.lower, context.upper)
        v[moved != x + v] *= -1  # it bounces off a bound
        turbulent = np.asarray(targets) % self.mutate_every == 0
        moved[turbulent] = polynomial_mutation(moved[turbulent], context, eta=self.mutation_eta)
        self._child_velocity = v
        return Offspring(moved, targets)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        leaders = population if self._leaders is None else self._leaders
        self._leaders = _best(leaders.join(offspring), context.size or len(population))
        if replacements.resized or self._position.shape != population.x.shape:
            self._position = np.empty((0, 0))
            return
        try:
            velocity = self._child_velocity[offspring.index]
            rows = np.concatenate([offspring.parent, replacements.slot])
            children = np.concatenate([np.arange(len(offspring)), replacements.child])
            self._position[rows], self._velocity[rows] = offspring.x[children], velocity[children]
        except (IndexError, ValueError) as error:
            raise ComponentError(f"observe needs the children of the last vary: {error}") from None

    def observe_added(self, evaluated: Population, context: Context) -> None:
        if self._leaders is not None:
            self._leaders = _best(self._leaders.join(evaluated), context.size or len(evaluated))

    def supply_result(self, population: Population) -> Population:
        """The leaders."""
        return population if self._leaders is None else self._leaders


def _best(points: Population, size: int) -> Population:
    rows = pareto.front(points.f, points.violation)
    return points.take(rows[pareto.thin(points.f[rows], size)])
