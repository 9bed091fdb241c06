"""Choosing mates within the groups of a structure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np
from typing_extensions import Doc

from .._core.compile import inner, kernel, scan
from .._core.contracts import checked_rows
from .._core.errors import ComponentError, unknown
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Population, Structure

GlobalPool = Literal["one-per-group", "population"]
Beta = Annotated[Probability, Doc("the chance of mating within the target's own group")]
Elsewhere = Annotated[GlobalPool, Doc("where mates come from otherwise")]
Distinct = Annotated[bool, Doc("mates differ from each other and from the target")]


@documented
@dataclass
class Restricted(Configurable):
    """Mates from the target's group, or else from a global pool: OCEA's (Sun et al., 2016)."""

    beta: Beta = 0.6
    global_pool: Elsewhere = "one-per-group"
    distinct: Distinct = False
    with_target: Annotated[bool, Doc("the target itself is the first parent")] = True

    def mate(
        self, population: Population, structure: Structure, targets: Ints, count: int,
        context: Context,
    ) -> tuple[Ints, Ints]:  # fmt: skip
        mates, pool = restricted_mating(
            structure, targets, context, beta=self.beta, global_pool=self.global_pool,
            mates=count - self.with_target, distinct=self.distinct,
        )  # fmt: skip
        return np.column_stack([targets, mates]) if self.with_target else mates, pool


def restricted_mating(
    structure: Structure,
    targets: Ints,
    context: Context,
    *,
    beta: float,
    global_pool: GlobalPool = "one-per-group",
    mates: int = 2,
    distinct: bool = False,
) -> tuple[Ints, Ints]:
    """The mates (k, mates) of each target, and the pool (k,) that they came from.

    Lines 5 and 7 of OCEA's Algorithm 2. With probability `beta` the pool is the target's home
    group. Otherwise, or if that group is too small, it is the global pool, numbered -1: one random
    member of each group, or the population if asked for or if there are too few groups. Each mate
    differs from the one before it; if `distinct`, from all others and from the target.
    """
    if global_pool not in get_args(GlobalPool):
        raise ComponentError(unknown("global pool", global_pool, get_args(GlobalPool)))
    if not isinstance(mates, int | np.integer) or mates < 0:
        raise ComponentError(f"mates must be a whole number, not {mates!r}")
    members, starts = structure.packed
    targets = checked_rows(targets, len(structure.home))
    draws = context.rng.random(draws_needed(structure, len(targets), mates, global_pool))
    home, pool = structure.home, np.empty(len(targets), np.int64)
    return mate(
        members, starts, home, targets, float(beta), mates, bool(distinct), draws, pool
    ), pool


def draws_needed(structure: Structure, count: int, mates: int, global_pool: GlobalPool) -> int:
    """For each target, one for its pool and one for each mate; then any for the global pool."""
    return (1 + mates) * count + (len(structure) if global_pool == "one-per-group" else 0)


@kernel
def mate(
    members: Ints, starts: Ints, home: Ints, targets: Ints, beta: float, each: int,
    distinct: bool, draws: Floats, pool: Ints,
) -> Ints:  # fmt: skip
    """Each target's mates. It sets `pool` to where they came from."""
    mates = np.empty((len(targets), each), np.int64)
    enough = each + 1 if distinct else 2
    everywhere = _global_pool(members, starts, len(home), enough, draws[(1 + each) * len(pool) :])
    _mate_each(
        members, starts, home, everywhere, targets, beta, enough, distinct, draws, pool, mates
    )
    return mates


@scan
def _mate_each(
    members: Ints, starts: Ints, home: Ints, everywhere: Ints, targets: Ints, beta: float,
    enough: int, distinct: bool, draws: Floats, pool: Ints, mates: Ints,
) -> None:  # fmt: skip
    each = mates.shape[1]
    for i in range(len(targets)):
        own, group = draws[(1 + each) * i : (1 + each) * (i + 1)], home[targets[i]]
        local = own[0] < beta and starts[group + 1] - starts[group] >= enough  # line 7
        pool[i] = group if local else -1
        rows = members[starts[group] : starts[group + 1]] if local else everywhere
        _pick(rows, targets[i], distinct, own, mates[i])


@inner
def _global_pool(members: Ints, starts: Ints, size: int, enough: int, draws: Floats) -> Ints:
    """Line 5: a random member of each group, if there is a draw for each; or else everyone."""
    pool = np.empty(len(draws) if len(draws) >= enough else size, np.int64)
    for k in range(len(pool)):
        pool[k] = k
    for k in range(len(draws) if len(draws) >= enough else 0):
        pool[k] = members[starts[k] + int(draws[k] * (starts[k + 1] - starts[k]))]
    return pool


@scan
def _pick(pool: Ints, target: int, distinct: bool, draws: Floats, mates: Ints) -> None:
    previous = len(pool)
    for k in range(len(mates)):
        place = int(draws[1 + k] * (len(pool) - (k > 0)))
        previous = min(place + (place >= previous), len(pool) - 1)  # any place but the last one
        mates[k] = pool[previous]
        if distinct:
            unused = 0
            for row in pool:
                unused += _is_unused(row, target, mates, k)
            turn = int(draws[1 + k] * unused)
            for row in pool:
                if _is_unused(row, target, mates, k):
                    mates[k] = row if turn == 0 else mates[k]
                    turn -= 1


@scan
def _is_unused(row: int, target: int, mates: Ints, count: int) -> bool:
    unused = row != target
    for k in range(count):
        unused &= row != mates[k]
    return unused
