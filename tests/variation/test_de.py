import numpy as np
import pytest

from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


def test_textbook_de_has_three_distinct_mates_and_a_forced_variable():
    members = np.repeat(10.0 ** np.arange(4)[:, None], 5, axis=1)
    de = variation.DE(f=0.5, cr=0, base="random", distinct=True, forced=True, mutation="none")
    context = make_context(5, lower=-1e4, upper=1e4)
    x = de.vary(make_population(x=members), make_structure(4, 1), np.zeros(300, int), context).x
    assert ((x != 1).sum(axis=1) == 1).all()
    assert set(x[x != 1]) == {10 - 450, 10 + 450, 100 - 495, 100 + 495, 1000 - 45, 1000 + 45}


@pytest.mark.parametrize("cr", [1.0, 0.5])
def test_it_follows_algorithm_3(cr):
    a, b, targets = np.array([-1, 0, 2.0]), np.array([1, 0.5, 9.0]), ROWS[::-1]
    x = np.random.default_rng(1).uniform(a, b, (12, 3))
    structure, twin = make_structure(), make_context(lower=a, upper=b)
    de = variation.DE(f=0.9, cr=cr, mutation_rate=1.0, mutation_eta=5)
    made = de.vary(make_population(x=x), structure, targets, make_context(lower=a, upper=b))

    mates, pool = variation.restricted_mating(structure, targets, twin, beta=0.6)  # line 1
    moves = twin.rng.random((12, 3)) <= cr if cr < 1 else True
    y = np.where(moves, x[targets] + 0.9 * (x[mates[:, 0]] - x[mates[:, 1]]), x[targets])  # line 2
    assert ((y < a) | (y > b)).any()
    y = np.where(y < a, a, np.where(y > b, b, y))  # line 3
    np.testing.assert_allclose(made.x, variation.polynomial_mutation(y, twin, rate=1, eta=5))
    assert (made.parent == targets).all() and (made.pool == pool).all()


def test_its_own_steps_by_name_give_the_same_children():
    arguments = make_population(), make_structure(), ROWS
    named = variation.DE(mating=variation.Restricted(), crossover=variation.Differential())
    own, swapped = (de.vary(*arguments, make_context()) for de in (variation.DE(), named))
    assert (own.x == swapped.x).all() and (own.pool == swapped.pool).all()


def test_a_setting_may_change_between_calls():
    population, de = make_population(x=[[0.0], [0.25]]), variation.DE(mutation="none")
    for de.f, farthest in ((1.0, 0.5), ([2.0, 2.0], 0.75)):
        made = de.vary(population, make_structure(2, 1), np.ones(20, int), make_context(1))
        assert made.x.max() == farthest


def test_with_another_mating_it_calls_its_own_cross():
    class Halves(variation.DE):
        def cross(self, x, context):
            return x[:, 0] / 2

    population, de = make_population(), Halves(mating=variation.Tournament(), mutation="none")
    made = de.vary(population, make_structure(), ROWS, make_context())
    assert (made.x == population.x[made.parent] / 2).all() and (made.parent != ROWS).any()
