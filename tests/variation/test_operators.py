import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

import plain

ROWS = np.arange(12)


def test_de_crossover_by_hand():
    y = variation.de_crossover([[1, 2]], [[4, 0]], [[2, 1]], make_context(2), f=0.5, cr=1)
    assert y.tolist() == [[2, 1.5]]


def test_de_crossover_moves_a_share_of_variables_by_one_factor_a_child():
    zeros, ones = np.zeros((400, 30)), np.ones((400, 30))
    y = variation.de_crossover(zeros, ones, zeros, make_context(30), f=(0.4, 1.0), cr=0.3)
    assert (y > 0).mean() == pytest.approx(0.3, abs=0.015)
    assert ((y == 0) | (y == y.max(axis=1, keepdims=True))).all()
    assert stats.kstest(y.max(axis=1), stats.uniform(0.4, 0.6).cdf).pvalue > 0.001


def test_de_pull_moves_part_of_the_way_to_a_mate():
    population = make_population(x=[[0, 0], [1, 0.5]])
    de = variation.DE(f=0, pull=0.5, mutation_rate=0)
    x = de.vary(population, make_structure(2, 1), np.zeros(600, int), make_context(2)).x
    assert x[:, 1] == pytest.approx(x[:, 0] / 2)
    assert stats.kstest(x[x[:, 0] > 0, 0], stats.uniform(0, 0.5).cdf).pvalue > 0.001


@pytest.mark.parametrize(("repair", "expected"), [("clip", {0, 1}), ("midpoint", {0.1, 0.6})])
def test_repair(repair, expected):
    de = variation.DE(f=10, mutation_rate=0, repair=repair)
    population = make_population(x=[[0.2], [0.8]])
    children = de.vary(population, make_structure(2, 1), np.zeros(20, int), make_context(1))
    assert set(children.x.ravel().round(12)) == expected


@pytest.mark.parametrize("eta", [0, 20, 7.5, 100])
@pytest.mark.parametrize("y", [-1, -0.9, 1.5, 3])
def test_mutation_follows_algorithm_3(eta, y):
    context, twin = make_context(1, lower=-1, upper=3), make_context(1).rng
    for _ in range(30):
        r = twin.random(2 * twin.binomial(1, 1.0))[0]
        ours = variation.polynomial_mutation([[y]], context, rate=1, eta=eta)
        assert ours.item() == pytest.approx(plain.mutated(y, -1, 3, eta, r))


def test_each_variable_mutates_independently_at_the_rate():
    changed = variation.polynomial_mutation(np.full((8000, 5), 0.5), make_context(5)) != 0.5
    assert changed.mean(axis=0) == pytest.approx(0.2, abs=0.015)
    assert changed[:4000].mean() == pytest.approx(changed[4000:].mean(), abs=0.015)
    assert (~changed.any(axis=1)).mean() == pytest.approx(0.8**5, abs=0.015)


def test_clones_get_exactly_one_mutation_even_on_a_bound():
    population = make_population(x=np.tile([0, 0.5, 1], (12, 1)))
    de = variation.DE(mutation_rate=0, mutate_clones=True)
    children = de.vary(population, make_structure(), ROWS, make_context())
    assert ((children.x != population.x).sum(axis=1) == 1).all()


@pytest.mark.parametrize("eta", [0, 2.5, 15, 30])
def test_sbx_follows_debs_formula(eta):
    first, second = np.random.default_rng(5).uniform(-1, 3, (2, 30, 4))
    first[:, 0], second[:5] = -1, first[:5]
    context = make_context(4, lower=-1, upper=3)
    ours = np.stack(variation.sbx_crossover(first, second, context, eta=eta, probability=0.8), 2)
    draws = make_context().rng.random((30, 5))
    for (i, j), draw in np.ndenumerate(draws[:, :4]):
        expected = first[i, j], second[i, j]
        if draws[i, 4] < 0.8 and draw < 0.5 and first[i, j] != second[i, j]:
            expected = plain.sbx(*sorted(expected), -1, 3, eta, 4 * draw % 1)
            expected = expected[:: 1 if draw < 0.25 else -1]
        assert ours[i, j] == pytest.approx(expected)


def test_mating_is_restricted_by_beta_and_otherwise_one_per_cluster():
    structure, targets = make_structure(12, 3), np.tile(ROWS, 300)
    mates, pool = variation.restricted_mating(structure, targets, make_context(), beta=0.6)
    local, home = pool >= 0, structure.home
    assert local.mean() == pytest.approx(0.6, abs=0.03)
    assert (mates[:, 0] != mates[:, 1]).all()
    assert (home[mates[local]] == home[targets[local], None]).all()
    assert set(mates[local].ravel()) == set(ROWS)
    assert sorted(home[np.unique(mates[~local])]) == [0, 1, 2]


def test_a_lone_member_mates_globally_and_one_group_means_the_population():
    lone, targets = mk.Structure.from_labels([0, 1, 1, 1]), np.zeros(100, int)
    assert (variation.restricted_mating(lone, targets, make_context(), beta=1)[1] == -1).all()
    mates, _ = variation.restricted_mating(make_structure(4, 1), targets, make_context(), beta=0)
    assert set(mates.ravel()) == {0, 1, 2, 3}


def test_in_tournaments_the_best_wins_twice_and_the_worst_never():
    population = make_population(f=np.column_stack([ROWS, ROWS]), violation=ROWS == 0)
    wins = np.bincount(variation.tournament(population, 12, make_context()), minlength=12)
    assert (wins[1], wins[0]) == (2, 0)


def test_manifold_samples_widened_pieces_in_proportion_to_their_length():
    t = np.linspace(0, 1, 6)
    x = np.vstack([np.column_stack([t, 0 * t]), np.column_stack([5 + 0 * t, 3 * t])])
    context = make_context(2, lower=-9, upper=9)
    made = variation.Manifold(mutation_rate=0).vary(
        make_population(x=x), make_structure(12, 2), np.tile(ROWS, 200), context
    )
    first, second = made.x[made.parent < 6], made.x[made.parent >= 6]
    assert len(first) / len(made) == pytest.approx(0.25, abs=0.03)
    assert first[:, 1] == pytest.approx(0, abs=1e-9) and second[:, 0] == pytest.approx(5)
    assert stats.kstest(first[:, 0], stats.uniform(-0.25, 1.5).cdf).pvalue > 0.001


def test_parts_refuse_arrays_that_kernels_would_overrun():
    with pytest.raises(mk.ComponentError, match="one shape"):
        variation.sbx_crossover(np.zeros((2, 3)), np.zeros((3, 3)), make_context())
    with pytest.raises(mk.ComponentError, match="targets must be rows"):
        variation.DE().vary(make_population(), make_structure(), ROWS + 1, make_context())
    for operator in (variation.DE(), variation.SBX()):
        with pytest.raises(mk.ComponentError, match="must describe the same"):
            operator.vary(make_population(), make_structure(), ROWS, make_context(5))
        with pytest.raises(mk.ComponentError, match="must describe the same"):
            operator.vary(make_population(), make_structure(30), ROWS, make_context())


@pytest.mark.parametrize(("rate", "expected"), [("0.5/n", 0.125), ("2/n", 0.5), ("9/n", 1)])
def test_a_mutation_rate_may_be_given_per_variable(rate, expected):
    population = make_population(2000, n_variables=4)
    de = variation.DE(f=0, mutation_rate=rate)
    made = de.vary(population, make_structure(2000), np.arange(2000), make_context(4))
    assert (made.x != population.x).mean() == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("rate", ["1/m", "-1/n", "0.1", 1.5])
def test_a_meaningless_mutation_rate_is_refused(rate):
    with pytest.raises(mk.InputError, match=r"variation\.mutation_rate"):
        mk.load_recipe("ocea", {"variation.mutation_rate": rate})


def test_sbx_leaves_values_that_are_all_but_equal():
    context = make_context(lower=[0, 0], upper=[1, 1e-12])
    first, second = np.full((50, 2), 1e-16), np.full((50, 2), 3e-16)
    child, _ = variation.sbx_crossover(first, second, context, probability=1)
    assert (child[:, 0] == 1e-16).all() and (child[:, 1] != 1e-16).any()


@pytest.mark.parametrize("beta", [0, 0.4, 1])
def test_sbx_pairs_within_a_group_with_chance_beta(beta):
    population = make_population(x=np.repeat([[0.1], [0.9]], 6, axis=0))
    sbx = variation.SBX(beta=beta, tournament="feasibility")
    made = sbx.vary(population, make_structure(12, 2), np.tile(ROWS, 300), make_context(1))
    first, second = (made.parent // 6).reshape(-1, 2).T
    assert (made.pool >= 0).mean() == pytest.approx(beta, abs=0.04)
    assert (first == second).mean() == pytest.approx(beta + (1 - beta) * 5 / 11, abs=0.04)


def test_sbx_crosses_flags_uniformly():
    context, zeros = make_context(40).changed(integer=True), np.zeros((100, 40))
    first, second = variation.sbx_crossover(zeros, zeros + 1, context, probability=1)
    assert set(first.ravel()) == {0, 1} and (first + second == 1).all()
    assert first.mean() == pytest.approx(0.5, abs=0.03)
