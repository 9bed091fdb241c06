"""Choosing parents by binary tournaments."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.arguments import WHOLE, check_members, check_values
from .._core.compile import nonallocating_kernel
from .._core.errors import ComponentError, RunWarning, unknown
from .._core.settings import Configurable, Probability, documented
from .._core.values import (
    Context,
    Floats,
    Ints,
    Population,
    Structure,
    floats,
    frozen,
    no_pools,
    zeros,
)
from ..pareto._ranking import ranks_and_crowding

Criterion = Literal["crowding", "dominance", "feasibility", "fitness", "preference", "none"]
Decider = Annotated[Criterion, Doc("the last thing that a tournament looks at")]
_CRITERIA = get_args(Criterion)


@documented
@dataclass
class Tournament(Configurable):
    """Each parent wins a binary tournament (Deb et al., 2002), or comes from the first's group."""

    criterion: Decider = "fitness"
    fitness: Annotated[str, Doc("the entry of `data` to compare; smaller wins")] = "fitness"
    beta: Annotated[Probability, Doc("the chance that the others are of the first's group")] = 0.0

    def mate(
        self,
        population: Population,
        structure: Structure,
        targets: Ints,
        count: int,
        context: Context,
    ) -> tuple[Ints, Ints]:
        size, criterion, fitness = len(targets), self.criterion, None
        if criterion == "fitness":
            criterion, fitness = "crowding", population.data.get(self.fitness)
        if fitness is None and self.fitness != "fitness" and context.generation == 2:
            missing = unknown("fitness", self.fitness, population.data)
            warnings.warn(f"tournaments go by crowding: {missing}", RunWarning, stacklevel=2)
        parents = tournament(
            population, size * count, context, criterion=criterion, fitness=fitness
        )
        parents = parents.reshape(size, count)
        if self.beta > 0 and len(structure) > 1:
            check_members(population, structure, context)
            return parents, _mate_within_groups(parents, structure, self.beta, context)
        return parents, no_pools(size).copy()


def tournament(
    population: Population,
    count: int,
    context: Context,
    *,
    criterion: Criterion = "crowding",
    fitness: ArrayLike | None = None,
) -> Ints:
    """The winners of `count` binary tournaments, which all members enter equally often.

    Less violation wins. Then, given a `fitness` (N,), the smaller wins, and NaN loses. The
    criterion "fitness" takes it from `population.data`, or is "crowding" while there is none.
    Otherwise, unless the criterion is "feasibility", a dominating member wins; then, if it is
    "crowding", the less crowded. The criterion "preference" is the same, but with the smaller
    `preference` of `population.data`, once there is one, in place of the less crowded. What
    remains is settled by chance. With the criterion "none" and no `fitness` there is no contest:
    the members are shuffled, and each is a parent equally often.
    """
    if criterion not in _CRITERIA:
        raise ComponentError(unknown("criterion", criterion, _CRITERIA))
    if not isinstance(count, WHOLE) or count < 0:
        raise ComponentError(f"count must be a whole number, not {count!r}")
    f, violation = population.f, population.violation
    size = len(population.x)
    if f.ndim != 2 or not 0 < size == len(f) == len(violation):
        check_values(population)
    if criterion == "none" and fitness is None:
        decks = np.tile(np.arange(size), (-(-count // size), 1))
        return context.rng.permuted(decks, axis=1).ravel()[:count]
    if criterion == "fitness" and fitness is None:
        fitness = population.data.get("fitness")
    if fitness is not None:
        merit = _merit("fitness", fitness, size)
    elif criterion == "preference" and "preference" in population.data:
        merit = _merit("preference", population.data["preference"], size)
    elif criterion in ("crowding", "fitness", "preference"):
        check_values(population)
        merit = frozen(ranks_and_crowding(f, violation)[1])
    else:
        merit = zeros(size)
    by_dominance = fitness is None and criterion != "feasibility"
    rows, deck = np.empty(count, np.int64), np.empty(size, np.int64)
    _hold_tournaments(rows, deck, f, violation, merit, by_dominance, context.rng.random(2 * count))
    return rows


def _merit(name: str, values: ArrayLike, size: int) -> Floats:
    """A smaller value has more merit, and NaN has the least."""
    merit = floats(np.fmax(-floats(values), -np.inf))
    if merit.shape != (size,):
        raise ComponentError(f"the {name} has shape {merit.shape}, for {size} members")
    return merit


def _mate_within_groups(parents: Ints, structure: Structure, beta: float, context: Context) -> Ints:
    """With probability beta, swap a row's later parents for others of the first one's group.

    It changes `parents` in place, and returns each row's pool.
    """
    rand, (members, starts) = context.rng.random(parents.shape), structure.packed
    group = structure.home[parents[:, 0]]
    first, last = starts[group, None], starts[group + 1, None] - 1
    local = (rand[:, 0] < beta) & (last > first)[:, 0]
    mates = members[first + (rand[:, 1:] * (last - first)).astype(int)]  # any but the last member,
    mates = np.where(mates == parents[:, :1], members[last], mates)  # who stands in for the first
    parents[local, 1:] = mates[local]
    return np.where(local, group, -1)


@nonallocating_kernel
def _hold_tournaments(
    winners: Ints,
    deck: Ints,
    f: Floats,
    violation: Floats,
    merit: Floats,
    by_dominance: bool,
    rand: Floats,
) -> None:
    """Less violation wins, then dominance if it counts, then more merit, then the first dealt.

    Entrants are dealt from a shuffled `deck` of the members, which is shuffled again when it runs
    out.
    """
    for row in range(len(deck)):
        deck[row] = row
    a = b = 0
    for i in range(len(winners)):
        for dealt in range(2 * i, 2 * i + 2):
            left = len(deck) - dealt % len(deck)
            pick = int(rand[dealt] * left)
            a, b = b, deck[pick]
            deck[pick], deck[left - 1] = deck[left - 1], deck[pick]
        better = worse = False
        for j in range(f.shape[1]):
            better |= f[b, j] < f[a, j]
            worse |= f[b, j] > f[a, j]
        if violation[a] != violation[b]:
            winners[i] = b if violation[b] < violation[a] else a
        elif by_dominance and better != worse:
            winners[i] = b if better else a
        else:
            winners[i] = b if merit[b] > merit[a] else a
