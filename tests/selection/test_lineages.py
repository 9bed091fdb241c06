import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import Crowding, Lineages
from moea_kit.testing import make_context, make_offspring, make_population

import plain
from contests import Spy, kept, streams


@streams(objectives=(2, 3))
@pytest.mark.parametrize("constrained", [False, True])
def test_a_child_meets_the_nearest_lineage_with_variables_scaled_to_bounds(stream, constrained):
    selection = Lineages(Crowding(), portion=0.45, constrained=constrained)
    for step in stream.steps(selection, children=20, lower=[-1, 0, 0], upper=[2, 1, 1.5]):
        x = step.pool.x / [3, 1, 1.5]
        violation = step.violation if constrained else np.zeros(30)
        holders = plain.lineages(x[6:], step.f[6:], violation[6:], 4)
        assert step.rows[6:] == [6 + holder for holder in holders]


@pytest.mark.parametrize("seed", range(5))
def test_an_equal_child_loses_and_of_equally_near_lineages_the_first_is_met(seed):
    rng = np.random.default_rng(seed)
    x, f = rng.integers(2, size=(30, 3)), rng.integers(3, size=(30, 2))
    population = make_population(x=x[:10], f=f[:10])
    offspring = make_offspring(population, x=x[10:], f=f[10:])
    rows = Lineages().select(population, offspring, make_context()).survivors(10)
    assert (rows[6:] - 6).tolist() == plain.lineages(x[6:], f[6:], np.zeros(24), 4)


def test_a_lineage_gives_way_only_to_a_better_neighbour_feasible_or_not():
    x = [[0.5], [0.5], [0.1], [0.9], [0.2], [0.8]]
    f = [[0, 1], [1, 0], [5, 6], [7, 5], [4, 5], [8, 4.9]]
    violation = [0, 0, 0, 0, 1, 1]
    assert kept(Lineages(portion=0.5), f, 4, violation, x) == {0, 1, 4, 3}
    assert kept(Lineages(portion=0.5, constrained=True), f, 4, violation, x) == {0, 1, 2, 3}


def test_a_fixed_variable_adds_no_distance():
    x = [[0.5, 1], [0.5, 1], [0.1, 1], [0.9, 1], [0.8, 1]]
    f = [[0, 1], [1, 0], [5, 5], [5, 5], [4, 4]]
    assert kept(Lineages(portion=0.5), f, 4, x=x, lower=[0, 1], upper=[1, 1]) == {0, 1, 2, 4}


@pytest.mark.parametrize(
    ("settings", "context", "members", "places"),
    [
        ({"portion": 0.1}, {}, 9, 9),
        ({"portion": 0.09}, {}, 10, None),
        ({"portion": 1}, {}, 2, 2),
        ({"portion": 0.3}, {"size": 20}, 4, 14),
        ({}, {"integer": True}, 10, None),
        ({}, {"integer": [True, True, False]}, 6, 6),
        ({"discrete": True}, {"integer": True}, 6, 6),
    ],
)
def test_the_rows_and_places_that_the_other_selection_has(settings, context, members, places):
    spy, population = Spy(Crowding()), make_population(10)
    now = make_context().changed(**context)
    Lineages(spy, **settings).select(population, make_offspring(population), now)
    assert (len(spy.population), spy.context.size) == (members, places)


def test_a_context_with_other_variables_is_refused():
    population = make_population(10)
    with pytest.raises(mk.ComponentError, match="must match"):
        Lineages().select(population, make_offspring(population), make_context(5))
