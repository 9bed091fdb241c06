"""Realistic bugs, each with its sound twin and the words of its failure or warning."""

from collections import deque

import numpy as np

import moea_kit as mk


class Nsga2:
    sign = -1

    def select(self, population, offspring, context):
        pool = population.join(offspring)
        rank, room = mk.pareto.ranks(pool.f, self.violation(pool)), np.zeros(len(pool))
        for level in np.unique(rank):
            room[rank == level] = mk.pareto.crowding(pool.f[rank == level])
        order = np.lexsort((self.sign * room, rank))
        data = {"fitness": self.fitness(order)}
        return mk.Replacements.from_survivors(order[: len(population)], data=data)

    def violation(self, pool):
        return pool.violation

    def fitness(self, order):
        return order.argsort()


class KeepsTheCrowded(Nsga2):
    sign = 1


class FitnessInSortedOrder(Nsga2):
    def fitness(self, order):
        return np.arange(len(order))


class IgnoresConstraints(Nsga2):
    def violation(self, pool):
        return None


class Remembers:
    """Steps as wide as the recent successes, once it has enough of them."""

    def __init__(self):
        self.recent = deque(maxlen=100)

    def vary(self, population, structure, targets, context):
        width = context.upper - context.lower
        scale = np.std(self.recent, axis=0) if len(self.recent) == 100 else 0.1 * width
        y = population.x[targets] + scale * self.noise((len(targets), len(width)), context)
        return mk.Offspring(mk.variation.clip(y, context), targets)

    def noise(self, shape, context):
        return context.rng.standard_normal(shape)

    def observe(self, population, replacements, offspring, context):
        self.recent.extend((x - context.lower) / 2 for x in offspring.x[replacements.child])


class QueueOnTheClass(Remembers):
    recent = deque(maxlen=100)  # noqa: RUF012

    def __init__(self):
        pass


class OnlyUpwards(Remembers):
    def noise(self, shape, context):
        return context.rng.random(shape)


class Slices:
    def start(self, population, context):
        self.structure = mk.Structure.from_labels(self.place(population) * 3 // len(population))
        return self.structure

    def place(self, population):
        return population.f[:, 0].argsort().argsort()

    def update(self, population, replacements, offspring, context):
        return self.start(population, context)


class OrderForPlace(Slices):
    def place(self, population):
        return population.f[:, 0].argsort()


class NeverUpdates(Slices):
    def update(self, population, replacements, offspring, context):
        return self.structure


class Strata:
    def sample(self, count, context):
        cells = self.cells(count, len(context.lower), context.rng)
        unit = (cells + context.rng.random(cells.shape)) / count
        return context.lower + unit * self.width(context)

    def cells(self, count, n, rng):
        return np.column_stack([rng.permutation(count) for _ in range(n)])

    def width(self, context):
        return context.upper - context.lower


class OneShuffle(Strata):
    def cells(self, count, n, rng):
        return np.tile(rng.permutation(count)[:, None], n)


class UpperForWidth(Strata):
    def width(self, context):
        return context.upper


class ByRank:
    spare = 0
    wins = np.less

    def mate(self, population, structure, targets, count, context):
        rank = mk.pareto.ranks(population.f, population.violation)
        a, b = context.rng.integers(len(population) - self.spare, size=(2, len(targets), count))
        return np.where(self.wins(rank[a], rank[b]), a, b)


class WorseWins(ByRank):
    wins = np.greater


class ForgetsTheLastRow(ByRank):
    spare = 1


class Blend:
    parents, second = 2, 1

    def cross(self, x, context):
        return x[:, 0] + self.shares(x, context.rng) * (x[:, self.second] - x[:, 0])

    def shares(self, x, rng):
        return rng.uniform(-0.5, 1.5, x[:, 0].shape)


class FirstParentTwice(Blend):
    second = 0


class OneDrawForAll(Blend):
    def shares(self, x, rng):
        return rng.uniform(-0.5, 1.5, x.shape[2])


class Redraws:
    def repair(self, x, parents, context):
        drawn = context.rng.uniform(context.lower, context.upper, x.shape)
        return np.where(self.is_outside(x, context), drawn, x)

    def is_outside(self, x, context):
        return (x < context.lower) | (x > context.upper)


class NeitherBound(Redraws):
    def is_outside(self, x, context):
        return (x < context.lower) & (x > context.upper)


class RedrawsEverything(Redraws):
    def is_outside(self, x, context):
        return (x < context.lower) | (x > context.lower)


class Creep:
    mutates = np.less

    def mutate(self, x, rate, context):
        y = x + context.rng.normal(0, 0.1, x.shape) * (context.upper - context.lower)
        return np.where(self.mutates(context.rng.random(x.shape), rate), self.inside(y, context), x)

    def inside(self, y, context):
        return y.clip(context.lower, context.upper)


class ClipsToTheUnitBox(Creep):
    def inside(self, y, context):
        return y.clip(0, 1)


class RateReversed(Creep):
    mutates = np.greater


PAIRS = [
    ("selection", KeepsTheCrowded, Nsga2, "drops the ends of the front"),
    ("selection", FitnessInSortedOrder, Nsga2, "fitness that prefers dominated points"),
    ("selection", IgnoresConstraints, Nsga2, "violation"),
    ("variation", QueueOnTheClass, Remembers, "the same seed gave two results"),
    ("variation", OnlyUpwards, Remembers, "drifts towards the upper bounds"),
    ("learner", OrderForPlace, Slices, "puts far-apart members together"),
    ("learner", NeverUpdates, Slices, "keeps its groups"),
    ("sampling", OneShuffle, Strata, "on one line"),
    ("sampling", UpperForWidth, Strata, "outside the bounds"),
    ("mating", WorseWins, ByRank, "prefers mates that are dominated"),
    ("mating", ForgetsTheLastRow, ByRank, "never chose the rows [11]"),
    ("crossover", FirstParentTwice, Blend, "other points in x[:, 1] change no child"),
    ("crossover", OneDrawForAll, Blend, "same random numbers for every child"),
    ("repair", NeitherBound, Redraws, "outside the bounds"),
    ("repair", RedrawsEverything, Redraws, "already within the bounds"),
    ("mutation", ClipsToTheUnitBox, Creep, "assume bounds of 0 and 1"),
    ("mutation", RateReversed, Creep, "at rate 0.1"),
]
