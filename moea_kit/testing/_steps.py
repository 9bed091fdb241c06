"""The checks of single steps. Each is called as a built-in variation, or the start, calls it."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from .._core.contracts import valid_points
from .._core.errors import ComponentError
from .._core.values import Context, Floats, Ints, ints, within
from ..hooks._abilities import abilities_of
from ..variation._steps import crossed_by, mated_by, parents_of
from . import _step_habits as habits
from ._situations import Situation
from ._subject import Subject
from ._verdicts import untouched


def check_sampling(sampling: Any, *, problem: Any = None, allow: Collection[str] = ()) -> None:
    """Check that a sampling gives as many points as it is asked for, within the bounds."""
    subject = Subject("sampling", sampling, problem, None if problem is None else sampling, allow)
    subject.check(_drive_sampling)
    subject.warn(habits.of_sampling(subject))


def check_mating(
    mating: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a mating gives rows of the population, from the pools that it names."""
    subject = Subject("mating", mating, problem, sampling, allow)
    subject.check(_drive_mating)
    subject.warn(habits.of_mating(subject))


def check_crossover(
    crossover: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a crossover gives one finite child for each set of parents, even equal ones."""
    subject = Subject("crossover", crossover, problem, sampling, allow)
    subject.check(_drive_crossover)
    subject.warn(habits.of_crossover(subject))


def check_repair(
    repair: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a repair brings children back from up to a range beyond either bound."""
    subject = Subject("repair", repair, problem, sampling, allow)
    subject.check(_drive_repair)
    subject.warn(habits.of_repair(subject))


def check_mutation(
    mutation: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a mutation gives one finite point for each, at rates from 0 to 1."""
    subject = Subject("mutation", mutation, problem, sampling, allow)
    subject.check(_drive_mutation)
    subject.warn(habits.of_mutation(subject))


def _drive_sampling(sampling: Any, situation: Situation) -> Iterator[Floats]:
    context = habits.for_sampling(situation.begin()[1])
    for _ in range(situation.steps):
        x = untouched(sampling.sample, situation.batch, context)
        yield _inside(valid_points(sampling, x, (situation.batch, len(context.lower))), context)


def _drive_mating(mating: Any, situation: Situation) -> Iterator[Ints]:
    population, context = situation.begin()
    population = abilities_of(mating).initial_data.filled(population, context)
    structure = situation.structure(situation.size)
    for step in range(situation.steps):
        situation.advance(context, step)
        targets, count = ints((step + np.arange(situation.batch)) % situation.size), 2 + step % 2
        parents, pool = untouched(mated_by, mating, population, structure, targets, count, context)
        if not within(pool, -1, len(structure)):
            raise ComponentError(f"gave the pools {pool}; each is -1 or a group of the structure")
        for rows, group in zip(parents[pool >= 0], pool[pool >= 0], strict=True):
            if not np.isin(rows[1:], structure.groups[group]).all():
                raise ComponentError(
                    f"gave the mates {rows[1:]} from pool {group}, whose rows are "
                    f"{structure.groups[group]}; return rows of the population, not of the group"
                )
        yield from (parents, pool)


def _drive_crossover(crossover: Any, situation: Situation) -> Iterator[Floats]:
    population, context = situation.begin()
    count = parents_of(crossover)
    if not isinstance(count, int | np.integer) or count < 1:
        raise ComponentError(f"`parents` must be a whole number from 1, not {count!r}")
    for step in range(situation.steps):
        situation.advance(context, step)
        rows = situation.rng.integers(situation.size, size=(situation.batch, count))
        yield _finite(crossed_by(crossover, population.x[rows], context))


def _drive_repair(repair: Any, situation: Situation) -> Iterator[Floats]:
    population, context = situation.begin()
    for step in range(situation.steps):
        situation.advance(context, step)
        parents = population.x[situation.rng.integers(situation.size, size=situation.batch)]
        x = parents + (context.upper - context.lower) * situation.rng.uniform(-1, 1, parents.shape)
        yield _inside(valid_points(repair, repair.repair(x, parents, context), x.shape), context)


def _drive_mutation(mutation: Any, situation: Situation) -> Iterator[Floats]:
    population, context = situation.begin()
    rates = (1 / len(context.lower), 0.0, 1.0, 0.5)
    for step in range(situation.steps):
        situation.advance(context, step)
        x = population.x[situation.rng.integers(situation.size, size=situation.batch)]
        if situation.problem is None and step % 4 == 2:  # as a repair leaves many
            x[::2], x[1::4] = context.lower, context.upper
        y = mutation.mutate(x, rates[step % len(rates)], context)
        yield _finite(valid_points(mutation, y, x.shape))


def _finite(x: Floats) -> Floats:
    if not np.isfinite(x).all():
        raise ComponentError("returned an infinity; return finite numbers")
    return x


def _inside(x: Floats, context: Context) -> Floats:
    """Up to rounding."""
    margin = 1e-12 * np.maximum(abs(context.lower), abs(context.upper))
    if (outside := (x < context.lower - margin) | (x > context.upper + margin)).any():
        row, j = np.argwhere(outside)[0]
        raise ComponentError(
            f"returned {x[row, j]:g} for variable {j}, outside the bounds "
            f"[{context.lower[j]:g}, {context.upper[j]:g}]"
        )
    return x
