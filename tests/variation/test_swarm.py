import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population, make_structure
from moea_kit.variation import Swarm, polynomial_mutation

import plain

LOWER, UPPER = np.array([-1, 2.0]), np.array([1, 8.0])


def evaluated(x):
    return np.column_stack([x[:, 0] + x[:, 1] / 9, (x[:, 0] - 1) ** 2])


def velocity(v, x, best, leader, c1, c2, r1, r2):
    """SMPSO's, with its constriction coefficient and its speed limit."""
    phi = c1 + c2
    chi = 2 / (2 - phi - np.sqrt(phi**2 - 4 * phi)) if phi > 4 else 1
    limit = (UPPER - LOWER) / 2
    return np.clip(chi * (0.3 * v + c1 * r1 * (best - x) + c2 * r2 * (leader - x)), -limit, limit)


def test_it_follows_smpso_step_by_step():
    x, v = np.random.default_rng(1).uniform(LOWER, UPPER, (8, 2)), np.zeros((8, 2))
    population, swarm = make_population(x=x, f=evaluated(x)), Swarm(0.3, 3, 7.0)
    context, twin = (make_context(lower=LOWER, upper=UPPER) for _ in range(2))
    leaders, rows = population.take(mk.pareto.front(population.f)), np.arange(8)
    for _ in range(12):
        made = swarm.vary(population, make_structure(8), rows, context)
        crowding = plain.crowding(leaders.f)
        a, b = twin.rng.integers(len(leaders), size=(2, 8))
        (c1, c2), (r1, r2) = twin.rng.uniform(1.5, 2.5, (2, 8)), twin.rng.random((2, 8))
        for i in rows:
            leader = leaders.x[max(a[i], b[i], key=lambda row: crowding[row])]
            v[i] = velocity(v[i], x[i], population.x[i], leader, c1[i], c2[i], r1[i], r2[i])
        outside = (x + v < LOWER) | (x + v > UPPER)
        x, v = np.clip(x + v, LOWER, UPPER), np.where(outside, -v, v)
        x[::3] = polynomial_mutation(x[::3], twin, eta=7)
        np.testing.assert_allclose(made.x, x)

        children = made.changed(f=evaluated(made.x))
        replacements = mk.selection.OneToOne().select(population, children, context)
        population = population.replace(replacements, children)
        swarm.observe(population, replacements, children, context)
        leaders = leaders.join(children)
        leaders = leaders.take(mk.pareto.front(leaders.f))
        leaders = leaders.take(mk.pareto.thin(leaders.f, 8))
        assert (swarm.supply_result(population).x == leaders.x).all()


def test_the_leaders_are_at_most_n_of_the_context():
    t = np.arange(12.0)
    population, swarm, context = make_population(f=np.c_[t, -t]), Swarm(), make_context(size=5)
    assert swarm.supply_result(population) is population
    made = swarm.vary(population, make_structure(), np.arange(12), context)
    assert len(swarm.supply_result(population)) == 5
    children = made.changed(f=np.c_[t + 0.5, -t - 0.5])
    swarm.observe(population, mk.Replacements([], []), children, context)
    assert len(swarm.supply_result(population)) == 5


def test_particles_start_again_from_members_that_have_changed_rows():
    population, context = make_population(x=np.full((3, 3), 0.5)), make_context()
    swarm, structure = Swarm(mutate_every=99), make_structure(3)
    made = swarm.vary(population, structure, [1], context)
    worse = made.changed(x=[[0, 0, 0]], f=[[9, 9]])
    swarm.observe(population, mk.Replacements.from_rows([2, 1, 0], 3), worse, context)
    assert (swarm.vary(population, structure, [1], context).x == 0.5).all()


def test_misuse_is_refused():
    population, swarm = make_population(), Swarm()
    with pytest.raises(mk.ComponentError, match="the same variables"):
        Swarm().vary(population, make_structure(), [0], make_context(5))
    swarm.vary(population, make_structure(), [0], make_context())
    with pytest.raises(mk.ComponentError, match="children of the last vary"):
        swarm.observe(
            population, mk.Replacements([], []), make_offspring(population), make_context()
        )
