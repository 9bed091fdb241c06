"""Choosing parents by binary tournaments."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Doc

from .._core.compile import kernel
from .._core.contracts import check_values, checked_targets
from .._core.errors import ComponentError, RunWarning, unknown
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Population, Structure, floats, frozen, zeros
from ..pareto._ranking import ranks_and_crowding

Criterion = Literal["crowding", "dominance", "feasibility", "fitness"]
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
        self, population: Population, structure: Structure, targets: Ints, count: int,
        context: Context,
    ) -> tuple[Ints, Ints]:  # fmt: skip
        size = len(checked_targets(population, structure, targets, context))
        fitness = population.data.get(self.fitness) if self.criterion == "fitness" else None
        if fitness is None and self.fitness != "fitness" and context.generation == 2:
            missing = unknown("fitness", self.fitness, population.data)
            warnings.warn(f"tournaments go by crowding: {missing}", RunWarning, stacklevel=2)
        criterion = "crowding" if self.criterion == "fitness" else self.criterion
        parents = tournament(
            population, size * count, context, criterion=criterion, fitness=fitness
        )
        parents = parents.reshape(size, count)
        return parents, keep_local(parents, structure, self.beta, context)


def tournament(
    population: Population, count: int, context: Context, *, criterion: Criterion = "crowding",
    fitness: ArrayLike | None = None,
) -> Ints:  # fmt: skip
    """The winners of `count` binary tournaments, which all members enter equally often.

    Less violation wins. Then, given a `fitness` (N,), the smaller wins, and NaN loses. The
    criterion "fitness" takes it from `population.data`, or is "crowding" while there is none.
    Otherwise, unless the criterion is "feasibility", a dominating member wins; then, if it is
    "crowding", the less crowded. What remains is settled by chance.
    """
    if criterion not in _CRITERIA:
        raise ComponentError(unknown("criterion", criterion, _CRITERIA))
    if not isinstance(count, int | np.integer) or count < 0:
        raise ComponentError(f"count must be a whole number, not {count!r}")
    return winners(population, count, context, criterion, fitness)


def winners(
    population: Population, count: int, context: Context, criterion: Criterion,
    fitness: ArrayLike | None,
) -> Ints:  # fmt: skip
    f, violation = population.f, population.violation
    if criterion == "fitness" and fitness is None:
        fitness = population.data.get("fitness")
    crowded = fitness is None and criterion in ("crowding", "fitness")
    if crowded or f.ndim != 2 or not 0 < len(f) == len(violation) == len(population.x):
        check_values(population)
    if fitness is None:
        merit = frozen(ranks_and_crowding(f, violation)[1]) if crowded else zeros(len(f))
    elif (merit := floats(np.fmax(-floats(fitness), -np.inf))).shape != violation.shape:
        raise ComponentError(f"the fitness has shape {merit.shape}, for {len(f)} members")
    dominance = fitness is None and criterion != "feasibility"
    return play(context.rng.random(2 * count), f, violation, merit, dominance)


def keep_local(parents: Ints, structure: Structure, beta: float, context: Context) -> Ints:
    """With probability beta, swap a row's later parents for others of the first one's group.

    Returns each row's pool.
    """
    pool = np.empty(len(parents), np.int64)
    pool.fill(-1)
    if beta > 0 and len(structure) > 1:
        draws = context.rng.random(parents.shape)
        _pair_locally(parents, pool, *structure.packed, structure.home, beta, draws)
    return pool


@kernel
def _pair_locally(
    parents: Ints, pool: Ints, members: Ints, starts: Ints, home: Ints, beta: float, draws: Floats
) -> None:
    for i in range(len(parents)):
        group = home[parents[i, 0]]
        size = starts[group + 1] - starts[group]
        if draws[i, 0] < beta and size > 1:
            pool[i] = group
            for k in range(1, parents.shape[1]):
                mate = members[starts[group] + int(draws[i, k] * (size - 1))]
                parents[i, k] = members[starts[group + 1] - 1] if mate == parents[i, 0] else mate


@kernel
def play(draws: Floats, f: Floats, violation: Floats, merit: Floats, dominance: bool) -> Ints:
    entrants, deck = np.empty(len(draws), np.int64), np.arange(len(f))
    for i in range(len(draws)):  # deal from a shuffled deck, and shuffle again when it runs out
        left = len(deck) - i % len(deck)
        pick = int(draws[i] * left)
        entrants[i] = deck[pick]
        deck[pick], deck[left - 1] = deck[left - 1], deck[pick]
    winners = np.empty(len(entrants) // 2, np.int64)
    for i in range(len(winners)):
        a, b = entrants[2 * i], entrants[2 * i + 1]
        better = worse = False
        for j in range(f.shape[1] if dominance else 0):
            better |= f[b, j] < f[a, j]
            worse |= f[b, j] > f[a, j]
        if violation[a] != violation[b]:
            winners[i] = b if violation[b] < violation[a] else a
        elif better != worse:
            winners[i] = b if better else a
        else:
            winners[i] = b if merit[b] > merit[a] else a
    return winners
