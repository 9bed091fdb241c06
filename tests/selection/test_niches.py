from collections import Counter

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import Crowding, Niches

import plain
from contests import Fixed, Spy, contest, kept, streams


def set_aside(step, cones):
    """Of the last rows and the children: in each round, every cone takes its lowest point.

    Only the least violating points that are left take part in a round.
    """
    ideal = step.f.min(axis=0)
    width = step.population.f.max(axis=0) - ideal
    f = np.divide(step.f - ideal, width, out=np.zeros(step.f.shape), where=width > 0)
    height, directions = f.sum(axis=1), mk.pareto.weights(cones, f.shape[1])
    left, stay = sorted(range(step.size - cones, len(f)), key=lambda row: height[row]), []
    cone = {i: np.linalg.norm(f[i] - height[i] * directions, axis=1).argmin() for i in left}
    while len(stay) < cones:
        least, lowest = step.violation[left].min(), {}
        for row in left:
            if step.violation[row] == least:
                lowest.setdefault(cone[row], row)
        stay += lowest.values()
        left = [row for row in left if row not in stay]
    return stay[:cones]


@streams()
def test_the_last_rows_hold_each_cones_best_and_the_others_are_selected_as_usual(stream):
    for step in stream.steps(Niches(Crowding(), share=0.65), size=15, generations=range(5)):
        assert Counter(step.rows[6:]) == Counter(set_aside(step, 9))
        rows = [*range(6), *range(15, 25)]
        usual = plain.by_crowding(step.f[rows], step.violation[rows], 6, "one-pass")
        assert set(step.rows[:6]) == {rows[i] for i in usual}


def test_an_objective_in_which_no_member_is_worse_than_the_ideal_is_left_out():
    f = np.random.default_rng(0).random((30, 3))
    f[:12, 1] = 0
    step = contest(Niches(Crowding(), share=0.5), f, 12)
    assert set(step.rows[6:]) == set(set_aside(step, 6))


def test_a_single_cone_can_fill_every_row():
    f = np.arange(12, 0, -1)[:, None] * [1, 1]
    assert sorted(contest(Niches(Crowding(), share=0.5), f, 8).rows[4:]) == [8, 9, 10, 11]


@pytest.mark.parametrize(("generation", "stays"), [(9, True), (10, False)])
def test_a_dominated_direction_is_kept_only_while_the_niches_last(generation, stays):
    members = [[0, 9], [1, 1], [0.2, 7], [0.4, 5], [0.6, 3], [9, 9]]
    straggler = [8, 2]  # dominated by (1, 1), and alone in its direction
    niches = Niches(share=0.5, generations=10)
    assert (6 in kept(niches, [*members, straggler, [0.8, 2]], 6, generation=generation)) == stays


@pytest.mark.parametrize(
    ("share", "full", "members", "places"),
    [(0.3, None, 7, 7), (0.2, None, 10, None), (1, None, 2, 2), (0.3, 20, 4, 14), (0.5, 20, 2, 12)],
)
def test_the_other_selection_has_two_rows_or_more_and_all_if_cones_are_fewer_than_objectives(
    share, full, members, places
):
    spy, f = Spy(Crowding()), np.random.default_rng(0).random((15, 3))
    population = mk.testing.make_population(f=f[:10])
    offspring = mk.testing.make_offspring(population, f=f[10:])
    Niches(spy, share).select(population, offspring, mk.testing.make_context(size=full))
    assert (len(spy.population), spy.context.size) == (members, places)


def test_infinite_objectives_are_refused():
    f = np.ones((8, 2))
    f[5, 0] = np.inf
    with pytest.raises(mk.ComponentError, match="finite"):
        kept(Niches(Fixed(mk.Replacements([], []))), f, 6)
