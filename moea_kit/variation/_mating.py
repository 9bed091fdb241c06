"""Choosing mates within the groups of a structure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np
from typing_extensions import Doc

from .._core.arguments import WHOLE, checked_rows
from .._core.compile import kernel, nonallocating_kernel
from .._core.errors import ComponentError, unknown
from .._core.settings import Configurable, Probability, documented
from .._core.values import Context, Floats, Ints, Population, Structure, count_to, frozen

GlobalPool = Literal["one-per-group", "population"]
Beta = Annotated[Probability, Doc("the chance of mating within the target's own group")]
GlobalPoolSetting = Annotated[GlobalPool, Doc("where mates come from otherwise")]
Distinct = Annotated[bool, Doc("mates differ from each other and from the target")]
_GLOBAL_POOLS = get_args(GlobalPool)


@documented
@dataclass
class Restricted(Configurable):
    """Mates from the target's group, or else from a global pool: OCEA's (Sun et al., 2016)."""

    beta: Beta = 0.6
    global_pool: GlobalPoolSetting = "one-per-group"
    distinct: Distinct = False
    with_target: Annotated[bool, Doc("the target itself is the first parent")] = True

    def mate(
        self,
        population: Population,
        structure: Structure,
        targets: Ints,
        count: int,
        context: Context,
    ) -> tuple[Ints, Ints]:
        mates = count - 1 if self.with_target else count
        parents, pool = _with_mates(
            structure, targets, mates, self.beta, self.global_pool, self.distinct, context.rng
        )
        return parents if self.with_target else parents[:, 1:].copy(), pool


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
    parents, pool = _with_mates(structure, targets, mates, beta, global_pool, distinct, context.rng)
    return parents[:, 1:].copy(), pool


def _with_mates(
    structure: Structure,
    targets: Ints,
    mates: int,
    beta: float,
    global_pool: GlobalPool,
    distinct: bool,
    rng: np.random.Generator,
) -> tuple[Ints, Ints]:
    """`restricted_mating`, with each target before its mates."""
    if global_pool not in _GLOBAL_POOLS:
        raise ComponentError(unknown("global pool", global_pool, _GLOBAL_POOLS))
    if not isinstance(mates, WHOLE) or mates < 0:
        raise ComponentError(f"mates must be a whole number, not {mates!r}")
    targets, beta = checked_rows(targets, len(structure.home)), float(beta)
    members, starts = structure.packed
    enough = mates + 1 if distinct else 2  # the smallest pool that will do
    rand = rng.random((len(targets), 1 + mates))  # for the pool, and then for each mate
    everywhere = count_to(len(structure.home))
    if global_pool == "one-per-group":  # Algorithm 2, line 5
        picks = rng.random(len(starts) - 1)
        if len(picks) >= enough:
            everywhere = np.empty(len(picks), np.int64)
            _one_of_each_group(everywhere, members, starts, picks)
            everywhere = frozen(everywhere)
    parents, pool = np.empty(rand.shape, np.int64), np.empty(len(targets), np.int64)
    _draw(parents, pool, targets, structure.home, members, starts, everywhere, beta, enough, rand)
    if distinct:
        _draw_distinct(parents, pool, members, starts, everywhere, rand)
    return parents, pool


@nonallocating_kernel
def _one_of_each_group(chosen: Ints, members: Ints, starts: Ints, rand: Floats) -> None:
    for k in range(len(chosen)):
        chosen[k] = members[starts[k] + int(rand[k] * (starts[k + 1] - starts[k]))]


@nonallocating_kernel
def _draw(
    parents: Ints,
    pool: Ints,
    targets: Ints,
    home: Ints,
    members: Ints,
    starts: Ints,
    everywhere: Ints,
    beta: float,
    enough: int,
    rand: Floats,
) -> None:
    """Line 7 of Algorithm 2 chooses the pool Q, and line 1 of Algorithm 3 the mates from it."""
    for i in range(len(targets)):
        group = home[targets[i]]
        first, size = starts[group], starts[group + 1] - starts[group]
        local = rand[i, 0] < beta and size >= enough
        if not local:
            size = len(everywhere)
        parents[i, 0], pool[i] = targets[i], group if local else -1
        place = 0
        for k in range(1, rand.shape[1]):
            if k == 1 or size == 1:
                place = int(rand[i, k] * size)
            else:  # any place but that of the mate before
                other = int(rand[i, k] * (size - 1))
                place = other if other < place else other + 1
            parents[i, k] = members[first + place] if local else everywhere[place]


@kernel
def _draw_distinct(
    parents: Ints, pool: Ints, members: Ints, starts: Ints, everywhere: Ints, rand: Floats
) -> None:
    """Draw each mate again, from the rows of its pool that are not parents yet, if any are left."""
    unused = np.empty(len(members) + len(everywhere), np.int64)
    for i in range(len(parents)):
        rows = everywhere if pool[i] < 0 else members[starts[pool[i]] : starts[pool[i] + 1]]
        for k in range(1, parents.shape[1]):
            count = 0
            for row in rows:
                is_new = True
                for earlier in range(k):
                    is_new &= row != parents[i, earlier]
                if is_new:
                    unused[count] = row
                    count += 1
            if count:
                parents[i, k] = unused[int(rand[i, k] * count)]
