"""Selections that overlook the children or an objective, and sound ones that look like them."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing

from known_pairs import Nsga2


class SlicesFirst:
    def select(self, population, offspring, context):
        pool = population.join(offspring)
        fitness = mk.pareto.ranks(pool.f, pool.violation)
        return mk.Replacements.from_survivors(fitness[: len(population)].argsort())


class Keeps:
    def select(self, population, offspring, context):
        return mk.Replacements([], [])


@pytest.mark.parametrize("problem", [None, "zdt1", "mw4"])
@pytest.mark.parametrize("selection", [SlicesFirst, Keeps])
def test_a_selection_that_admits_no_child_is_warned_of(selection, problem):
    with pytest.warns(mk.RunWarning, match="never admits a child") as caught:
        testing.check_selection(selection, problem=problem)
    assert len(caught) == 1


def seeing(columns, inner):
    class Blinkered:
        def __init__(self):
            self.inner = inner()

        def select(self, population, offspring, context):
            seen = [each.changed(f=each.f[:, columns]) for each in (population, offspring)]
            return self.inner.select(*seen, context)

    return Blinkered


class RanksByTwo:
    """Its crowding sees every objective."""

    def select(self, population, offspring, context):
        pool = population.join(offspring)
        rank = mk.pareto.ranks(pool.f[:, :2], pool.violation)
        order = np.lexsort((-mk.pareto.crowding(pool.f), rank))
        return mk.Replacements.from_survivors(order[: len(population)])


@pytest.mark.parametrize(
    ("selection", "problem", "column"),
    [
        (seeing([0, 1], Nsga2), None, 2),
        (seeing([0, -1], Nsga2), None, 1),
        (seeing([-2, -1], mk.selection.OneToOne), None, 0),
        (seeing([0, 1], mk.selection.Strength), "dtlz2", 2),
        (seeing([0, 1, 2], Nsga2), mk.get_problem("dtlz2", n_objectives=4), 3),
        (RanksByTwo, None, 2),
    ],
)
def test_an_ignored_objective_is_named(selection, problem, column):
    with pytest.warns(mk.RunWarning, match=rf"ignores f\[:, {column}\]"):
        testing.check_selection(selection, problem=problem)


def test_a_selection_for_two_objectives_is_told_of_problem_and_passes_with_it():
    with pytest.warns(mk.RunWarning, match="pass such a `problem=`"):
        testing.check_selection(seeing([0, 1], Nsga2))
    assert testing.check_selection(seeing([0, 1], Nsga2), problem="zdt1") is None


class RefusesRepeats(Nsga2):
    def violation(self, pool):
        is_repeat = np.ones(len(pool), bool)
        is_repeat[np.unique(pool.x, axis=0, return_index=True)[1]] = False
        return pool.violation + 1e9 * is_repeat


class EveryThirdStep(Nsga2):
    steps = 0

    def select(self, *arguments):
        self.steps += 1
        return super().select(*arguments) if self.steps % 3 == 0 else mk.Replacements([], [])


@pytest.mark.parametrize(
    "selection",
    [
        RefusesRepeats,
        EveryThirdStep,
        {"use": "lineages", "portion": 1.0, "constrained": True},
        {"use": "decomposition", "max_replacements": 1},
    ],
)
def test_a_choosy_selection_is_not_blamed(selection):
    assert testing.check_selection(selection) is None
