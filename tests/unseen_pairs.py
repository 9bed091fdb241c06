"""Sixteen pairs of components: one with a bug, and its sound twin."""

import numpy as np

import moea_kit as mk


def unit(a):
    """Each column scaled to [0, 1], or 0 where it is constant."""
    span = np.ptp(a, axis=0)
    return (a - a.min(axis=0)) / np.where(span > 0, span, 1)


def distances(a, b):
    return np.linalg.norm(a[:, None] - b, axis=2)


def clip(x, context):
    return np.clip(x, context.lower, context.upper)


class KMeans:
    """Lloyd's k-means in the scaled decision space."""

    def start(self, population, context):
        x = unit(population.x)
        centres = x[context.rng.choice(len(x), min(4, len(x)), replace=False)]
        for _ in range(5):
            labels = np.unique(distances(x, centres).argmin(axis=1), return_inverse=True)[1]
            centres = np.array([self.centre(x[labels == k]) for k in range(labels.max() + 1)])
        return mk.Structure.from_labels(labels)

    def update(self, population, replacements, offspring, context):
        return self.start(population, context)

    def centre(self, x):
        return x.mean(axis=0)


class KMeansScalarMean(KMeans):
    """The mean lacks axis=0, so every centre lies on the diagonal."""

    def centre(self, x):
        return np.full(x.shape[1], x.mean())


class Neighbours:
    """Each member's group is itself and its nearest members in objective space."""

    def start(self, population, context):
        f = unit(population.f)
        d = distances(f, f)
        np.fill_diagonal(d, -1)
        return mk.Structure(list(self.nearest(d, min(5, len(f)))), np.arange(len(f)))

    def update(self, population, replacements, offspring, context):
        return self.start(population, context)

    def nearest(self, d, count):
        return d.argsort(axis=1, kind="stable")[:, :count]


class NeighboursStale(Neighbours):
    """The neighbourhoods are cached by population size, and so outlive the members."""

    table = ()

    def nearest(self, d, count):
        if len(self.table) != len(d):
            self.table = super().nearest(d, count)
        return self.table


class GroupGaussian:
    """A Gaussian step with the covariance of the target's group, and a small floor."""

    def vary(self, population, structure, targets, context):
        x, rng = population.x[targets].copy(), context.rng
        for i, home in enumerate(structure.home[targets]):
            group = population.x[structure.groups[home]]
            x[i] += rng.normal(size=len(group)) @ self.deviations(group) / np.sqrt(len(group))
        x += 0.01 * (context.upper - context.lower) * rng.normal(size=x.shape)
        return mk.Offspring(clip(x, context), parent=targets)

    def deviations(self, group):
        return group - group.mean(axis=0)


class GroupGaussianUncentred(GroupGaussian):
    """The group is not centred, so steps grow with its distance from the origin."""

    def deviations(self, group):
        return group


class SelfAdaptive:
    """An evolution strategy whose log-normal step sizes follow the children."""

    def vary(self, population, structure, targets, context):
        x, rng = population.x[targets], context.rng
        old = np.full(len(x), 0.1)
        if "sigma" in population.data:
            old = population.data["sigma"][targets]
            old = np.where(np.isfinite(old) & (old > 0), old, 0.1)
        new = np.clip(old * np.exp(rng.normal(size=len(x)) / np.sqrt(x.shape[1])), 1e-3, 0.5)
        step = new[:, None] * (context.upper - context.lower) * self.noise(x.shape, rng)
        return mk.Offspring(clip(x + step, context), parent=targets, data={"sigma": new})

    def noise(self, shape, rng):
        return rng.standard_normal(shape)


class SelfAdaptiveUniform(SelfAdaptive):
    """It draws rand for randn, so no variable ever steps downwards."""

    def noise(self, shape, rng):
        return rng.random(shape)


class RankAndCrowding:
    """NSGA-II's survival: by constrained front, and then by crowding within the front."""

    def select(self, population, offspring, context):
        pool = population.join(offspring)
        ranks = mk.pareto.ranks(pool.f, pool.violation)
        room = np.zeros(len(pool))
        for rank in np.unique(ranks):
            room[ranks == rank] = self.crowding(pool.f[ranks == rank])
        return mk.Replacements.from_survivors(np.lexsort((-room, ranks))[: len(population)])

    def crowding(self, f):
        room = np.zeros(len(f))
        for column in unit(f).T:
            if column.any():
                order = column.argsort(kind="stable")
                gaps = np.r_[np.inf, column[order[2:]] - column[order[:-2]], np.inf]
                room += self.unsort(gaps, order)
        return room

    def unsort(self, gaps, order):
        return gaps[order.argsort()]


class RankAndCrowdingPermuted(RankAndCrowding):
    """The gaps are put back with the sorting permutation, not with its inverse."""

    def unsort(self, gaps, order):
        return gaps[order]


class Strength:
    """SPEA2's fitness, with the most crowded of too many nondominated points removed in turn."""

    def select(self, population, offspring, context):
        pool, size = population.join(offspring), len(population)
        raw = self.raw(mk.pareto.dominance(pool.f, pool.violation).astype(int))
        f = unit(pool.f)
        d = distances(f, f)
        np.fill_diagonal(d, np.inf)
        rows = np.flatnonzero(raw == 0)
        if len(rows) <= size:
            rows = np.lexsort((-d.min(axis=1), raw))[:size]
        while len(rows) > size:
            near = np.sort(d[np.ix_(rows, rows)], axis=1)
            rows = np.delete(rows, np.lexsort(near.T[::-1])[0])
        return mk.Replacements.from_survivors(rows)

    def raw(self, dominates):
        return dominates.sum(axis=1) @ dominates


class StrengthWrongAxis(Strength):
    """Strength counts a point's dominators, so the second front passes for nondominated."""

    def raw(self, dominates):
        return dominates.sum(axis=0) @ dominates


class Latin:
    """A Latin hypercube."""

    def sample(self, count, context):
        strata = np.tile(np.arange(count)[:, None], (1, len(context.lower)))
        u = (self.shuffle(strata, context.rng) + context.rng.random(strata.shape)) / max(count, 1)
        return clip(context.lower + u * (context.upper - context.lower), context)

    def shuffle(self, strata, rng):
        return rng.permuted(strata, axis=0)


class LatinDiagonal(Latin):
    """permutation for permuted shuffles whole rows, so the points lie along the diagonal."""

    def shuffle(self, strata, rng):
        return rng.permutation(strata, axis=0)


class Opposition:
    """Uniform points, and their opposites in the box."""

    def sample(self, count, context):
        shape = (count + 1) // 2, len(context.lower)
        x = context.rng.uniform(context.lower, context.upper, shape)
        return clip(np.vstack([x, self.opposite(x, context)])[:count], context)

    def opposite(self, x, context):
        return context.lower + context.upper - x


class OppositionFromZero(Opposition):
    """The opposite omits the lower bound, which is right only where that is 0."""

    def opposite(self, x, context):
        return context.upper - x


class Tournament:
    """Binary tournaments on the constrained front."""

    def mate(self, population, structure, targets, count, context):
        ranks = self.ranks(population)
        a, b = context.rng.integers(len(population), size=(2, len(targets), count))
        return np.where(ranks[a] <= ranks[b], a, b)

    def ranks(self, population):
        return mk.pareto.ranks(population.f, population.violation)


class TournamentUnconstrained(Tournament):
    """The ranks omit the violation, so infeasible members beat feasible ones."""

    def ranks(self, population):
        return mk.pareto.ranks(population.f)


class LocalMates:
    """Mates mostly from the target's group, distinct where there are enough."""

    def mate(self, population, structure, targets, count, context):
        mates = np.empty((len(targets), count), dtype=int)
        for i, target in enumerate(targets):
            pool = np.setdiff1d(structure.groups[structure.home[target]], [target])
            if len(pool) < count or context.rng.random() > 0.9:
                pool = np.delete(np.arange(len(population)), target)
            mates[i] = self.draw(pool if len(pool) else np.array([target]), count, context.rng)
        return mates

    def draw(self, pool, count, rng):
        return rng.choice(pool, count, replace=len(pool) < count)


class LocalMatesPositions(LocalMates):
    """It returns positions in the pool, not the rows that stand there."""

    def draw(self, pool, count, rng):
        return rng.choice(len(pool), count, replace=len(pool) < count)


class Binomial:
    """DE/rand/1/bin, where the first parent is the target."""

    parents = 4

    def cross(self, x, context):
        k, _, n = x.shape
        mask = context.rng.random((k, n)) < 0.5
        self.force(mask, context.rng.integers(n, size=k))
        return np.where(mask, x[:, 1] + 0.5 * (x[:, 2] - x[:, 3]), x[:, 0])

    def force(self, mask, columns):
        mask[np.arange(len(mask)), columns] = True


class BinomialWholeColumns(Binomial):
    """A slice for the row index forces every child's j_rand on the whole batch."""

    def force(self, mask, columns):
        mask[:, columns] = True


class Blend:
    """BLX-0.5: uniform in the parents' interval, widened on both sides."""

    parents = 2

    def cross(self, x, context):
        width = self.width(x[:, 0], x[:, 1])
        return x.min(axis=1) + width * context.rng.uniform(-0.5, 1.5, width.shape)

    def width(self, a, b):
        return np.abs(a - b)


class BlendSigned(Blend):
    """The width lacks abs, so half of the intervals run downwards from the smaller parent."""

    def width(self, a, b):
        return a - b


class Bounce:
    """A value beyond a bound goes to a random place between that bound and the parent."""

    def repair(self, x, parents, context):
        bound = clip(x, context)
        inside = bound + context.rng.random(x.shape) * (parents - bound)
        return clip(np.where(self.outside(x, context), inside, x), context)

    def outside(self, x, context):
        return (x < context.lower) | (x > context.upper)


class BounceWholeRow(Bounce):
    """The mask is by child, not by variable, so one stray value drags back all the others."""

    def outside(self, x, context):
        return super().outside(x, context).any(axis=1, keepdims=True)


class Mirror:
    """Reflection at the bound that was crossed, clipped if that overshoots the other."""

    def repair(self, x, parents, context):
        low = np.where(x < context.lower, context.lower + (context.lower - x), x)
        return clip(np.where(x > context.upper, self.from_above(x, context), low), context)

    def from_above(self, x, context):
        return context.upper - (x - context.upper)


class MirrorWrongSign(Mirror):
    """The excess has the wrong sign, so the upper bound clips while the lower reflects."""

    def from_above(self, x, context):
        return context.upper - (context.upper - x)


class Polynomial:
    """Deb's polynomial mutation, with index 20."""

    def mutate(self, x, rate, context):
        chosen, u = self.draws(x.shape, rate, context.rng)
        delta = np.where(u < 0.5, (2 * u) ** (1 / 21) - 1, 1 - (2 - 2 * u) ** (1 / 21))
        return np.where(chosen, clip(x + delta * (context.upper - context.lower), context), x)

    def draws(self, shape, rate, rng):
        return rng.random(shape) < rate, rng.random(shape)


class PolynomialSharedDraw(Polynomial):
    """One random number picks the variable and its step, so at low rates all steps go down."""

    def draws(self, shape, rate, rng):
        u = rng.random(shape)
        return u < rate, u


class Creep:
    """Gaussian mutation by a tenth of each variable's range."""

    def mutate(self, x, rate, context):
        step = 0.1 * self.span(context) * context.rng.standard_normal(x.shape)
        return np.where(context.rng.random(x.shape) < rate, clip(x + step, context), x)

    def span(self, context):
        return context.upper - context.lower


class CreepOneSpan(Creep):
    """The range is taken over all variables, so narrow ones are thrown onto their bounds."""

    def span(self, context):
        return context.upper.max() - context.lower.min()


PAIRS = [
    ("learner", KMeansScalarMean, KMeans),
    ("learner", NeighboursStale, Neighbours),
    ("variation", GroupGaussianUncentred, GroupGaussian),
    ("variation", SelfAdaptiveUniform, SelfAdaptive),
    ("selection", RankAndCrowdingPermuted, RankAndCrowding),
    ("selection", StrengthWrongAxis, Strength),
    ("sampling", LatinDiagonal, Latin),
    ("sampling", OppositionFromZero, Opposition),
    ("mating", TournamentUnconstrained, Tournament),
    ("mating", LocalMatesPositions, LocalMates),
    ("crossover", BinomialWholeColumns, Binomial),
    ("crossover", BlendSigned, Blend),
    ("repair", BounceWholeRow, Bounce),
    ("repair", MirrorWrongSign, Mirror),
    ("mutation", PolynomialSharedDraw, Polynomial),
    ("mutation", CreepOneSpan, Creep),
]
