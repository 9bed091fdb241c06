"""The textbook operators, against the textbook's examples and plain versions on lists."""

from collections import Counter
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing
from moea_kit.variation import (
    Insertion,
    Inversion,
    NoCrossover,
    NoMutation,
    OrderCrossover,
    PartiallyMapped,
    Swap,
    UniformCrossover,
    order_of,
    places_of,
)

FIRST, SECOND = [3, 0, 4, 1, 5, 2], [5, 3, 1, 2, 0, 4]


def context_for(*sizes, reals=0):
    ends = np.cumsum([reals, *sizes])
    upper = [1] * reals + [n - 1 for n in sizes for _ in range(n)]
    slices = list(map(slice, ends[:-1], ends[1:]))
    return testing.make_context(upper=upper, seed=1, permutations=slices)


def plain_ox(a, b, i, j):
    rest = [item for item in b[j:] + b[:j] if item not in a[i:j]]
    return rest[len(a) - j :] + a[i:j] + rest[: len(a) - j]


def plain_pmx(a, b, i, j):
    """Goldberg and Lingle's: swap each item of the stretch into its position."""
    child = list(b)
    for position in range(i, j):
        other = child.index(a[position])
        child[position], child[other] = child[other], child[position]
    return child


def test_the_plain_versions_give_eiben_and_smiths_examples():
    a, b = [1, 2, 3, 4, 5, 6, 7, 8, 9], [9, 3, 7, 8, 2, 6, 5, 1, 4]
    assert plain_ox(a, b, 3, 7) == [3, 8, 2, 4, 5, 6, 7, 1, 9]
    assert plain_pmx(a, b, 3, 7) == [9, 3, 2, 4, 5, 6, 7, 1, 8]


@pytest.mark.parametrize(
    ("step", "plain"), [(OrderCrossover, plain_ox), (PartiallyMapped, plain_pmx)]
)
@pytest.mark.parametrize("seed", range(4))
def test_a_crossover_gives_the_children_of_every_stretch_and_no_others(step, plain, seed):
    rng = np.random.default_rng(seed)
    a, b = rng.permutation(7).tolist(), rng.permutation(7).tolist()
    children = step().cross(np.tile(places_of([a, b]), (1500, 1, 1)), context_for(7))
    stretches = combinations_with_replacement(range(7), 2)
    assert set(map(tuple, order_of(children))) == {
        tuple(plain(a, b, i, j + 1)) for i, j in stretches
    }


def inverted(order, i, j):
    i, j = sorted((i, j))
    return order[:i] + order[i : j + 1][::-1] + order[j + 1 :]


def swapped(order, i, j):
    child = list(order)
    child[i], child[j] = child[j], child[i]
    return child


def inserted(order, i, j):
    child = list(order)
    child.insert(j, child.pop(i))
    return child


MOVES = [(Inversion, inverted), (Swap, swapped), (Insertion, inserted)]


@pytest.mark.parametrize(("step", "plain"), MOVES)
@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_mutation_makes_every_move_equally_often_from_places_or_keys(step, plain, scale):
    x = np.tile(scale * places_of(FIRST), (9000, 1))
    found = Counter(map(tuple, order_of(step().mutate(x, 1 / 6, context_for(6)))))
    expected = Counter(tuple(plain(FIRST, i, j)) for i, j in permutations(range(6), 2))
    assert found.keys() == expected.keys()
    assert all(found[child] == pytest.approx(300 * n, rel=0.2) for child, n in expected.items())


@pytest.mark.parametrize(("moves", "changed"), [(0, 0), (0.25, 0.5), (1, 2), (3.5, 7)])
def test_the_rate_is_the_mean_number_of_moves_for_each_item(moves, changed):
    x = np.tile(np.arange(500.0), (1000, 1))
    y = Swap().mutate(x, moves / 500, context_for(500))
    assert (x != y).sum(axis=1).mean() == pytest.approx(changed, rel=0.1)


def test_of_several_permutations_one_moves_and_the_longer_more_often():
    x = np.tile([0, 1, 0, 0, 1, 2, 3, 4, 5.0], (3000, 1))
    is_changed = Swap().mutate(x, 1 / 9, context_for(2, 1, 6)) != x
    short, long = is_changed[:, :2].any(axis=1), is_changed[:, 3:].any(axis=1)
    assert not (short & long).any() and not is_changed[:, 2].any()
    assert [short.mean(), long.mean()] == pytest.approx([2 / 9, 6 / 9], abs=0.03)


def test_other_variables_go_to_the_other_step():
    context = context_for(6, reals=2)
    a, b = [0.2, 0.4, *places_of(FIRST)], [0.8, 0.6, *places_of(SECOND)]
    x, pairs = np.tile(a, (400, 1)), np.tile([a, b], (400, 1, 1))
    assert (Swap().mutate(x, 0.5, context) != x)[:, :2].mean() == pytest.approx(0.5, abs=0.06)
    assert (Swap(others=NoMutation()).mutate(x, 0.5, context) == x)[:, :2].all()
    y = PartiallyMapped(probability=0, others=UniformCrossover(1.0)).cross(pairs, context)
    assert (y == [*b[:2], *a[2:]]).all()
    y = OrderCrossover(others=NoCrossover()).cross(pairs, context)
    assert (y == x)[:, :2].all() and (y != x).any()
    with_de = OrderCrossover(others=mk.variation.Differential(f=0.5))
    y = with_de.cross(np.tile([a, b, a], (4, 1, 1)), context)
    np.testing.assert_allclose(y[:, :2], [[0.5, 0.5]] * 4)


def test_uniform_crossover_takes_a_permutation_whole():
    a, b = [0.2, *places_of(FIRST)], [0.8, *places_of(SECOND)]
    y = UniformCrossover().cross(np.tile([a, b], (99, 1, 1)), context_for(6, reals=1))
    assert set(map(tuple, y)) == {(p[0], *q[1:]) for p in (a, b) for q in (a, b)}


@pytest.mark.parametrize(
    ("check", "name"),
    [(testing.check_mutation, name) for name in ("inversion", "swap", "insertion")]
    + [(testing.check_crossover, name) for name in ("order", "pmx")]
    + [(testing.check_variation, "moves"), (testing.check_sampling, "densities")],
)
def test_they_conform_on_a_permutation(check, name):
    assert check(name, problem=mk.get_problem("tour", cities=8)) is None


def test_a_crossover_warns_if_it_has_no_permutation():
    with pytest.warns(mk.RunWarning, match="no variable of the kind that OrderCrossover"):
        OrderCrossover().cross(np.zeros((1, 2, 3)), testing.make_context())
