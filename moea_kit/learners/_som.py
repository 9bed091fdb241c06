"""SMEA's self-organising map."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import kernel, kernel_helper
from .._core.settings import Configurable, Count, Probability, documented
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
)
from ._geometry import Scaled

_LEAST_REMAINING = 0.02  # of the first rate and radius, so that a longer run still learns


@documented
@dataclass
class SelfOrganisingMap(Configurable):
    """Ties each member to one neuron of a map; its group is the members of the nearest neurons.

    The map has N neurons, in a line for two objectives and in a sheet beyond. Once a generation it
    is trained on the members that are new, with a rate and a radius in proportion to
    max(1 - t / `horizon`, 0.02). SMEA: Zhang, Zhou, Song, Zhang, Gao and Zhang (2016), IEEE Trans.
    Evolutionary Computation 20(5).
    """

    neighbours: Annotated[Count, Doc("the size of each group (H)")] = 5
    rate: Annotated[Probability, Doc("the first learning rate (tau_0)")] = 0.7
    horizon: Annotated[
        Count | None, Doc("the generations over which the rate and radius fall, if not the budget")
    ] = None
    scaled: Scaled = False

    @property
    def needs_progress(self) -> bool:
        return self.horizon is None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._weights = np.empty((0, 0))  # w: each neuron's place among the variables

    def start(self, population: Population, context: Context) -> Structure:
        size, m = population.f.shape
        columns = size if m < 3 else int(np.ceil(np.sqrt(size)))
        z = np.column_stack(np.divmod(np.arange(size), columns))  # each neuron's place on the map
        self._map_distance = np.linalg.norm(z[:, None] - z, axis=2)
        self._neighbourhoods = self._map_distance.argsort(kind="stable")[:, : self.neighbours]
        self._influence = np.exp(-self._map_distance)
        self._sigma_0 = columns / 2
        self._weights = self._points(population, context)
        self._is_new = np.ones(size, np.bool_)  # the training set S
        return self._learn(population, context)

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        if population.x.shape != self._weights.shape:
            return self.start(population, context)
        self._is_new |= replacements.survivors(len(population)) >= len(population)
        if context.generation == self._generation:
            return self._structure
        return self._learn(population, context)

    def _points(self, population: Population, context: Context) -> Floats:
        """A writable copy of the variables, in the units that distances are measured in."""
        if not self.scaled:
            return population.x.copy()
        width = context.upper - context.lower
        return population.x / np.where(width > 0, width, 1)

    def _learn(self, population: Population, context: Context) -> Structure:
        self._generation = context.generation
        horizon = self.horizon or context.horizon or 300
        remaining = max(1 - context.generation / horizon, _LEAST_REMAINING)
        sigma, tau = self._sigma_0 * remaining, self.rate * remaining
        step = np.where(self._map_distance < sigma, tau * self._influence, 0.0)

        x = self._points(population, context)
        _train(self._weights, x[self._is_new], step)
        self._is_new[:] = False

        member = _match(self._weights, x, context.rng.permutation(len(x)))
        self._structure = Structure(member[self._neighbourhoods], home=member.argsort())
        return self._structure


# In NumPy, these loops make a run of `smea` up to 1.4 times as long.


@kernel
def _train(w: Floats, points: Floats, step: Floats) -> None:
    """For each point x, w_u += step[u', u] (x - w_u), where u' is the neuron nearest to x."""
    everyone = np.ones(len(w), np.bool_)
    for i in range(len(points)):
        winner = _nearest(w, everyone, points[i])
        for u in range(len(w)):
            if step[winner, u] > 0:
                for j in range(w.shape[1]):
                    w[u, j] += step[winner, u] * (points[i, j] - w[u, j])


@kernel
def _match(w: Floats, x: Floats, order: Ints) -> Ints:
    """Each neuron's member: in the given order, members take the nearest free neuron."""
    member, free = np.empty(len(w), np.int64), np.ones(len(w), np.bool_)
    for row in order:
        u = _nearest(w, free, x[row])
        member[u], free[u] = row, False
    return member


@kernel_helper
def _nearest(w: Floats, allowed: Bools, point: Floats) -> int:
    best, least = -1, np.inf
    for u in range(len(w)):
        if allowed[u]:
            distance = 0.0
            for j in range(len(point)):
                distance += (w[u, j] - point[j]) ** 2
            if best < 0 or distance < least:
                best, least = u, distance
    return best
