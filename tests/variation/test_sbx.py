import numpy as np
import pytest

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


@pytest.mark.parametrize("beta", [0, 0.4, 1])
def test_sbx_pairs_within_a_group_with_chance_beta(beta):
    population = make_population(x=np.repeat([[0.1], [0.9]], 6, axis=0))
    sbx = variation.SBX(beta=beta, tournament="feasibility")
    made = sbx.vary(population, make_structure(12, 2), np.tile(ROWS, 300), make_context(1))
    first, second = (made.parent // 6).reshape(-1, 2).T
    assert (made.pool >= 0).mean() == pytest.approx(beta, abs=0.04)
    assert (first == second).mean() == pytest.approx(beta + (1 - beta) * 5 / 11, abs=0.04)


@pytest.mark.parametrize("count", [1, 2, 7, 12])
@pytest.mark.parametrize("criterion", ["feasibility", "crowding"])
@pytest.mark.parametrize(("groups", "beta"), [(1, 0.6), (3, 0)])
def test_it_is_tournaments_then_crossover_then_mutation(count, criterion, groups, beta):
    population, twin = make_population(violation=ROWS % 3), make_context()
    sbx = variation.SBX(
        eta=4, tournament=criterion, beta=beta, mutation_rate=0.4, mutate_clones=False
    )
    made = sbx.vary(population, make_structure(12, groups), ROWS[:count], make_context())

    parents = variation.tournament(population, count + count % 2, twin, criterion=criterion)
    x = population.x[parents]
    y = np.stack(variation.sbx_crossover(x[::2], x[1::2], twin, eta=4), axis=1).reshape(-1, 3)
    assert (made.x == variation.polynomial_mutation(y[:count], twin, rate=0.4)).all()
    assert (made.parent == parents[:count]).all() and (made.pool == -1).all()


def test_with_another_step_each_child_has_parents_of_its_own():
    arguments, twin = (make_population(), make_structure(), ROWS), make_context()
    uniform = variation.UniformCrossover(0.3)
    sbx = variation.SBX(crossover=uniform, tournament="dominance", beta=0.5, mutation="none")
    made = sbx.vary(*arguments, make_context())
    parents, pool = variation.Tournament("dominance", beta=0.5).mate(*arguments, 2, twin)
    first, second = arguments[0].x[parents.T]
    assert (made.x == np.where(twin.rng.random((12, 3)) < 0.3, second, first)).all()
    assert (made.parent == parents[:, 0]).all() and (made.pool == pool).all()


def test_with_another_mating_it_keeps_its_own_crossover():
    arguments, twin = (make_population(), make_structure(), ROWS), make_context()
    mating = variation.Restricted()
    made = variation.SBX(eta=2, mating=mating, mutation="none").vary(*arguments, make_context())
    x = arguments[0].x[mating.mate(*arguments, 2, twin)[0]]
    assert (made.x == variation.SimulatedBinary(eta=2).cross(x, twin)).all()


def test_a_rate_of_0_that_still_mutates_clones_is_warned_of():
    with pytest.warns(mk.RunWarning, match="variation: with mutation_rate = 0"):
        mk.load_recipe("nsga2", {"variation.mutation_rate": 0})
    mk.load_recipe("nsga2", {"variation.mutation_rate": 0, "variation.mutate_clones": True})
