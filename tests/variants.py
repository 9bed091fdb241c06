"""Published variants and a permutation operator, as a user would write them: on public names."""

import numpy as np

import moea_kit as mk


class Awa:
    """MOEA/D-AWA (Qi et al., 2014): crowded weights move to the sparsest points of an archive."""

    needs_progress = True
    rows_follow_weights = True

    def __init__(self, after: float = 0.5, every: int = 10, share: float = 0.1):
        self.after, self.every, self.share = after, every, share
        self.inner = mk.selection.Decomposition(transform="none")
        self.archive, self.adjusted = None, 0

    def select(self, population, offspring, context):
        if context.progress < self.after:
            return self.inner.select(population, offspring, context)
        pool = (population if self.archive is None else self.archive).join(offspring)
        self.archive = pool.take(mk.pareto.front(pool.f, pool.violation))
        if context.generation >= self.adjusted + self.every:
            self.adjusted = context.generation
            self.archive = self.archive.take(mk.pareto.thin(self.archive.f, 2 * len(population)))
            self.adjust(population.f.copy(), context)
        return self.inner.select(population, offspring, context)

    def adjust(self, f, context):
        weights = mk.pareto.weights(*f.shape) if context.weights is None else context.weights
        weights, ideal = weights.copy(), self.archive.f.min(axis=0)
        for _ in range(max(int(self.share * len(f)), 1)):
            row = self.sparsity(f, f, skip=1).argmin()
            f[row] = self.archive.f[self.sparsity(self.archive.f, f, skip=0).argmax()]
            inverse = 1 / (f[row] - ideal + 1e-6)
            weights[row] = inverse / inverse.sum()
        self.inner.row_weights = weights

    @staticmethod
    def sparsity(points, f, skip):
        """The product of the distances to the m nearest members."""
        distances = np.sort(np.linalg.norm(points[:, None] - f, axis=2), axis=1)
        return distances[:, skip : skip + f.shape[1]].prod(axis=1)


class Dra:
    """MOEA/D-DRA (Zhang, Liu and Li, 2009): the subproblems that improve get the children."""

    def __init__(self, every: int = 50):
        self.every, self.updated = every, 0
        self.de = mk.variation.DE(f=0.5, beta=0.9, global_pool="population")

    def observe_start(self, evaluated, context):
        self.old, self.ideal = evaluated.f[: context.size], evaluated.f.min(axis=0)
        self.utility = np.ones(context.size)

    def vary(self, population, structure, targets, context):
        self.ideal = np.minimum(self.ideal, population.f.min(axis=0))
        if context.generation >= self.updated + self.every:
            self.updated = context.generation
            self.update_utility(population.f, context)
        entrants = context.rng.integers(len(population), size=(len(targets), 10))
        winners = entrants[np.arange(len(targets)), self.utility[entrants].argmax(axis=1)]
        return self.de.vary(population, structure, winners, context)

    def update_utility(self, f, context):
        weights = mk.pareto.weights(*f.shape) if context.weights is None else context.weights
        old, new = (mk.pareto.tchebycheff(each, weights, self.ideal) for each in (self.old, f))
        delta = np.maximum(old - new, 0) / np.maximum(old, 1e-12)
        self.utility = np.where(delta > 0.001, 1, (0.95 + 0.05 * delta / 0.001) * self.utility)
        self.old = f


def tour(cities=5):
    """Two costs of an order, which must be a permutation."""
    costs = np.random.default_rng(0).random((2, cities, cities))

    def lengths(x):
        order = x.astype(int)
        assert sorted(order) == list(range(cities))
        return costs[:, order, np.roll(order, 1)].sum(axis=1)

    return mk.FunctionProblem(lengths, 0, [cities - 1] * cities, integer=True)


class Orders:
    def sample(self, count, context):
        return [context.rng.permutation(len(context.lower)) for _ in range(count)]


class Inversion:
    def vary(self, population, structure, targets, context):
        x = population.x[targets].copy()
        for order in x:
            assert sorted(order) == list(range(len(order)))
            i, j = np.sort(context.rng.choice(len(order) + 1, 2, replace=False))
            order[i:j] = order[i:j][::-1]
        return mk.Offspring(x, targets, exact=True)
