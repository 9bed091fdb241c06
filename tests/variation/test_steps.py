"""Sampling, mating, crossover, repair and mutation, each swapped alone."""

import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

from studies import stored, study
from support import problem, run, write

ROWS = np.arange(12)
PARTS = """
    import numpy as np

    class Middle:
        parents = 2

        def sample(self, count, context):
            return np.full((count, len(context.lower)), 0.5)

        def mate(self, population, structure, targets, count, context):
            return np.zeros((len(targets), count), int)

        def cross(self, x, context):
            return x.mean(axis=1)

        def repair(self, x, parents, context):
            return parents

        def mutate(self, x, rate, context):
            return 0 * x + 0.5
"""
CHOICES = {
    "sampling": ["uniform", "lhs", "sobol"],
    "variation.mating": ["restricted", {"use": "tournament", "criterion": "dominance"}],
    "variation.crossover": ["de", "sbx", "uniform"],
    "variation.repair": ["clip", "midpoint", "reflect"],
    "variation.mutation": ["polynomial", "gaussian", "none"],
}


@pytest.mark.parametrize("key", CHOICES)
def test_each_step_can_be_varied_in_a_study(key):
    write("parts.py", PARTS)
    choices = [*CHOICES[key], "parts.py:Middle"]
    report, _ = study(problems=["glt1"], runs=1, vary={key: choices})
    members = {mk.Result.load(file).population.x.tobytes() for file in stored()}
    assert not report.failures and len(members) == len(choices)


@pytest.mark.parametrize("sampling", ["lhs", "sobol"])
def test_a_design_has_one_point_in_each_slice(sampling):
    x = run(problem(), size=16, overrides={"sampling": sampling}, generations=0).population.x
    assert (np.arange(16) == np.sort(x * 16 // 1, axis=0).T).all()


def test_textbook_de_has_three_distinct_mates_and_a_forced_variable():
    members = np.repeat(10.0 ** np.arange(4)[:, None], 5, axis=1)
    de = variation.DE(f=0.5, cr=0, base="random", distinct=True, forced=True, mutation="none")
    context = make_context(5, lower=-1e4, upper=1e4)
    x = de.vary(make_population(x=members), make_structure(4, 1), np.zeros(300, int), context).x
    assert ((x != 1).sum(axis=1) == 1).all()
    assert set(x[x != 1]) == {10 - 450, 10 + 450, 100 - 495, 100 + 495, 1000 - 45, 1000 + 45}


def test_f_and_cr_for_each_child():
    zeros, ones, context = np.zeros((3, 4)), np.ones((3, 4)), make_context(4)
    y = variation.de_crossover(zeros, ones, zeros, context, f=np.arange(3), cr=np.array([1, 0, 1]))
    assert y[:, 0].tolist() == [0, 0, 2]
    parents = np.tile([[0.0], [1], [0]], (500, 1, 400))
    moved = variation.Differential(cr=(0.2, 0.8)).cross(parents, make_context(400)) != 0
    assert stats.kstest(moved.mean(axis=1), stats.uniform(0.2, 0.6).cdf).statistic < 0.08


def test_a_tournament_on_any_fitness():
    population = make_population(data={"age": ROWS[::-1]})
    mating = variation.Tournament(fitness="age")
    wins = np.bincount(mating.mate(population, make_structure(), ROWS, 1, make_context())[0][:, 0])
    assert (wins[0], wins[11]) == (0, 2)


def test_gaussian_mutation_and_reflection():
    context = make_context(1, lower=0, upper=10)
    steps = variation.Gaussian(0.05).mutate(np.full((4000, 1), 5.0), 0.25, context) - 5
    assert (steps != 0).mean() == pytest.approx(0.25, abs=0.02)
    assert stats.kstest(steps[steps != 0], stats.norm(0, 0.5).cdf).pvalue > 0.001
    x = np.array([[-2.0], [13], [4]])
    assert variation.Reflect().repair(x, x, context).ravel().tolist() == [2, 7, 4]


def test_a_coordinate_step_moves_one_variable_by_any_order_of_size():
    population = make_population(x=np.full((12, 4), 0.5))
    made = variation.Coordinate(3).vary(
        population, make_structure(), ROWS.repeat(99), make_context(4)
    )
    steps = abs(made.x - 0.5)
    assert ((steps > 0).sum(axis=1) == 1).all()
    assert np.histogram(steps.max(axis=1), [1e-4, 1e-3, 1e-2, 0.1, 1])[0].min() > 100


def test_a_coordinate_search_stays_where_it_succeeds():
    population, search, context = make_population(), variation.Coordinate(), make_context()
    for _ in range(5):
        made = search.vary(population, make_structure(), ROWS.repeat(9), context)
    x = population.x.copy()
    x[7] = made.x[0]
    parents = search.vary(
        population.changed(x=x), make_structure(), ROWS.repeat(99), context
    ).parent
    assert (parents == 7).mean() == pytest.approx(1 - (11 / 12) ** 3, abs=0.03)


def test_a_step_that_returns_the_wrong_shape_is_named():
    class Short:
        def mutate(self, x, rate, context):
            return x[1:]

    with pytest.raises(mk.ComponentError, match=r"Short returned shape \(11, 3\)"):
        run(problem(), overrides={"variation.mutation": Short})
