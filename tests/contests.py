"""Members and children for selections and learners, generation after generation."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population


@dataclass
class Step:
    """One call of `select`. Rows count the members, and then the children."""

    population: mk.Population
    offspring: mk.Offspring
    generation: int
    chosen: mk.Replacements

    def __post_init__(self):
        self.size = len(self.population)
        self.pool = self.population.join(self.offspring)
        self.f, self.violation = self.pool.f, self.pool.violation
        self.rows = self.chosen.survivors(self.size).tolist()


@dataclass
class Stream:
    """Random points above a curved front, which come nearer to it as the generations pass.

    Each objective has its own unit and origin. A `roughness` of 0 gives a single front. If it is
    `constrained`, no point is feasible at first, most are later, and many violations are equal.
    """

    m: int
    roughness: float
    constrained: bool
    seed: int

    def steps(self, selection, size=10, children=10, generations=range(6), **context):
        rng = np.random.default_rng([self.seed, self.m])
        p = rng.choice([0.5, 1, 2, 3])
        unit, origin = rng.uniform(0.3, 3, self.m), rng.uniform(-5, 5, self.m)

        def draw(count, turn):
            height = 1 + self.roughness * rng.random((count, 1)) * (1 + 2 / (1 + turn))
            f = rng.dirichlet(np.ones(self.m), count) ** (1 / p) * height * unit + origin
            levels = [0.5, 0.5, 2] if turn < 2 else [0, 0, 0, 0.25, 0.5]
            violation = rng.choice(levels, count) if self.constrained else np.zeros(count)
            return {"x": rng.random((count, 3)), "f": f, "violation": violation}

        population = make_population(**draw(size, 0))
        for turn, generation in enumerate(generations):
            members = np.arange(len(population))
            neighbours = mk.Structure((members[:, None] + range(2, 6)) % len(members), members)
            offspring = make_offspring(
                population,
                **draw(children, turn),
                parent=rng.choice(members, children),
                pool=rng.choice([-1, -1, -1, *members], children),
                structure=neighbours,
            )
            now = make_context(seed=turn, generation=generation, size=size, **context)
            chosen = selection.select(population, offspring, now)
            yield Step(population, offspring, generation, chosen)
            population = population.replace(chosen, offspring)


def streams(objectives=(2, 3, 4)):
    """Runs a test once for each kind of `stream`."""
    kinds = product(objectives, [0, 0.05, 0.7], [False, True])
    cases = [Stream(*kind, seed) for seed, kind in enumerate(kinds)]
    return pytest.mark.parametrize("stream", cases, ids=repr)


def contest(selection, f, size, violation=None, x=None, **context):
    """The step in which the first `size` rows are the members, and the rest their children."""
    pool = make_population(x=x, f=f, violation=violation)
    population, rest = pool.take(slice(size)), pool.take(slice(size, None))
    offspring = make_offspring(population, x=rest.x, f=rest.f, violation=rest.violation)
    now = make_context(pool.x.shape[1], **context)
    return Step(population, offspring, now.generation, selection.select(population, offspring, now))


def kept(selection, f, size, violation=None, x=None, **context):
    """The set of rows that survive a `contest`."""
    return set(contest(selection, f, size, violation, x, **context).rows)


class Spy:
    """A selection that remembers its last call, and lets another decide."""

    def __init__(self, selection):
        self.selection = selection

    def select(self, population, offspring, context):
        self.population, self.offspring, self.context = population, offspring, context
        self.chosen = self.selection.select(population, offspring, context)
        return self.chosen


class Fixed:
    """A selection that always gives the same answer."""

    def __init__(self, chosen):
        self.chosen = chosen

    def select(self, population, offspring, context):
        return self.chosen


def groups(structure):
    """A structure's groups, in an order that does not depend on their numbers."""
    return sorted(sorted(group.tolist()) for group in structure.groups)


def partition(labels):
    """The `groups` of rows with equal labels."""
    return sorted(np.flatnonzero(np.equal(labels, label)).tolist() for label in set(labels))


def random_replacements(population, rng, draw, count=8):
    """Without end, the first three arguments of a learner's `update`. Slots and children repeat."""
    while True:
        offspring = make_offspring(
            population, x=draw(count), parent=rng.integers(len(population), size=count)
        )
        slots, children = rng.integers(len(population), size=count), rng.integers(count, size=count)
        pairs = mk.Replacements(slots, children)
        population = population.replace(pairs, offspring)
        yield population, pairs, offspring
