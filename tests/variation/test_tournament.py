import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

ROWS = np.arange(12)


def test_in_tournaments_the_best_wins_twice_and_the_worst_never():
    population = make_population(f=np.column_stack([ROWS, ROWS]), violation=ROWS == 0)
    wins = np.bincount(variation.tournament(population, 12, make_context()), minlength=12)
    assert (wins[1], wins[0]) == (2, 0)


def test_a_tournament_on_any_fitness():
    population = make_population(data={"age": ROWS[::-1]})
    mating = variation.Tournament(fitness="age")
    wins = np.bincount(mating.mate(population, make_structure(), ROWS, 1, make_context())[0][:, 0])
    assert (wins[0], wins[11]) == (0, 2)


def winners_of_a_pair(criterion="crowding", fitness=None, **members):
    population = make_population(**members)
    return set(
        variation.tournament(population, 40, make_context(), criterion=criterion, fitness=fitness)
    )


@pytest.mark.parametrize(
    ("arguments", "winners"),
    [
        ({"f": [[0, 0], [1, 1]], "violation": [2, 1]}, {1}),
        ({"f": [[0, 1], [1, 1]], "criterion": "dominance"}, {0}),
        ({"f": [[0, 1], [1, 0]], "criterion": "dominance"}, {0, 1}),
        ({"f": [[0, 0], [1, 1]], "criterion": "feasibility"}, {0, 1}),
        ({"f": [[0, 0], [1, 1]], "violation": [0, 1], "criterion": "none"}, {0, 1}),
        ({"f": [[0, 0], [1, 1]], "criterion": "none", "fitness": [2, 1]}, {1}),
        ({"f": [[0, 0], [1, 1]], "criterion": "preference", "data": {"preference": [2, 1]}}, {0}),
        ({"f": [[0, 1], [1, 0]], "criterion": "preference", "data": {"preference": [2, 1]}}, {1}),
        ({"f": [[0, 0], [1, 1]], "fitness": [2, 1]}, {1}),
        ({"f": [[0, 0], [1, 1]], "fitness": [np.nan, 9]}, {1}),
        ({"f": [[0, 0], [1, 1]], "fitness": [2, 1], "violation": [0, 1]}, {0}),
        ({"f": [[0, 0], [1, 1]], "criterion": "fitness", "data": {"fitness": [2, 1]}}, {1}),
        ({"f": [[0, 0], [1, 1]], "criterion": "dominance", "data": {"fitness": [2, 1]}}, {0}),
        (
            {
                "f": [[0, 0], [1, 1]],
                "criterion": "fitness",
                "fitness": [2, 1],
                "data": {"fitness": [1, 2]},
            },
            {1},
        ),
    ],
)
def test_what_decides(arguments, winners):
    assert winners_of_a_pair(**arguments) == winners


@pytest.mark.parametrize("criterion", ["crowding", "fitness", "preference"])
def test_the_less_crowded_of_a_front_wins(criterion):
    t = np.array([0, 1, 2, 6, 10.0])  # the crowding distances are inf, 0.4, 1, 1.6 and inf
    population = make_population(f=np.column_stack([t, -t]))
    wins = variation.tournament(
        population.take([0, 1, 2, 3, 4, 4]), 3000, make_context(), criterion=criterion
    )
    counts = np.bincount(wins, minlength=6)
    assert counts[1] == 0 and counts[0] > counts[3] > counts[2] > 0


def test_all_meet_each_other_equally_often():
    wins = variation.tournament(make_population(6), 9000, make_context(), fitness=np.arange(6))
    assert np.bincount(wins, minlength=6) / 3000 == pytest.approx(
        [1, 0.8, 0.6, 0.4, 0.2, 0], abs=0.03
    )


def test_later_parents_are_any_others_of_the_first_ones_group():
    structure = mk.Structure.from_labels([0, 1, 1, 0, 1, 1, 2])
    parents, pool = variation.Tournament("feasibility", beta=1).mate(
        make_population(7), structure, np.zeros(4000, int), 3, make_context()
    )
    assert (pool == np.array([0, 1, 1, 0, 1, 1, -1])[parents[:, 0]]).all()
    others, counts = np.unique(parents[parents[:, 0] == 2, 1:], return_counts=True)
    assert others.tolist() == [1, 4, 5] and stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize(("groups", "beta"), [(1, 1), (3, 0)])
def test_as_a_step_with_no_groups_to_use_it_is_the_function(groups, beta):
    population, context = make_population(data={"fitness": ROWS}), make_context()
    mating, twin = variation.Tournament("dominance", beta=beta), make_context()
    parents, pool = mating.mate(population, make_structure(12, groups), ROWS, 2, context)
    assert (
        parents.ravel() == variation.tournament(population, 24, twin, criterion="dominance")
    ).all()
    assert (pool == -1).all() and context.rng.random() == twin.rng.random()


def test_a_fitness_that_never_appears_is_warned_of_once():
    arguments, mating = (make_structure(), ROWS, 2), variation.Tournament(fitness="aeg")
    population = make_population(data={"age": ROWS})
    mating.mate(population, *arguments, make_context(generation=1))
    variation.Tournament().mate(population, *arguments, make_context(generation=2))
    variation.Tournament(fitness="age").mate(population, *arguments, make_context(generation=2))
    with pytest.warns(mk.RunWarning, match="did you mean 'age'"):
        mating.mate(population, *arguments, make_context(generation=2))


@pytest.mark.parametrize(
    ("population", "count", "settings", "message"),
    [
        (make_population(), -1, {}, "whole number"),
        (make_population(), 2.0, {}, "whole number"),
        (make_population(), 2, {"criterion": "age"}, "unknown criterion"),
        (make_population(), 2, {"fitness": [1, 2]}, "for 12 members"),
        (make_population(0), 2, {"criterion": "dominance"}, "are none"),
        (make_population(f=[[0, np.nan]]), 2, {}, "not finite"),
    ],
)
def test_bad_arguments_are_refused(population, count, settings, message):
    with pytest.raises(mk.ComponentError, match=message):
        variation.tournament(population, count, make_context(), **settings)


def test_rvea_makes_every_member_a_parent_equally_often():
    """Its population is often far below N, and a member that never mates is a vector wasted."""
    criterion, population = mk.load_recipe("rvea")["variation"]["tournament"], make_population()
    size, sbx = len(population), variation.SBX(tournament=criterion, beta=0.0)
    targets, context = np.arange(3 * size + 2) % size, make_context()
    first, second = (sbx.vary(population, make_structure(), targets, context) for _ in range(2))
    assert sorted(np.bincount(first.parent)) == [3] * (size - 2) + [4, 4]
    assert first.parent.tolist() != second.parent.tolist()
