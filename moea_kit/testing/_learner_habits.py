"""A learner whose groups depend on the members, and yet are not of neighbours."""

from collections.abc import Iterator

import numpy as np

from .._core.values import Context, Ints, Population, Replacements, Structure
from ..hooks._abilities import abilities_of
from ._builders import make_offspring
from ._subject import Habit, Subject

_SIZE, _CLUSTERS, _GENERATIONS = 36, 3, 25


def learner_habits(subject: Subject) -> Iterator[Habit]:
    """The members form three clusters, in the variables and in the objectives alike."""
    if subject.problem is not None:
        return
    first, second = (np.random.default_rng(s).permutation(_SIZE) % _CLUSTERS for s in (0, 1))
    at_start = [next(_structures(subject, labels, labels)) for labels in (first, second)]
    if np.array_equal(at_start[0].packed[0], at_start[1].packed[0]):
        return  # it does not look at the members
    if _is_scattered(at_start[0], first) and _is_scattered(at_start[1], second):
        yield "scattered-groups", "puts far-apart members together; are its labels in row order?"
    elif all(_is_scattered(each, second) for each in _structures(subject, first, second)):
        yield "scattered-groups", "keeps its groups, although other points have taken their rows"


def _structures(subject: Subject, first: Ints, later: Ints) -> Iterator[Structure]:
    """At the start, and after each generation. Its children are in the clusters `later`."""
    learner, context = subject.build(), subject.context(0, _SIZE)
    context.generation, data, rows = 0, abilities_of(learner).initial_data, np.arange(_SIZE)
    population = data.filled(_members(first, context, 0), context)
    yield (structure := learner.start(population, context))
    for generation in range(1, _GENERATIONS):
        context.generation, points = generation, _members(later, context, generation)
        children = make_offspring(population, x=points.x, f=points.f, structure=structure)
        children, replacements = data.filled(children, context), Replacements(rows, rows)
        population = population.replace(replacements, children)
        yield (structure := learner.update(population, replacements, children, context))


def _members(clusters: Ints, context: Context, seed: int) -> Population:
    noise = np.random.default_rng(seed).normal(0, 0.02, (_SIZE, len(context.lower)))
    unit = (clusters[:, None] + 0.5) / _CLUSTERS + noise
    x = context.lower + unit * (context.upper - context.lower)
    return Population(x, np.column_stack([unit[:, 0], 1 - unit[:, 0]]))


def _is_scattered(structure: Structure, clusters: Ints) -> bool:
    """Whether a member's mates are of its own cluster hardly more often than by chance."""
    pairs = [
        clusters[mate] == clusters[row]
        for row, home in enumerate(structure.home)
        for mate in structure.groups[home]
        if mate != row
    ]
    is_grouped = 0 < len(pairs) < 0.6 * _SIZE**2
    return is_grouped and bool(np.mean(pairs) < 1.4 / _CLUSTERS)
