"""SMEA's self-organising map."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import Doc

from .._core.compile import inner, kernel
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


@documented
@dataclass
class SelfOrganisingMap(Configurable):
    """Ties each member to one neuron of a map; its group is the members of the nearest neurons.

    The map has N neurons, in a line for two objectives and in a sheet beyond. Once a generation it
    is trained on the members that are new. SMEA: Zhang, Zhou, Song, Zhang, Gao and Zhang (2016),
    IEEE Trans. Evolutionary Computation 20(5).
    """

    neighbours: Annotated[Count, Doc("the size of each group (H)")] = 5
    rate: Annotated[Probability, Doc("the first learning rate (tau_0)")] = 0.7
    horizon: Annotated[Count, Doc("the generations over which the rate and radius fall")] = 300
    scaled: Scaled = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._neurons = np.empty((0, 0))

    def start(self, population: Population, context: Context) -> Structure:
        size = len(population)
        width = size if population.f.shape[1] < 3 else int(np.ceil(np.sqrt(size)))
        places = np.column_stack(np.divmod(np.arange(size), width))
        self._apart = np.linalg.norm(places[:, None] - places, axis=2)
        self._nearest = self._apart.argsort(axis=1, kind="stable")[:, : self.neighbours]
        self._pull, self._radius = np.exp(-self._apart), width / 2  # sigma_0
        self._neurons = self._points(population, context).copy()
        self._new = np.ones(size, np.bool_)
        return self._learn(population, context)

    def update(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> Structure:
        if population.x.shape != self._neurons.shape:
            return self.start(population, context)
        self._new |= replacements.survivors(len(population)) >= len(population)
        fresh = context.generation == self._generation
        return self._structure if fresh else self._learn(population, context)

    def _points(self, population: Population, context: Context) -> Floats:
        width = context.upper - context.lower
        return population.x / np.where(width > 0, width, 1) if self.scaled else population.x.copy()

    def _learn(self, population: Population, context: Context) -> Structure:
        x, self._generation = self._points(population, context), context.generation
        left = max(1 - context.generation / self.horizon, 0.02)  # so a longer run still learns
        pull = np.where(self._apart < max(self._radius * left, 0.5), self._pull, 0.0)
        _train(self._neurons, x[self._new], self.rate * left * pull)
        self._new[:] = False
        member = _tie(self._neurons, x, context.rng.permutation(len(x)))
        self._structure = Structure(member[self._nearest], member.argsort())
        return self._structure


@kernel
def _train(neurons: Floats, stream: Floats, pull: Floats) -> None:
    everyone = np.ones(len(neurons), np.bool_)
    for i in range(len(stream)):
        winner = _winner(neurons, everyone, stream[i])
        for k in range(len(neurons)):
            for j in range(neurons.shape[1] if pull[winner, k] > 0 else 0):
                neurons[k, j] += pull[winner, k] * (stream[i, j] - neurons[k, j])


@kernel
def _tie(neurons: Floats, x: Floats, order: Ints) -> Ints:
    """Each neuron's member: in the given order, members take the nearest free neuron."""
    member, vacant = np.empty(len(neurons), np.int64), np.ones(len(neurons), np.bool_)
    for row in order:
        k = _winner(neurons, vacant, x[row])
        member[k], vacant[k] = row, False
    return member


@inner
def _winner(neurons: Floats, vacant: Bools, point: Floats) -> int:
    best, least = -1, np.inf
    for k in range(len(neurons)):
        if vacant[k]:
            distance = 0.0
            for j in range(len(point)):
                distance += (neurons[k, j] - point[j]) ** 2
            if best < 0 or distance < least:
                best, least = k, distance
    return best
