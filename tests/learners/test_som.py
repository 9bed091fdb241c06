"""SMEA's map (Zhang et al., 2016), with a rate and a radius that fall once a generation."""

import math

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.learners import SelfOrganisingMap
from moea_kit.testing import make_context, make_offspring, make_population

from contests import random_replacements


class Map:
    def __init__(self, x, columns, neighbours, rate, horizon):
        self.w, self.z = x.copy(), [divmod(u, columns) for u in range(len(x))]
        self.sigma_0, self.tau_0, self.horizon, self.h = columns / 2, rate, horizon, neighbours

    def train(self, points, t):
        left = max(1 - t / self.horizon, 0.02)
        sigma, tau = self.sigma_0 * left, self.tau_0 * left
        for x in points:
            winner = np.linalg.norm(self.w - x, axis=1).argmin()
            for u, z in enumerate(self.z):
                apart = math.dist(z, self.z[winner])
                if apart < sigma or u == winner:
                    self.w[u] += tau * math.exp(-apart) * (x - self.w[u])

    def groups(self, x, order):
        """Each member's group, once all, in this order, have taken the nearest free neuron."""
        free, neuron = list(range(len(x))), {}
        for row in order:
            neuron[row] = min(free, key=lambda u: math.dist(self.w[u], x[row]))
            free.remove(neuron[row])

        def group(row):
            here = self.z[neuron[row]]
            near = sorted(neuron, key=lambda i: (math.dist(self.z[neuron[i]], here), neuron[i]))
            return near[: self.h]

        return [group(row) for row in range(len(x))]


def own_groups(structure):
    return [structure.groups[home].tolist() for home in structure.home]


@pytest.mark.parametrize(("m", "size", "columns"), [(2, 14, 14), (3, 16, 4), (3, 27, 6), (4, 3, 2)])
@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize(("neighbours", "rate", "horizon"), [(5, 0.7, 8), (3, 1.0, 2)])
def test_training_and_ties_follow_the_paper(m, size, columns, scaled, neighbours, rate, horizon):
    rng, learner = np.random.default_rng(size), SelfOrganisingMap(neighbours, rate, horizon, scaled)
    unit = np.array([3, 1, 0.5]) if scaled else 1

    def context(t):
        return make_context(lower=[-1, 0, 0], upper=[2, 1, 0.5], seed=t, generation=t)

    def expected(population, new, t):
        som.train(population.x[sorted(new)] / unit, t)
        return som.groups(population.x / unit, context(t).rng.permutation(size))

    first = make_population(x=rng.random((size, 3)), n_objectives=m)
    som = Map(first.x / unit, columns, neighbours, rate, horizon)
    latest = expected(first, range(size), 0)
    assert own_groups(learner.start(first, context(0))) == latest
    updates = random_replacements(first, rng, lambda count: rng.random((count, 3)), count=4)
    for t in range(1, 25):
        population, early, offspring = next(updates)  # within a generation, nothing is learned
        assert own_groups(learner.update(population, early, offspring, context(t - 1))) == latest
        population, late, offspring = next(updates)
        latest = expected(population, {*early.slot, *late.slot}, t)
        assert own_groups(learner.update(population, late, offspring, context(t))) == latest


@pytest.mark.parametrize("started", [False, True])
def test_a_population_of_a_new_size_gets_a_new_map(started):
    learner, population = SelfOrganisingMap(), make_population(9)
    if started:
        learner.start(make_population(12), make_context())
    pairs, offspring = mk.Replacements([], []), make_offspring(population)
    structure = learner.update(population, pairs, offspring, make_context())
    afresh = SelfOrganisingMap().start(population, make_context())
    assert own_groups(structure) == own_groups(afresh)


def test_a_fixed_variable_changes_nothing():
    x = np.random.default_rng(0).random((12, 2))
    narrow = SelfOrganisingMap(scaled=True).start(make_population(x=x), make_context(2))
    population = make_population(x=np.column_stack([x, np.ones(12)]))
    wide = SelfOrganisingMap(scaled=True).start(population, make_context(lower=[0, 0, 1]))
    assert own_groups(wide) == own_groups(narrow)
