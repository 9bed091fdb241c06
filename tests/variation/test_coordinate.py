import numpy as np
import pytest

from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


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


def test_it_follows_its_rule_step_by_step():
    a, b = np.array([-1, 2, 3.0]), np.array([1, 7, 4.0])
    context = make_context(lower=a, upper=b).changed(integer=[False, False, True])
    rand, search, tries = make_context().rng.random, variation.Coordinate(1.5, 3), np.zeros(12)
    x = np.random.default_rng(1).uniform(a, b, (12, 3)).round(1)
    for step in range(30):
        made = search.vary(make_population(x=x), make_structure(), ROWS[:5], context)
        for target, parent, child in zip(ROWS[:5], made.parent, made.x, strict=True):
            variable, size, direction, turn, *rivals = rand(6)
            assert parent == min([target, *(int(12 * u) for u in rivals)], key=lambda i: tries[i])
            j, expected = int(3 * variable), x[parent].copy()
            move = (2 * direction - 1) * (b[j] - a[j]) / 10 ** (1.5 * size)
            if not a[j] <= expected[j] + move <= b[j] and turn < 0.8:
                move = -move
            expected[j] = 7 - expected[j] if j == 2 else expected[j] + move
            assert child == pytest.approx(np.clip(expected, a, b))
        np.add.at(tries, made.parent, 1)
        x[step % 12] = made.x[0]
        tries[(x[:, None] == made.x).all(axis=2).any(axis=1)] = 0
