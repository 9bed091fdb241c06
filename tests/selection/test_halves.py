"""How `Lineages`, like `Niches`, shares the rows with another selection."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import Crowding, Lineages
from moea_kit.testing import make_context, make_offspring, make_population

from contests import Fixed, Spy, contest

# Rows 0 to 2 are the other selection's, and 3 and 4 are set aside. Child 6 takes row 4.
X = [[0.5], [0.5], [0.5], [0.0], [1.0], [0.1], [0.9]]
F = [[1, 1]] * 5 + [[2, 2], [0, 0]]


def beside(decision):
    return contest(Lineages(Fixed(decision)), F, 5, x=X)


def test_the_other_selection_sees_the_first_rows_and_every_child_without_its_pool():
    spy, population = Spy(Crowding()), make_population(5)
    offspring = make_offspring(population, pool=[0] * 5)
    Lineages(spy).select(population, offspring, make_context())
    assert spy.population.f.tolist() == population.f[:3].tolist()
    assert spy.offspring.f.tolist() == offspring.f.tolist()
    assert spy.offspring.parent.tolist() == [0, 1, 2, 0, 1]
    assert spy.offspring.pool.tolist() == [-1] * 5
    assert spy.offspring.structure is None


def test_both_parts_replacements_are_kept_in_order():
    chosen = beside(mk.Replacements([2, 2], [0, 1])).chosen
    assert (chosen.slot.tolist(), chosen.child.tolist()) == ([2, 2, 4], [0, 1, 1])


def test_the_other_selection_may_keep_fewer():
    assert beside(mk.Replacements.from_survivors([1, 3], 3)).rows == [1, 5, 3, 6]


def test_rows_that_are_set_aside_have_blank_data():
    data = {"fitness": [0.5, 1.5, 2.5], "place": [[1, 2], [3, 4], [5, 6]]}
    step = beside(mk.Replacements([0], [0], data=data))
    assert step.rows == [5, 1, 2, 3, 6]
    np.testing.assert_array_equal(step.chosen.data["fitness"], [0.5, 1.5, 2.5, np.nan, np.nan])
    assert step.chosen.data["place"].tolist() == [[1, 2], [3, 4], [5, 6], [0, 0], [0, 0]]


def test_the_other_selection_may_not_fill_a_row_that_is_set_aside():
    with pytest.raises(mk.ComponentError, match=r"slots in 0\.\.2"):
        beside(mk.Replacements([0, 3], [0, 1]))
