"""Choosing parents."""

from typing import Literal

import numpy as np

from .._core.compile import kernel
from .._core.errors import ComponentError
from .._core.values import Context, Floats, Ints, Population, Structure, floats, within, zeros
from ..pareto._ranking import standing

GlobalPool = Literal["one-per-group", "population"]
Criterion = Literal["crowding", "dominance", "feasibility"]


def restricted_mating(
    structure: Structure,
    targets: Ints,
    context: Context,
    *,
    beta: float,
    global_pool: GlobalPool = "one-per-group",
    mates: int = 2,
) -> tuple[Ints, Ints]:
    """The mates (k, mates) of each target, and the pool (k,) that they came from.

    Lines 5 and 7 of OCEA's Algorithm 2. With probability `beta` the pool is the target's home
    group. Otherwise, or if that group has one member, it is the global pool, numbered -1: one
    random member of each group, or the population if asked for or if there is only one group.
    Each mate differs from the one before it.
    """
    representatives = len(structure) if global_pool == "one-per-group" else 0
    draws = context.rng.random((1 + mates) * len(targets) + representatives)
    members, starts, home = structure._members, structure._starts, structure.home
    rows, pool = _mate(members, starts, home, np.asarray(targets), float(beta), mates, draws)
    if len(rows) != len(targets):
        raise ComponentError(f"targets must be rows in 0..{len(structure.home) - 1}")
    return rows, pool


def tournament(
    population: Population, count: int, context: Context, *, criterion: Criterion = "crowding"
) -> Ints:
    """The winners of `count` binary tournaments, which all members enter equally often.

    Less violation wins. Then, unless the criterion is "feasibility", a dominating member wins;
    then, if it is "crowding", the less crowded. What remains is settled by chance.
    """
    draws = context.rng.random(2 * count)
    f, violation = population.f, population.violation
    room = floats(standing(f, violation)[1]) if criterion == "crowding" else zeros(len(f))
    return _play(draws, f, violation, room, criterion != "feasibility")


@kernel
def _mate(
    members: Ints, starts: Ints, home: Ints, targets: Ints, beta: float, each: int, draws: Floats
) -> tuple[Ints, Ints]:
    count = len(targets) if within(targets, 0, len(home)) else 0
    mates, pool = np.empty((count, each), np.int64), np.empty(count, np.int64)
    used = (1 + each) * len(targets)
    representatives = len(draws) - used
    for i in range(count):
        group, own = home[targets[i]], (1 + each) * i
        size = starts[group + 1] - starts[group]
        if draws[own] >= beta or size < 2:
            group, size = -1, representatives if representatives > 1 else len(home)
        previous = size
        for k in range(each):
            place = int(draws[own + 1 + k] * (size - (k > 0)))
            place = previous = min(place + (place >= previous), size - 1)
            if group >= 0:
                place = members[starts[group] + place]
            elif representatives > 1:
                inside = draws[used + place] * (starts[place + 1] - starts[place])
                place = members[starts[place] + int(inside)]
            mates[i, k] = place
        pool[i] = group
    return mates, pool


@kernel
def _play(draws: Floats, f: Floats, violation: Floats, room: Floats, dominance: bool) -> Ints:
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
            winners[i] = b if room[b] > room[a] else a
    return winners
